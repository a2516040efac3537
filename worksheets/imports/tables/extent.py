"""Find every table in a grid, and tell its rows from banners, footers and the tables after it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from fmea_common.language import folded
from scales.risk import whole_number
from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid
from worksheets.imports.tables.footer import footer_start, is_remark, title_blocks
from worksheets.imports.tables.header import find_table
from worksheets.imports.tables.table import COMMENT, LEVELS, SKIP, Table
from worksheets.imports.tables.vocabulary import listed, meaning_of
from worksheets.imports.values import is_dash, is_void, number_in

MOST_TABLES = 40  # in one grid
_LONGEST_HEADING = 60


def tables_in(grid: Grid) -> list[Table]:
    """From the top. Those that hold only one step of an analysis are among them."""
    found: list[Table] = []
    waiting = [grid]
    while waiting and len(found) < MOST_TABLES:
        part = waiting.pop()
        table = find_table(part) or find_table(part, steps=True)
        if table is None:
            continue
        end = _end(table)
        body = table.body if end is None else tuple(row for row in table.body if row < end)
        found.append(_without_strays(replace(table, grid=grid, body=body, end=end)))
        pieces = [{row: cells for row, cells in part.rows.items() if row < table.header.start}]
        if end is not None:
            pieces.append({row: cells for row, cells in part.rows.items() if row >= end})
        waiting += [replace(grid, rows=rows) for rows in pieces if len(rows) > 1]
    return sorted(found, key=lambda one: one.header.start)


def _is_rated(table: Table, row: int) -> bool:
    cells = (table.grid.cell(row, table.first(name)) for name in RATINGS)
    return any(map(number_in, cells))


def _end(table: Table) -> int | None:
    """The row where another table begins: one with a header, after a gap or under a title."""
    grid, earlier = table.grid, None
    for place, row in enumerate(table.body):
        is_after_gap = row - 1 not in grid.rows
        has_title = earlier == row - 1 and sum(map(bool, grid.rows[earlier])) == 1
        if place and (is_after_gap or has_title) and _is_another_header(table, row):
            start = (
                row - 1
                if has_title and place > 1 and grid.cell(row - 1, table.columns[0].index)
                else row
            )
            return start if _resumes_nowhere(table, place) else None
        earlier = row
    return None


def _is_another_header(table: Table, row: int) -> bool:
    texts = [text for _column, text in table.grid.filled(row)]
    if len(texts) < 2 or _is_rated(table, row) or any(whole_number(one) for one in texts):
        return False
    known = sum(len(one) < _LONGEST_HEADING and meaning_of(one).explained for one in texts)
    return 2 * known >= len(texts)


def _resumes_nowhere(table: Table, place: int) -> bool:
    """A subheading may be followed by more rows of the same table."""
    header, following = table.body[place], table.body[place + 1 : place + 4]
    columns = [table.first(name) for name in RATINGS if name in table.by_role]
    has_same_ratings = all(
        not (text := table.grid.cell(header, column)) or meaning_of(text).weight(name)
        for name in RATINGS
        if (column := table.first(name)) is not None
    )
    is_other_fmea = find_table(
        replace(table.grid, rows={row: table.grid.rows[row] for row in (header, *following)})
    )
    goes_on = len(columns) > 1 and any(
        all(number_in(table.grid.cell(row, column)) for column in columns) for row in following
    )
    return bool(is_other_fmea) or not (goes_on and has_same_ratings)


def _without_strays(table: Table) -> Table:
    rows = [row for row in table.body if not _is_blank(table, row)]
    banners = {*_banners(table, rows), *title_blocks(table)}
    rows = [row for row in rows if row not in banners]
    end = footer_start(table, rows)
    return replace(table, body=tuple(rows[:end]), aside=tuple(sorted({*banners, *rows[end:]})))


def _is_blank(table: Table, row: int) -> bool:
    """A template's row may hold its number, and what formulas make of nothing."""
    cells = table.grid.rows[row]
    return all(
        one.role == SKIP
        or one.index >= len(cells)
        or is_void(text := cells[one.index])
        or (one.role.endswith("rpn") and text.startswith("="))
        or (one is table.columns[0] and one.role == COMMENT and _is_code(text))
        for one in table.columns
    ) and not _is_title(cells)


