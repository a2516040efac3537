"""A file's separate analyses, each as one table, the fullest first."""

from collections.abc import Sequence
from functools import partial

from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid, Merge
from worksheets.imports.tables.column_evidence import is_strong
from worksheets.imports.tables.continuation import continues, in_turn, repeats, without_excerpts
from worksheets.imports.tables.extent import tables_in
from worksheets.imports.tables.header import find_table, is_fmea, may_be_fmea
from worksheets.imports.tables.steps import with_step
from worksheets.imports.tables.table import LEVELS, Table
from worksheets.imports.tables.vocabulary import meaning_of
from worksheets.imports.values import number_in

MOST_JOINED = 30  # kinds of table that are tried against each other


def fullness(table: Table) -> tuple[int, int]:
    """Its rated rows, and then those with text. A blank template has only zeros."""

    def count(roles: Sequence[str], *, rated: bool) -> int:
        columns = [table.first(role) for role in roles]
        lines = ([table.grid.cell(row, column) for column in columns] for row in table.body)
        return sum(any(map(number_in if rated else bool, cells)) for cells in lines)

    texts, rated = count(("mode", "effect", "cause"), rated=False), count(RATINGS, rated=True)
    return max(texts, rated) if texts else 0, rated


def levels_in(table: Table) -> int:
    return len({one.role for one in table.columns if one.sample} & set(LEVELS[2:]))


def is_whole(table: Table) -> bool:
    rated = (one for one in table.columns if one.role in RATINGS and one.sample)
    first_set = [one for one in rated if not meaning_of(one.heading).weight("improved")]
    return levels_in(table) > 1 and len(first_set) > 1


def _same_place(first: Table, other: Table) -> bool:
    """One worksheet, or one document."""
    return first.origin is other.origin or first.origin.kind != "sheet"


def _continues_texts(above: Grid, grid: Grid) -> bool:
    first = grid.rows[min(grid.rows)]
    has_heading = any(meaning_of(text).explained for text in first)
    return len(first) > 2 and not has_heading and bool(find_table(above))


def _with_headless(grids: Sequence[Grid]) -> list[Grid]:
    """A page break or a blank line may part a table, and its rest then has no header."""
    found: list[Grid] = []
    for grid in grids:
        first = grid.rows[min(grid.rows)] if grid.rows else []
        above = found[-1] if found and grid.kind != "sheet" else None
        is_data = sum(bool(number_in(cell)) for cell in first) > 2
        if above and len(above.rows) == 1 and not is_data:
            is_data = bool(find_table(above)) and not find_table(grid)
        if above and grid.follows_table and not is_data and _continues_texts(above, grid):
            is_data = True
        if above and is_data and len(first) == len(above.rows[max(above.rows)]):
            shift = 0 if grid.kind == "markdown" else max(above.rows) + 1
            above.rows.update((row + shift, cells) for row, cells in grid.rows.items())
            above.merges.extend(
                Merge(top + shift, left, bottom + shift, right)
                for top, left, bottom, right in grid.merges
            )
            grid.rows.clear()
        else:
            found.append(grid)
    return found


def analyses_in(grids: Sequence[Grid]) -> list[Table]:
    groups: list[list[Table]] = []
    for table in (one for grid in _with_headless(grids) for one in tables_in(grid)):
        fitting = (
            group
            for group in groups[-MOST_JOINED:]
            if _same_place(group[0], table)
            and continues(group[0], table)
            and not repeats(group, table)
        )
        if group := next(fitting, None):
            group.append(table)
        else:
            groups.append([table])
    waiting, found = [in_turn(without_excerpts(group)) for group in groups], list[Table]()
    fits = is_fmea if any(map(is_fmea, waiting)) else may_be_fmea
    while mains := [one for one in waiting if fits(one)]:
        main = max(
            mains,
            key=lambda one: (not one.grid.hidden, levels_in(one), is_whole(one), fullness(one)),
        )
        waiting, unused = [one for one in waiting if one is not main], []
        for step in waiting[:MOST_JOINED] if len(found) < MOST_JOINED else ():
            stays_apart = is_whole(main) and is_whole(step) and not _same_place(main, step)
            joined = None if stays_apart or step.grid.hidden else _joined(main, step)
            main = joined or main
            unused += [] if joined else [step]
        waiting = unused + waiting[MOST_JOINED:] if len(found) < MOST_JOINED else waiting
        found.append(main)
    filled = [one for one in found if any(fullness(one))] if len(found) > 1 else found
    rank = partial(_rank, longest=max((len(one.body) for one in filled), default=0))
    return sorted(filled or found[:1], key=rank, reverse=True) if len(found) > 1 else found


def _has_rated_modes(table: Table) -> bool:
    filled = {one.role: one.sample for one in table.columns if one.sample}
    return "mode" in filled and all(number_in(filled.get(name, "")) for name in RATINGS)


def _joined(main: Table, step: Table) -> Table | None:
    """The table with more columns may hold only the worst failures, and the other all."""
    joined = with_step(main, step)
    has_more = (
        len(joined.unmatched) > len(main.unmatched) if joined else len(step.body) > len(main.body)
    )
    if has_more and _has_rated_modes(step):
        turned = with_step(step, main)
        if turned and len(turned.unmatched) == len(step.unmatched):
            return turned
    return joined


def _rank(table: Table, longest: int) -> tuple[object, ...]:
    is_rated = is_whole(table) or (_has_rated_modes(table) and len(table.body) == longest)
    names_modes = any(
        is_strong(meaning_of(one.heading), "mode") for one in table.columns if one.role == "mode"
    )
    return (
        not table.grid.hidden,
        is_rated,
        is_rated or (names_modes, levels_in(table)),
        fullness(table),
    )
