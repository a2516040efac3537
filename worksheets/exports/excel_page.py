"""A worksheet as plain values, before it is written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter


class Cell(NamedTuple):
    """With a formula, `value` is its result."""

    value: str | int | float | datetime | None = None
    style: str = "text"
    formula: str | None = None
    rows: int = 1
    columns: int = 1


@dataclass
class Page:
    """A worksheet that is being laid out. Rows and columns count from 1."""

    name: str
    widths: Sequence[float]
    landscape: bool = True
    header: range | None = None  # rows that stay on screen and repeat on paper
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    rules: list[tuple[str, Any]] = field(default_factory=list)  # conditional formats
    validations: list[Any] = field(default_factory=list)
    last_row: int = 0
    hidden: bool = False
    ids: dict[int, str] = field(default_factory=dict)  # by row, in a hidden last column
    footer: str = ""  # on paper only

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.cells[row, column] = cell
        self.last_row = max(self.last_row, row + cell.rows - 1)

    def append(self, *cells: Cell, gap: int = 0) -> int:
        """Put cells side by side under everything else, and return their row."""
        row, column = self.last_row + 1 + gap, 1
        for cell in cells:
            self.put(row, column, cell)
            column += cell.columns
        return row


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def prose_page(name: str) -> Page:
    """Its cells span two columns, because LibreOffice never shrinks a single one to the paper."""
    return Page(name, (50, 50), landscape=False)