def _is_code(text: str) -> bool:
    return len(text) < 16 and " " not in text and any(map(str.isdigit, text))


def _is_section_number(text: str) -> bool:
    return _is_code(text) or bool(re.fullmatch(r"(?:[A-Z]|[IVX]+)[.)]?", text))


def _is_title(cells: Sequence[str]) -> bool:
    """In a column that is left out, such as that of the rows' numbers."""
    first = next(filter(None, cells))
    return (
        not is_void(first)
        and not _is_code(first)
        and any(map(str.isalpha, first[:40]))
        and first[0] != "="
        and sum(map(bool, cells)) == 1
    )


def _banners(table: Table, rows: Sequence[int]) -> Iterator[int]:
    """A section's title or a page's footer. One that the rows below leave blank is their parent."""
    grid, roles = table.grid, {one.index: one.role for one in table.columns}
    across = {one.top: one for one in grid.merges if one.right - one.left >= 2}
    has_sections, is_rated = None, None
    for row, following in zip_longest(rows, rows[1:]):
        cells = grid.rows[row]
        if _is_page_footer(table, row) or is_remark(table, row):
            yield row
            continue
        if (lone := _lone_cell(table, row, across.get(row) is not None)) is None:
            has_sections = bool(has_sections)
            continue
        role = roles.get(lone)
        if role in ("part", "function", "mode") and following is not None:
            below = grid.rows[following]
            is_lone_too = len(set(filter(None, below))) == 1
            if not grid.cell(following, lone) and not is_lone_too and cells.count(cells[lone]) == 1:
                continue
        if is_rated is None:
            is_rated = 2 * sum(_is_rated(table, one) for one in rows) >= len(rows)
        is_first_column = lone in [one.index for one in table.columns[: 1 + _is_numbered(table)]]
        if has_sections is None:
            has_sections = is_first_column and is_rated
        is_outside = role not in LEVELS and lone == table.columns[0].index
        is_titled = is_outside or (
            is_first_column and has_sections and (following or role == "mode")
        )
        if is_titled or row in across or cells.count(cells[lone]) > 2:
            yield row


def _is_page_footer(table: Table, row: int) -> bool:
    if any(table.grid.cell(row, table.first(name)) for name in ("mode", "cause", *RATINGS)):
        return False
    words = (folded(text[:20]).split() for text in table.grid.rows[row])
    return any(
        one and one[0] in listed("page") and not "".join(one[1:2]).isalpha() for one in words
    )


def _is_numbered(table: Table) -> bool:
    return table.columns[0].role in (COMMENT, SKIP)


def _lone_cell(table: Table, row: int, is_merged_across: bool) -> int | None:
    """The column of a row's only text. A footer may have several, none of them in a text's cell."""
    cells = table.grid.rows[row]
    unnamed = {one.index for one in table.columns if not one.heading and one.role == COMMENT}
    # A formula beside the table may give every row a number.
    texts = {text for at, text in enumerate(cells) if not (at in unnamed and text.isdigit())}
    if _is_numbered(table) and _is_section_number(
        number := table.grid.cell(row, table.columns[0].index)
    ):
        texts.discard(number)
    texts = {text for text in texts if not is_dash(text)}
    if len(texts) == 1:
        return cells.index(texts.pop())
    if not is_merged_across or _is_rated(table, row):
        return None
    merges = [one for one in table.grid.merges if one.top == row and one.right - one.left >= 2]
    levels = [table.first(name) for name in ("mode", "effect", "cause") if name in table.by_role]
    for merge in merges:
        covered = sum(
            merge.left <= column <= merge.right for column in levels if column is not None
        )
        if covered >= min(2, len(levels)) and table.grid.cell(row, merge.left):
            return merge.left
    return None
