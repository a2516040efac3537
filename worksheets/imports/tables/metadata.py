"""Read a sheet's title, language and rating range from its header and title block."""

import re
from itertools import combinations

from django.utils import translation

from fmea_common.language import LANGUAGES, Language, folded
from fmea_common.validation import clean_text
from scales.scale_set import HIGHEST_TOP, LOWEST_TOP
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import TITLE_LIMIT
from worksheets.exports.csv_file import OPTIONAL_COLUMNS, header_of
from worksheets.imports.tables.table import Table
from worksheets.imports.tables.vocabulary import words_by_language

_RANGE = re.compile(r"\b1\s*(?:[-–—…]|\.\.+|to|do|до|à|a|bis)\s*(\d{1,2})\b")


def title_block(table: Table) -> list[str]:
    """Its rows, each as one text."""
    grid = table.grid
    rows = (row for row in sorted(grid.rows) if row < table.header.start)
    texts = (" ".join(text for _column, text in grid.filled(row)) for row in rows)
    return [text for text in texts if not text.lower().startswith("sep=")]


def title_of(table: Table) -> str:
    grid = table.grid
    top = min(grid.rows)
    cells = [text for _column, text in grid.filled(top)]
    if top >= table.header.start or len(cells) > 1 or cells[0].lower().startswith("sep="):
        return ""
    return clean_text(cells[0].removeprefix("FMEA: ")[:TITLE_LIMIT], 3 * TITLE_LIMIT)[:TITLE_LIMIT]


def language_of(table: Table) -> Language:
    headings = " ".join(column.heading for column in table.columns)
    if len(words_by_language()["sr"].intersection(folded(headings).split())) < 2:
        return "en"
    return "sr" if len(re.findall("[Ѐ-џ]", headings)) * 3 > len(headings) else "sr-latn"


def stated_top(table: Table) -> int | None:
    """5 for headings such as “Severity (1–5)”."""
    texts = (
        part.grid.cell(row, column.index)
        for part in table.parts or [table]
        for row in part.header
        for column in part.columns
        if column.role in RATINGS
    )
    tops = [int(match[1]) for text in texts if (match := _RANGE.search(text))]
    return max(tops) if len(tops) > 1 and LOWEST_TOP < max(tops) <= HIGHEST_TOP else None


def own_csv_roles(table: Table) -> dict[int, str] | None:
    """If this is our own CSV, in which every row is complete and a blank is a blank."""
    return _own_csv_roles(table.grid.rows.get(table.header.start, []))


def is_own_csv_header(cells: list[str]) -> bool:
    return "RPN" in cells and _own_csv_roles(cells) is not None


def _own_csv_roles(header: list[str]) -> dict[int, str] | None:
    rounds, rest = divmod(len(header) - len(header_of(0)), 5)
    for language in LANGUAGES if rounds > 0 else ():
        with translation.override(language):
            for optional in combinations(OPTIONAL_COLUMNS, rest):
                if header == header_of(rounds, optional):
                    each = ["measure", *(f"new_{name}" for name in (*RATINGS, "rpn"))]
                    last = ["skip", "system_text", "control", *optional]
                    return dict(enumerate([*each * rounds, *last], start=10))
    return None
