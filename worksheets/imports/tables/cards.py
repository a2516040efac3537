"""Tables that stand on their side: the headings down the first column, a failure in each other."""

import re
from dataclasses import dataclass

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid
from worksheets.imports.tables.column_evidence import concepts_in
from worksheets.imports.tables.packed_ratings import names_the_ratings
from worksheets.imports.tables.titled_modes import titled_cells
from worksheets.imports.tables.vocabulary import listed, meaning_of
from worksheets.imports.values import number_in

_MOST_HEADINGS, _MOST_FAILURES = 40, 8
_TEXTS = {"mode", "effect", "cause"}
_FIELDS = {*_TEXTS, *RATINGS}
_RANGE = re.compile(r"\b1\s*(?:[-–—]|to)\s*(?:5|10)\b")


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


def upright(grid: Grid) -> Grid:
    """The grid itself, unless it is such a card. The heading over a card may be its mode."""
    rows = sorted(grid.rows)
    width = max(map(len, grid.rows.values()), default=0)
    if not (3 <= len(rows) <= _MOST_HEADINGS and 2 <= width <= _MOST_FAILURES + 1):
        return grid
    down, across = concepts_in([grid.cell(row, 0) for row in rows]), concepts_in(grid.rows[rows[0]])
    is_rated = sum(bool(number_in(grid.cell(row, 1))) for row in rows) > 1
    is_scored = is_rated and down >= set(RATINGS) and bool(grid.title) and not down & _TEXTS
    if is_scored and width <= 3 and grid.kind == "markdown":
        return _score_card(grid, rows)
    if any(names_the_ratings(grid.cell(row, 0)) for row in rows) and down & _TEXTS:
        down, is_rated = down | set(RATINGS), True
    if len(down & _TEXTS) + is_rated < 2 or len(down) < 3 or len(across) > 1:
        return grid
    if _explains_columns(grid, rows):
        return grid
    # Its first row is often only “Item” and “Value”.
    rows = (
        rows
        if concepts_in([grid.cell(rows[0], 0)]) & _FIELDS or _is_id(grid, rows[0])
        else rows[1:]
    )
    turned = {at: [grid.cell(row, at) for row in rows] for at in range(width)}
    if "mode" not in down and width == 2 and grid.title:
        turned[0] += titled_cells(grid).keys()
        turned[1] += titled_cells(grid).values()
    elif not is_rated and "mode" not in down:
        return grid
    return TurnedGrid(grid.name, turned, kind=grid.kind, lines=(*rows, rows[0], rows[0]))


def _score_card(grid: Grid, rows: list[int]) -> Grid:
    """The ratings of the failure in the heading, perhaps each with its reason."""
    rated = [row for row in rows if number_in(grid.cell(row, 1))]
    reasons = (f"{grid.cell(row, 0)}: {text}" for row in rated if (text := grid.cell(row, 2)))
    turned = {
        0: [*(grid.cell(row, 0) for row in rated), "Failure mode", "Notes"],
        1: [
            *(grid.cell(row, 1) for row in rated),
            titled_cells(grid)["Failure mode"],
            "\n".join(reasons),
        ],
    }
    return TurnedGrid(grid.name, turned, kind=grid.kind, lines=(*rated, rows[0], rows[0]))


def _explains_columns(grid: Grid, rows: list[int]) -> bool:
    """A report may say what each of its columns means."""
    is_glossary = any(folded(text) in listed("glossary") for text in grid.rows[rows[0]])
    ranges = sum(bool(_RANGE.search(grid.cell(row, 1))) for row in rows)
    return is_glossary or ranges > 1


def _is_id(grid: Grid, row: int) -> bool:
    return bool(meaning_of(grid.cell(row, 0)).weight("id"))
