"""Find where a table ends, above any signatures, totals and legends."""

import re
from collections.abc import Sequence

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.table import LEVELS, Table
from worksheets.imports.tables.vocabulary import listed
from worksheets.imports.values import is_void, number_in

_DEFINITION = re.compile(r"\w{1,3}\s*(?:[=:]|[-–—]\s)")


def footer_start(table: Table, rows: Sequence[int]) -> int:
    """The index of the first of these rows that is no part of the analysis."""
    places = reversed(range(len(rows)))
    last = next((place for place in places if _is_surely_a_row(table, rows[place])), len(rows))
    across = {one.top for one in table.grid.merges if one.right - one.left > 2}
    for place in range(last + 1, len(rows)):
        row = rows[place]
        if row > rows[place - 1] + 1 or row in across or _is_summary(table, row):
            return place
    return len(rows)


def _cells(table: Table, row: int, roles: Sequence[str]) -> list[str]:
    cells = (table.grid.cell(row, table.first(role)) for role in roles)
    return [cell for cell in cells if not is_void(cell)]


def _is_surely_a_row(table: Table, row: int) -> bool:
    texts, ratings = _cells(table, row, LEVELS), _cells(table, row, RATINGS)
    words = [text for text in texts if any(map(str.isalpha, text))]
    valid = sum(bool(number_in(cell)) for cell in ratings)
    if not words or _is_summary(table, row):
        return False
    is_legend = all(map(_DEFINITION.match, words))
    return valid > 1 or (len(words) == len(texts) > 2 and valid == len(ratings) and not is_legend)


def _is_summary(table: Table, row: int) -> bool:
    cells = dict(table.grid.filled(row))
    rpns = {*table.by_role.get("rpn", ()), *table.by_role.get("new_rpn", ())}
    first = next(iter(cells.values()))
    is_label = first.endswith(":") and len(_cells(table, row, RATINGS)) < len(RATINGS)
    is_rule = not any(map(str.isalnum, "".join(cells.values())))
    return is_label or is_rule or cells.keys() <= rpns or folded(first[:30]) in listed("total")
