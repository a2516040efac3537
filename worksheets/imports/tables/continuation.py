"""Join tables that continue one another, and leave out those that only repeat rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.joined_table import Source, joined_table
from worksheets.imports.tables.pairing import TEXTS, Key, id_columns, keys_of, paired_rows
from worksheets.imports.tables.table import COMMENT, LEVELS, SKIP, Column, Table
from worksheets.imports.tables.vocabulary import listed

_MOST_SEARCHED = 30  # earlier tables


def _headings(table: Table) -> tuple[str, ...]:
    return tuple(folded(one.heading) for one in table.columns if one.heading)


def _core(table: Table) -> set[str]:
    return {one.role for one in table.columns if one.sample} & {*TEXTS, *RATINGS}


def _is_summary(table: Table) -> bool:
    return bool(listed("summary") & set(folded(table.grid.title).split()))


def continues(first: Table, other: Table) -> bool:
    """With the same header, or with nearly the same columns and other failures in them."""
    if _headings(first) == _headings(other):
        return True
    mine, theirs = _core(first), _core(other)
    shared = len(mine & theirs)
    if shared == 2 and not _is_summary(other) and not _is_summary(first):
        shared += len(set(_headings(first)) & set(_headings(other))) > 1 and all(
            one.by_role.keys() & {"control", "measure"} for one in (first, other)
        )
    is_alike = len(mine ^ theirs) <= 1 and shared > 2 and "mode" in mine & theirs
    return is_alike and not paired_rows(first, other, by_text=True)


def repeats(tables: Sequence[Table], other: Table) -> bool:
    """A summary may reword the failures that it lists again, but keeps their ids and ratings."""
    if _headings(tables[0]) == _headings(other):
        return len(tables) < _MOST_SEARCHED and _lists_again(tables, other)
    rated = [name for name in RATINGS if name in other.by_role and name in tables[0].by_role]

    def lines(table: Table) -> set[Key]:
        if _is_summary(other) and len(rated) == len(RATINGS) and not id_columns(other):
            return set(keys_of(table, [*map(table.first, rated)]))
        return {
            key
            for column in (id_columns(table)[:1] if len(rated) > 1 else ())
            for key in keys_of(table, [column, *map(table.first, rated)])
        }

    own = lines(other)
    return 2 * len(own & set().union(*map(lines, tables))) > len(own)


def _lists_again(tables: Sequence[Table], other: Table) -> bool:
    """Sorted or rated anew. Without ids, two like parts may well have the same failures."""
    lettered = {one.index for one in other.columns if any(map(str.isalpha, one.sample))}
    ids = [one for one in id_columns(other) if one in lettered]

    def lines(table: Table) -> set[Key]:
        return set(keys_of(table, [ids[0], *map(table.first, LEVELS)]))

    is_id = ids and ids[0] not in map(other.first, LEVELS)
    return bool(is_id) and lines(other) <= set().union(*map(lines, tables))


def without_excerpts(tables: Sequence[Table]) -> list[Table]:
    """A table of the worst failures may copy their rows, under the same header."""

    def lines(table: Table) -> set[Key]:
        return set(keys_of(table, [table.first(name) for name in (*TEXTS, *RATINGS)]))

    titled = [*map(_is_summary, tables)]
    if not any(titled):
        return list(tables)
    known = set().union(
        *(lines(one) for one, is_top in zip(tables, titled, strict=True) if not is_top)
    )
    return [
        one
        for one, is_top in zip(tables, titled, strict=True)
        if not (is_top and known and lines(one) <= known)
    ]


def in_turn(tables: Sequence[Table]) -> Table:
    """The longest of those with one header says what its columns hold, as it shows the most."""
    if len(tables) == 1:
        return tables[0]
    longest = {_headings(one): one for one in sorted(tables, key=lambda one: len(one.body))}
    columns: dict[object, Column] = {}
    headers: list[Source] = []
    for table in tables:
        model = {one.index: one for one in longest[_headings(table)].columns}
        places, seen = {}, Counter[object]()
        for own in table.columns:
            column = model.get(own.index, own)
            column = column if column.heading == own.heading and column.sample else own
            name = folded(column.heading) if column.role in (COMMENT, SKIP) else [column.role]
            seen[str(name)] += 1
            key = str(name), seen[str(name)]
            if key not in columns or not columns[key].sample:
                index = columns[key].index if key in columns else len(columns)
                columns[key] = replace(column, index=index)
            places[columns[key].index] = own.index
        headers.append((table, table.header.start, places))
    lines = ([(table, row, places)] for table, _row, places in headers for row in table.body)
    return joined_table(headers, list(columns.values()), lines)
