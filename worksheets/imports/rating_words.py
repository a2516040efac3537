"""Ratings that are written in the words of the chosen scale."""

from collections import defaultdict

from fmea_common.language import folded
from scales.scale_set import ScaleSet
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.table import COMMENT, Table
from worksheets.imports.tables.vocabulary import meaning_of
from worksheets.imports.values import is_void, number_in

_LONGEST_LEVEL = 30  # characters


def _words_in(table: Table, column: int) -> set[str]:
    cells = {table.grid.cell(row, column) for row in table.body}
    return {folded(cell) for cell in cells if not is_void(cell) and not number_in(cell)}


def meanings_in(table: Table, column: int, scales: ScaleSet, scale: str) -> dict[str, list[int]]:
    """The ratings that each word stands for.

    Empty unless most of the column's words are this scale's: Low, Medium and High are another's.
    """
    ratings: dict[str, set[int]] = defaultdict(set)
    for level in scales.levels(scale):
        for name in [level.name] if isinstance(level.name, str) else level.name.values():
            ratings[folded(name)].update(level.ratings)
    words = _words_in(table, column)
    known = words & ratings.keys()
    return (
        {word: sorted(ratings[word]) for word in known} if 4 * len(known) >= 3 * len(words) else {}
    )


def with_worded_ratings(table: Table, scales: ScaleSet) -> Table:
    """Without numbers, “Detection” looks like controls, and “Probability” like any other text."""
    roles: dict[int, str] = {}
    for name in set(RATINGS) - table.by_role.keys():
        for column in table.columns:
            meaning = meaning_of(column.heading)
            if column.role not in (COMMENT, "control") or not meaning.weight(name):
                continue
            is_short = all(len(word) < _LONGEST_LEVEL for word in _words_in(table, column.index))
            is_likelihood = name == "occurrence" and meaning.explained and is_short
            if column.sample and (is_likelihood or meanings_in(table, column.index, scales, name)):
                roles.setdefault(column.index, name)
                break
    return table.with_roles(roles)
