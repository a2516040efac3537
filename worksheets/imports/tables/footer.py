"""Tell signatures, totals, legends and the titles of later pages from a table's rows."""

import re
from collections.abc import Iterator, Sequence

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.table import LEVELS, Table
from worksheets.imports.tables.vocabulary import listed, meaning_of
from worksheets.imports.values import is_void, number_in

_MOST_TITLE_LINES = 10
_DEFINITION = re.compile(r"\w{1,3}\s*(?:[=:]|[-–—]\s)")
_FRACTION = re.compile(r"[1-9][.,]\d*[1-9]")
_PLACEHOLDER = re.compile(r"\[[^][]+]|<[^<>]+>")
_FOOTNOTE = re.compile(r"(?:#+|\*+|//) ?[^\W\d]")


def footer_start(table: Table, rows: Sequence[int]) -> int:
    """The index of the first of these rows that is no part of the analysis."""
    places = reversed(range(len(rows)))
    last = next((place for place in places if _is_surely_a_row(table, rows[place])), len(rows))
    last = min(last, _appendix_start(table, rows) - 1)
    across = {one.top for one in table.grid.merges if one.right - one.left > 2}
    for place in range(last + 1, len(rows)):
        row = rows[place]
        if row > rows[place - 1] + 1 or row in across or _is_summary(table, row):
            return place
    return len(rows)


def _appendix_start(table: Table, rows: Sequence[int]) -> int:
    """Under rated rows, the title of a legend or a list that has no ratings of its own."""
    start = len(rows) + 1
    for place in reversed(range(len(rows))):
        if _is_rated(table, rows[place]):
            return start
        texts = [text for _column, text in table.grid.filled(rows[place])]
        is_title = len(texts) == 1 and rows[place] - 1 not in table.grid.rows
        if is_title and listed("appendix").intersection(folded(texts[0][:60]).split()):
            start = place
    return len(rows) + 1


def title_blocks(table: Table) -> Iterator[int]:
    """The lines over a repeated header, where a new page or section has its own title."""
    grid, body = table.grid, set(table.body)
    rows, headers = sorted(grid.rows), [grid.rows.get(row) for row in table.header]
    height = rows.index(table.header.start) if table.header.start in grid.rows else 0
    labels = {next(filter(None, grid.rows[row]), "") for row in rows[:height]}
    for place, row in enumerate(rows if height else ()):
        if row in body or row < table.header.stop or grid.rows[row] not in headers:
            continue
        for above in reversed(rows[max(place - min(height, _MOST_TITLE_LINES), 0) : place]):
            texts = [text for _column, text in grid.filled(above)]
            is_title = len(texts) == 1 and next(grid.filled(above))[0] <= table.columns[0].index
            if above not in body:
                continue
            if not (is_title or texts[0].endswith(":") or texts[0] in labels) or _is_rated(
                table, above
            ):
                break
            yield above


def _cells(table: Table, row: int, roles: Sequence[str]) -> list[str]:
    cells = (table.grid.cell(row, table.first(role)) for role in roles)
    return [cell for cell in cells if not is_void(cell)]


def _is_rated(table: Table, row: int) -> bool:
    return sum(bool(number_in(cell)) for cell in _cells(table, row, RATINGS)) > 1


def _is_surely_a_row(table: Table, row: int) -> bool:
    texts, ratings = _cells(table, row, LEVELS), _cells(table, row, RATINGS)
    words = [text for text in texts if any(map(str.isalpha, text))]
    valid = sum(bool(number_in(cell)) for cell in ratings)
    if not words or _is_summary(table, row):
        return False
    is_legend = all(map(_DEFINITION.match, words))
    return valid > 1 or (len(words) == len(texts) > 2 and valid == len(ratings) and not is_legend)


def _is_summary(table: Table, row: int) -> bool:
    cells = dict(table.grid.filled(row))
    rpns = {*table.by_role.get("rpn", ()), *table.by_role.get("new_rpn", ())}
    first = next(iter(cells.values()))
    is_label = first.endswith(":") and len(_cells(table, row, RATINGS)) < len(RATINGS)
    is_rule = not any(map(str.isalnum, "".join(cells.values())))
    is_total = folded(first[:30]) in listed("total") or is_remark(table, row)
    return is_label or is_rule or is_total or cells.keys() <= rpns or _is_mean(table, row)


def _is_mean(table: Table, row: int) -> bool:
    return not _cells(table, row, LEVELS) and any(
        map(_FRACTION.fullmatch, _cells(table, row, RATINGS))
    )


def is_remark(table: Table, row: int) -> bool:
    """A subtotal, a note, a signature or a template's placeholders, wherever it stands."""
    if _is_rated(table, row):
        return False
    texts = [text for _column, text in table.grid.filled(row) if any(map(str.isalpha, text))]
    if not texts:
        return False
    is_full = len(_cells(table, row, LEVELS)) > 2 and len(texts) > 4
    if folded(re.split("[:：]", texts[0][:30])[0]) in listed("aside") and not is_full:
        return _starts_row(table, row)
    if len(texts) > 1:
        return all(map(_PLACEHOLDER.fullmatch, texts))
    return _is_total(texts[0]) or (
        texts[0] == table.grid.cell(row, 0) and bool(_FOOTNOTE.match(texts[0]))
    )


def _starts_row(table: Table, row: int) -> bool:
    """A note further right is about the row above, and a part may be called “Key”."""
    column, text = next(table.grid.filled(row))
    edge = max(table.first(name) or 0 for name in ("part", "function", "mode"))
    is_named = len(_cells(table, row, LEVELS)) > 1 and len(text.split()) == 1 and ":" not in text
    return column <= edge and not is_named


def _is_total(text: str) -> bool:
    """“Total risk score” is one, but “Total failure” is a mode."""
    first, _space, rest = folded(text[:40]).partition(" ")
    meaning = meaning_of(rest)
    is_of_numbers = meaning.explained and meaning.weight("rpn") and not meaning.weight("cause")
    return first in listed("total") and (not rest or rest in listed("total") or bool(is_of_numbers))
