"""A failure mode that stands in the heading over a report's table, not in a column."""

import re
from dataclasses import replace

from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid
from worksheets.imports.tables.column_evidence import concepts_in
from worksheets.imports.tables.vocabulary import meaning_of

_CHAPTER = re.compile(r"^\d+(?:(?:\.\d+)+\.?|[.)])\s+")
_LABEL = re.compile(
    r"(?:(?i:failure mode) ?#?[\d.]*|(?P<id>[A-Z]{1,5}(?:-[A-Z]+)?-?\d[\d.]*))\s*[:–—-]\s+"
)
_MODE_LABEL = re.compile(r"(?:(?i:failure mode) ?#?[\d.]*|FM-?\d[\d.]*)\s*[:–—-]\s")


def titled_cells(grid: Grid) -> dict[str, str]:
    """The cells that the heading over it gives, by their column's heading."""
    title = _CHAPTER.sub("", grid.title)
    if labelled := _LABEL.match(title):
        return {"Failure mode": title[labelled.end() :], "ID": labelled["id"] or ""}
    return {"Failure mode": title}


def with_titled_mode(grid: Grid) -> Grid:
    """A table of causes may stand under a heading such as “Failure mode 2: Snaps”."""
    is_titled = _MODE_LABEL.match(_CHAPTER.sub("", grid.title))
    is_even = len(set(map(len, grid.rows.values()))) == 1
    if not (is_titled and is_even and type(grid) is Grid):
        return grid
    top = min(grid.rows)
    header = grid.rows[top]
    has_mode = any(meaning_of(text).weight("mode") for text in header if len(text.split()) < 3)
    named = concepts_in(header)
    if has_mode or "mode" in named or len(named & {"effect", "cause", *RATINGS}) < 2:
        return grid
    mode = titled_cells(grid)["Failure mode"]
    rows = {row: [*cells, mode] for row, cells in grid.rows.items()}
    return replace(grid, rows=rows | {top: [*header, "Failure mode"]})
