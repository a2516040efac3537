"""Warnings about a table as a whole: its columns, and lines with the wrong number of cells."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt
from scales.scale_set import rating_name
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.table import COMMENT, Column, Table
from worksheets.imports.tables.vocabulary import meaning_of


def _named(column: Column) -> str:
    return _("“%(heading)s” (column %(letter)s)") % {
        "heading": excerpt(column.heading or column.sample, 60),
        "letter": column.letter,
    }


def _is_unused(table: Table, column: Column) -> bool:
    is_repeat = column.role in (*RATINGS, "rpn") and column.index != table.first(column.role)
    return bool(column.sample) and (column.role == COMMENT or is_repeat)


def unused_columns(table: Table) -> Iterator[str]:
    for column in table.columns:
        if _is_unused(table, column):
            message = _("“%(heading)s” is not used in the sheet.")
            name = excerpt(column.heading or column.sample, 60)
            yield table.grid.at_column(column.index, message % {"heading": name})


def column_warnings(table: Table) -> Iterator[str]:
    grid, header = table.grid, table.header.start
    yield from table.doubts
    for column in table.columns:
        if column.doubt:
            yield grid.at_column(column.index, f"{column.label}: {column.doubt}")
    noted = [one for one in table.columns if _is_unused(table, one)]
    if named := [_named(one) for one in noted if not meaning_of(one.heading).weight("id")]:
        message = _("These columns went into the rows’ notes: %(columns)s.")
        yield grid.at_row(header, message % {"columns": ", ".join(named)})
    if "mode" not in table.by_role:
        yield grid.at_row(header, _("No column was found for the failure mode."))
    if missing := [rating_name(name) for name in RATINGS if name not in table.by_role]:
        message = _("No column was found for %(rating)s, so there are no RPNs.")
        yield grid.at_row(header, message % {"rating": ", ".join(missing)})
    for part in table.parts or [table]:
        yield from _ragged_lines(part)


def _ragged_lines(table: Table) -> Iterator[str]:
    """A stray separator shifts a line's cells. Some programs leave off empty ones at the end."""
    grid = table.grid
    if grid.kind not in ("text", "markdown"):
        return
    width = max(len(grid.rows.get(row, ())) for row in table.header)
    lines = [grid.rows[row] for row in table.body]
    keeps_empty_ends = any(not cells[-1] for cells in lines)
    is_trimmed = not keeps_empty_ends and 2 * sum(len(cells) < width for cells in lines) > len(
        lines
    )
    message = _(
        "This line has %(found)d cells, but the header has %(expected)d. Check its columns."
    )
    for row, cells in zip(table.body, lines, strict=True):
        is_long = len(cells) > width and (any(cells[width:]) or len(set(map(len, lines[:50]))) > 1)
        if is_long or (len(cells) < width and not is_trimmed):
            yield grid.at_row(row, message % {"found": len(cells), "expected": width})
