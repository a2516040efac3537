"""A worksheet as text in cells, whatever kind of file it came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from worksheets.domain.rows import letters
from worksheets.imports.remarks import Remark

MOST_CELLS = 2_000_000  # in a whole file, counting each row up to its last filled cell


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    """Rows and columns count from 0. Empty rows are left out, and so cost nothing."""

    name: str  # empty for a text file
    rows: dict[int, list[str]]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    doubts: tuple[str, ...] = ()  # warnings about how the file was decoded
    kind: Literal["sheet", "text", "table", "markdown"] = "sheet"  # the last two are a report's
    title: str = ""  # the heading over a report's table
    follows_table: bool = False  # in Word, with no text between them

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows.get(row, ())
        return cells[column] if column is not None and column < len(cells) else ""

    def filled(self, row: int) -> Iterator[tuple[int, str]]:
        return ((column, text) for column, text in enumerate(self.rows.get(row, ())) if text)

    def text_of(self, row: int) -> str:
        return " ".join(text for _column, text in self.filled(row))

    def at_cell(self, row: int, column: int, message: str) -> str:
        if self.kind == "markdown":
            place = _("line %(line)d, column %(column)d") % {"line": row + 1, "column": column + 1}
            return self._at(place, message)
        return self._at(_("cell %(cell)s") % {"cell": cell_name(row, column)}, message)

    def at_row(self, row: int, message: str) -> str:
        place = _("line %(number)d") if self.kind == "markdown" else _("row %(number)d")
        return self._at(place % {"number": row + 1}, message)

    def at_column(self, column: int, message: str) -> str:
        return self._at(_("column %(letter)s") % {"letter": column_name(column)}, message)

    def _at(self, place: str, message: str) -> str:
        short = place
        if self.kind == "table":
            short = place = f"{self.name}, {place}"
        elif self.name and self.kind == "sheet":
            place = _("Sheet %(name)s, %(place)s") % {"name": self.name.strip(), "place": place}
        return Remark(f"{place[0].upper()}{place[1:]}: {message}", message, short)


def column_name(column: int) -> str:
    return letters(column).upper()


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def too_many_cells() -> Refusal:
    message = _(
        "The file is too large to read: the limit is %(limit)d cells. Delete the empty rows and "
        "columns around the table, or copy the table into a new workbook."
    )
    return Refusal(message % {"limit": MOST_CELLS})
