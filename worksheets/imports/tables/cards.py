"""Tables that stand on their side: the headings down the first column, a failure in each other."""

import re
from dataclasses import dataclass

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid
from worksheets.imports.tables.column_evidence import CONCEPTS, is_strong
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
    is_scored = is_rated and down >= set(RATINGS) and bool(grid.title) and not down & _TEXTS
    if is_scored and width <= 3:
        return _score_card(grid, rows)
    if len(down & _TEXTS) + is_rated < 2 or len(down) < 3 or len(across) > 1:
        return grid
    if _explains_columns(grid, rows):
        return grid
    # Its first row is often only “Item” and “Value”.
    rows = (
        rows if _concepts([grid.cell(rows[0], 0)]) & _FIELDS or _is_id(grid, rows[0]) else rows[1:]
    )
    turned = {at: [grid.cell(row, at) for row in rows] for at in range(width)}
    if "mode" not in down and width == 2 and grid.title:
        turned[0].append("Failure mode")
        turned[1].append(grid.title)
    elif not is_rated and "mode" not in down:
        return grid
    return TurnedGrid(grid.name, turned, kind=grid.kind, lines=(*rows, rows[0]))


def _score_card(grid: Grid, rows: list[int]) -> Grid:
    """The ratings of the failure in the heading, perhaps each with its reason."""
    rated = [row for row in rows if number_in(grid.cell(row, 1))]
    reasons = (f"{grid.cell(row, 0)}: {text}" for row in rated if (text := grid.cell(row, 2)))
    turned = {
        0: [*(grid.cell(row, 0) for row in rated), "Failure mode", "Notes"],
        1: [*(grid.cell(row, 1) for row in rated), grid.title, "\n".join(reasons)],
    }
    return TurnedGrid(grid.name, turned, kind=grid.kind, lines=(*rated, rows[0], rows[0]))


def _explains_columns(grid: Grid, rows: list[int]) -> bool:
    """A report may say what each of its columns means."""
    is_glossary = any(folded(text) in listed("glossary") for text in grid.rows[rows[0]])
    return (
        is_glossary
        or sum(
            bool(_RANGE.search(grid.text_of(row))) and not number_in(grid.cell(row, 1))
            for row in rows
        )
        > 1
    )


def _is_id(grid: Grid, row: int) -> bool:
    return bool(meaning_of(grid.cell(row, 0)).weight("id"))
