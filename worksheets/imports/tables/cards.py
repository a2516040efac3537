"""Tables that stand on their side: the headings down the first column, a failure in each other."""

from dataclasses import dataclass

from worksheets.imports.grid import Grid
from worksheets.imports.tables.column_evidence import CONCEPTS, is_strong
from worksheets.imports.tables.vocabulary import meaning_of
from worksheets.imports.values import number_in

_MOST_HEADINGS, _MOST_FAILURES = 40, 8
_TEXTS = {"mode", "effect", "cause"}


@dataclass(frozen=True)
class TurnedGrid(Grid):
    """Its warnings name the places in the table as it stands."""

    lines: tuple[int, ...] = ()  # the row that each column was

    def at_cell(self, row: int, column: int, message: str) -> str:
        return super().at_cell(self.lines[column], row, message)

    def at_row(self, row: int, message: str) -> str:
        return super().at_row(self.lines[0], message)

    def at_column(self, column: int, message: str) -> str:
        return super().at_row(self.lines[column], message)


def _concepts(headings: list[str]) -> set[str]:
    meanings = [meaning_of(heading) for heading in headings if len(heading) < 40]
    return {name for one in meanings if one.explained for name in CONCEPTS if is_strong(one, name)}


def upright(grid: Grid) -> Grid:
    """The grid itself, unless it is such a card. The heading over a card may be its mode."""
    rows = sorted(grid.rows)
    width = max(map(len, grid.rows.values()), default=0)
    if not (3 <= len(rows) <= _MOST_HEADINGS and 2 <= width <= _MOST_FAILURES + 1):
        return grid
    down, across = _concepts([grid.cell(row, 0) for row in rows]), _concepts(grid.rows[rows[0]])
    is_rated = sum(bool(number_in(grid.cell(row, 1))) for row in rows) > 1
    if len(down & _TEXTS) + is_rated < 2 or len(down) < 3 or len(across) > 1:
        return grid
    # Its first row is often only “Item” and “Value”.
    rows = (
        rows if _concepts([grid.cell(rows[0], 0)]) & _TEXTS or _is_id(grid, rows[0]) else rows[1:]
    )
    turned = {at: [grid.cell(row, at) for row in rows] for at in range(width)}
    if "mode" not in down and width == 2 and grid.title:
        turned[0].append("Failure mode")
        turned[1].append(grid.title)
    elif not is_rated and "mode" not in down:
        return grid
    return TurnedGrid(grid.name, turned, kind=grid.kind, lines=(*rows, rows[0]))


def _is_id(grid: Grid, row: int) -> bool:
    return bool(meaning_of(grid.cell(row, 0)).weight("id"))
