"""Join tables that each hold one step of an analysis, side by side."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace

from django.utils.translation import gettext as _

from fmea_common.language import folded
from fmea_common.validation import excerpt
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.column_evidence import is_strong
from worksheets.imports.tables.joined_table import Source, joined_table
from worksheets.imports.tables.pairing import NUMBERS, TEXTS, paired_rows
from worksheets.imports.tables.table import COMMENT, SKIP, Column, Table
from worksheets.imports.tables.vocabulary import meaning_of
from worksheets.imports.values import is_void, number_in


def _new_columns(main: Table, step: Table, differs: Callable[[Column], bool]) -> list[Column]:
    """Ratings that come again, changed and beside measures, are the improved state."""
    present = {one.role for one in main.columns if one.sample}
    headings = {folded(one.heading) for one in main.columns}
    rated = [one for one in step.columns if one.role in RATINGS and one.role in present]
    is_after = len(rated) > 1 and "measure" in step.by_role and any(map(differs, rated))
    found = []
    for column in step.columns:
        role = column.role
        if role in NUMBERS and (is_after or meaning_of(column.heading).weight("improved")):
            role = f"new_{role}"
        if (
            role in TEXTS
            and "measure" in step.by_role
            and not is_strong(meaning_of(column.heading), role)
        ):
            role = COMMENT  # beside measures, “Reason” and “Impact” are theirs
        is_new = folded(column.heading) not in headings if role == COMMENT else role not in present
        if role == "measure" and not is_new:
            is_new = differs(column)
        if role in TEXTS and not is_new and differs(column):
            role, is_new = COMMENT, True  # a second cause, or other words, go into the notes
        if column.sample and role != SKIP and is_new:
            found.append(replace(column, role=role))
    return found


def _is_ranking(main: Table, step: Table) -> bool:
    return "rpn" in step.by_role and main.by_role.keys() >= set(RATINGS)


def with_step(main: Table, step: Table) -> Table | None:
    """None unless the step is about the same failures, and adds something to them."""
    if not step.body or (pairs := paired_rows(main, step)) is None:
        return None
    ours, its, key_columns = pairs
    waiting, first_row = defaultdict(list), dict(zip(ours[::-1], main.body[::-1], strict=True))
    for row, key in zip(step.body, its, strict=True):
        waiting[key].append(row)

    def differs(column: Column) -> bool:
        return any(
            (number_in(text) or folded(text)) != (number_in(mine) or folded(mine))
            for key, rows in waiting.items()
            if key in first_row and not is_void(text := step.grid.cell(rows[0], column.index))
            for mine in [main.grid.cell(first_row[key], main.first(column.role))]
        )

    new = [one for one in _new_columns(main, step, differs) if one.index not in key_columns]
    if _is_ranking(main, step) and 2 * len(set(its)) < len(set(ours)):
        # What it says about a few rows is no column of the analysis.
        new = [replace(one, role=COMMENT) if one.role in TEXTS else one for one in new]
    if not {one.role for one in new} - {COMMENT, "rpn"}:
        return None
    roles = {one.role for one in new}
    kept = [one for one in main.columns if one.sample or one.role not in roles]
    start = max(one.index for one in main.columns) + 1
    own, places = (
        {one.index: one.index for one in kept},
        {start + n: one.index for n, one in enumerate(new)},
    )
    lines: list[list[Source]] = []
    left, given = Counter(ours), Counter(its)
    for row, key in zip(main.body, ours, strict=True):
        left[key] -= 1
        rows = waiting.get(key, [])
        # One line for several causes holds for them all. Further lines go under the last cause.
        taken = (
            rows[:1]
            if given[key] == 1
            else [rows.pop(0) for _row in rows[: 1 if left[key] else None]]
        )
        lines.append([(main, row, own), *((step, one, places) for one in taken[:1])])
        lines += [[(step, one, places)] for one in taken[1:]]
    message = _("“%(text)s” matches no row of the analysis, so it was kept only as a comment.")
    strays = [row for row, key in zip(step.body, its, strict=True) if key not in first_row]
    doubts = [
        step.grid.at_row(row, message % {"text": excerpt(step.grid.text_of(row))}) for row in strays
    ]
    columns = [*kept, *(replace(one, index=start + n) for n, one in enumerate(new))]
    headers = [(main, main.header.start, own), (step, step.header.start, places)]
    table = joined_table(headers, columns, lines, doubts)
    return replace(table, unmatched=(*main.unmatched, *(step.grid.text_of(row) for row in strays)))
