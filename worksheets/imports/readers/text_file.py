"""CSV and tab-separated text as a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.validation import CELL_LIMIT
from worksheets.exports.csv_file import as_text
from worksheets.imports.grid import MOST_CELLS, Grid, too_many_cells

_SEPARATORS = "\t;,|"
_QUOTED_LINES = re.compile(r'"(?:[^",\n]*+,){2}(?:[^"\n]|"")*+"\r?\n')
_SAMPLE = 50_000


def _lines(text: str, separator: str) -> Iterator[list[str]]:
    source = io.StringIO(text.replace("\0", "").rstrip("\x1a"), newline="")
    return csv.reader(source, delimiter=separator, skipinitialspace=True)


def _regularity(text: str, separator: str) -> int:
    """The right separator gives many lines with the same, large number of cells."""
    widths = Counter[int]()
    with suppress(csv.Error):
        widths.update(len(line) for line in _lines(text[:_SAMPLE], separator) if line)
    score = sum((width - 1) * count * count for width, count in widths.items())
    return 2 * score if len(widths) == 1 else score  # the header has as many, too


def _unescaped(cell: str) -> str:
    """Without the apostrophe that our own CSV puts before what looks like a formula."""
    return cell[1:].strip() if cell.startswith("'") and as_text(cell) != cell else cell.strip()


def _unquoted(text: str) -> str:
    """Excel quotes whole lines if it saves a file whose separator it did not know."""
    if not _QUOTED_LINES.match(text):
        return text
    with suppress(csv.Error):
        lines = list(_lines(text, ","))
        if all(len(line) < 2 for line in lines):
            return "".join(f"{''.join(line)}\n" for line in lines)
    return text


def read_text(text: str, doubts: Sequence[str] = (), separator: str | None = None) -> Grid:
    text = text if separator else _unquoted(text)
    if declared := re.match(r'"?sep=([\t;,|])"?\s*?[\r\n]', text, re.IGNORECASE):
        separator = declared[1]
    separator = separator or max(_SEPARATORS, key=lambda one: _regularity(text, one))
    rows, room, number = {}, MOST_CELLS, 0
    widths: list[int] = []
    try:
        for number, line in enumerate(_lines(text, separator)):
            if (room := room - len(line)) < 0:
                raise too_many_cells()
            cells = [_unescaped(cell) for cell in line] if any(line) else []
            if any(cells):
                rows[number] = cells
                widths = [*widths[-2:], len(line)]
    except csv.Error:
        message = _("Row %(number)d has a cell of over %(limit)d characters, or an unclosed quote.")
        raise Refusal(message % {"number": number + 2, "limit": CELL_LIMIT}) from None
    grid = Grid("", rows)
    ends_early = len(widths) == 3 and widths[0] == widths[1] > widths[2] and text[-1] not in "\r\n"
    if ends_early or _ends_inside_quotes(text, separator):
        cut = _(
            "The file ends in the middle of this row. It may be incomplete, or a "
            "quote may be missing."
        )
        doubts = [*doubts, grid.at_row(max(rows, default=0), cut)]
    return Grid("", rows, doubts=tuple(doubts), kind="text")


def _ends_inside_quotes(text: str, separator: str) -> bool:
    """If so, a line that is added at the end becomes part of the last cell."""
    if text.count('"') % 2 == 0:
        return False
    last: list[str] = []
    with suppress(csv.Error):
        for line in _lines(text + "\nend", separator):
            last = line
    return last != ["end"]
