"""One table made of the cells of several, which still knows where each came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from worksheets.imports.grid import Grid, Merge
from worksheets.imports.tables.table import Column, Table

# A table, its row, and for each column of the joined table the one that it comes from.
Source = tuple[Table, int, dict[int, int]]


@dataclass(frozen=True)
class JoinedGrid(Grid):
    """Its warnings name the places in the file."""

    sources: dict[int, list[Source]] = field(default_factory=dict)

    def at_cell(self, row: int, column: int, message: str) -> str:
        for table, its_row, columns in self.sources[row]:
            if column in columns:
                return table.grid.at_cell(its_row, columns[column], message)
        return self.at_row(row, message)

    def at_row(self, row: int, message: str) -> str:
        table, its_row, _columns = self.sources[row][0]
        return table.grid.at_row(its_row, message)

    def at_column(self, column: int, message: str) -> str:
        table, _row, columns = next(one for one in self.sources[0] if column in one[2])
        return table.grid.at_column(columns[column], message)


def joined_table(
    headers: Sequence[Source],
    columns: Sequence[Column],
    lines: Iterable[list[Source]],
    doubts: Sequence[str] = (),
) -> Table:
    sources = dict(enumerate([list(headers), *lines]))
    width = max(one.index for one in columns) + 1
    rows, merges = {0: [""] * width}, list[Merge]()
    for one in columns:
        rows[0][one.index] = one.heading
    open_merges: dict[int, tuple[int, object, int]] = {}  # by column: its top row, and its source
    covered = {id(table): _covered(table) for table, _row, _columns in headers}
    for row, its_sources in list(sources.items())[1:]:
        rows[row] = [""] * width
        for table, its_row, places in its_sources:
            for column, its_column in places.items():
                top = covered[id(table)].get((its_row, its_column), its_row)
                start, source, last = open_merges.get(column, (0, None, 0))
                if source == (id(table), top) and last == row - 1:
                    merges.append(Merge(start, column, row, column))
                else:
                    start, rows[row][column] = row, table.grid.cell(top, its_column)
                open_merges[column] = start, (id(table), top), row
    first = headers[0][0]
    merges = list({one[:2]: one for one in merges}.values())
    grid = JoinedGrid(first.grid.name, rows, merges, first.grid.hidden, sources=sources)
    own = (*(doubt for table, _row, _columns in headers for doubt in table.doubts), *doubts)
    parts = tuple(part for table, _row, _columns in headers for part in table.parts or [table])
    return Table(grid, range(1), tuple(columns), tuple(rows)[1:], own, parts=parts)


def _covered(table: Table) -> dict[tuple[int, int], int]:
    """For each cell under the top of a merged one, the row of that top."""
    first, last = (table.body[0], table.body[-1]) if table.body else (0, -1)
    inside = [one for one in table.grid.merges if first <= one.top <= last]
    return {
        (row, one.left): one.top
        for one in inside
        for row in range(one.top + 1, min(one.bottom, one.top + len(table.body)) + 1)
    }
