"""A column such as “S/O/D”, with the three ratings in each cell, as three columns."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid, Merge
from worksheets.imports.tables.vocabulary import meaning_of

_BETWEEN = re.compile(r"\s*[/×*·,]\s*|\s+x\s+|(?<=[A-Z\d])x(?=[A-Z\d])")
_ROWS_SEARCHED = 20


@dataclass(frozen=True)
class UnpackedGrid(Grid):
    """Its warnings name the cell in the file."""

    source: Grid = field(default_factory=lambda: Grid("", {}))
    packed: int = 0

    def _in_file(self, column: int) -> int:
        return min(column, max(self.packed, column - 2))

    def at_cell(self, row: int, column: int, message: str) -> str:
        return self.source.at_cell(row, self._in_file(column), message)

    def at_row(self, row: int, message: str) -> str:
        return self.source.at_row(row, message)

    def at_column(self, column: int, message: str) -> str:
        return self.source.at_column(self._in_file(column), message)


def _three(text: str) -> list[str]:
    """Without the product that may follow them."""
    parts = _BETWEEN.split(text.partition("=")[0].strip()) if len(text) < 50 else []
    return parts if len(parts) == len(RATINGS) else []


def names_the_ratings(text: str) -> bool:
    meanings = [meaning_of(one) for one in _three(text)]
    return all(any(one.weight(name) for one in meanings) for name in RATINGS)


def _packed_column(grid: Grid) -> int | None:
    rows = sorted(grid.rows)[: _ROWS_SEARCHED + 1]
    for row, below in pairwise(rows):
        for column, text in grid.filled(row):
            numbers = _three(grid.cell(below, column))
            if numbers and all(map(str.isdecimal, numbers)) and names_the_ratings(text):
                return column
    return None


def with_ratings_apart(grid: Grid) -> Grid:
    """The grid itself, unless it has such a column."""
    if (at := _packed_column(grid)) is None:
        return grid
    rows = {
        row: [*cells[:at], *(_three(cells[at]) or [cells[at], "", ""]), *cells[at + 1 :]]
        if len(cells) > at
        else cells
        for row, cells in grid.rows.items()
    }
    merges = []
    for top, left, bottom, right in grid.merges:
        if left == right == at:
            merges += [Merge(top, at + one, bottom, at + one) for one in range(len(RATINGS))]
        else:
            merges.append(Merge(top, left + 2 * (left > at), bottom, right + 2 * (right >= at)))
    return UnpackedGrid(
        grid.name,
        rows,
        merges,
        grid.hidden,
        grid.doubts,
        grid.kind,
        grid.title,
        source=grid,
        packed=at,
    )
