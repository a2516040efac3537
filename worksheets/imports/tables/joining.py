"""Join tables: those with one header in turn, and an analysis's steps side by side."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _
from rapidfuzz import fuzz, process

from fmea_common.language import folded
from fmea_common.validation import excerpt
from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid, Merge
from worksheets.imports.tables.column_evidence import is_strong
from worksheets.imports.tables.table import COMMENT, LEVELS, SKIP, Column, Table
from worksheets.imports.tables.vocabulary import listed, meaning_of
from worksheets.imports.values import is_void, number_in

_NUMBERS = (*RATINGS, "rpn")
_TEXTS = ("mode", "effect", "cause")
_MOST_COMPARED = 100_000  # pairs of texts
_MOST_SEARCHED = 30  # earlier tables
Key = tuple[str, ...]
# A table, its row, and for each column of the joined table the one that it comes from.
Source = tuple[Table, int, dict[int, int]]


@dataclass(frozen=True)
class JoinedGrid(Grid):
    """Its warnings name the places in the file."""

    sources: dict[int, list[Source]] = field(default_factory=dict)

    def at_cell(self, row: int, column: int, message: str) -> str:
        for table, its_row, columns in self.sources[row]:
            if column in columns:
                return table.grid.at_cell(its_row, columns[column], message)
        return self.at_row(row, message)

    def at_row(self, row: int, message: str) -> str:
        table, its_row, _columns = self.sources[row][0]
        return table.grid.at_row(its_row, message)

    def at_column(self, column: int, message: str) -> str:
        table, _row, columns = next(one for one in self.sources[0] if column in one[2])
        return table.grid.at_column(columns[column], message)


def _joined(
    headers: Sequence[Source],
    columns: Sequence[Column],
    lines: Iterable[list[Source]],
    doubts: Sequence[str] = (),
) -> Table:
    sources = dict(enumerate([list(headers), *lines]))
    width = max(one.index for one in columns) + 1
    rows, merges = {0: [""] * width}, list[Merge]()
    for one in columns:
        rows[0][one.index] = one.heading
    open_merges: dict[int, tuple[int, object, int]] = {}  # by column: its top row, and its source
    covered = {id(table): _covered(table) for table, _row, _columns in headers}
    for row, its_sources in list(sources.items())[1:]:
        rows[row] = [""] * width
        for table, its_row, places in its_sources:
            for column, its_column in places.items():
                top = covered[id(table)].get((its_row, its_column), its_row)
                start, source, last = open_merges.get(column, (0, None, 0))
                if source == (id(table), top) and last == row - 1:
                    merges.append(Merge(start, column, row, column))
                else:
                    start, rows[row][column] = row, table.grid.cell(top, its_column)
                open_merges[column] = start, (id(table), top), row
    first = headers[0][0]
    merges = list({one[:2]: one for one in merges}.values())
    grid = JoinedGrid(first.grid.name, rows, merges, first.grid.hidden, sources=sources)
    own = (*(doubt for table, _row, _columns in headers for doubt in table.doubts), *doubts)
    parts = tuple(part for table, _row, _columns in headers for part in table.parts or [table])
    return Table(grid, range(1), tuple(columns), tuple(rows)[1:], own, parts=parts)


def _covered(table: Table) -> dict[tuple[int, int], int]:
    """For each cell under the top of a merged one, the row of that top."""
    first, last = (table.body[0], table.body[-1]) if table.body else (0, -1)
    inside = [one for one in table.grid.merges if first <= one.top <= last]
    return {
        (row, one.left): one.top
        for one in inside
        for row in range(one.top + 1, min(one.bottom, one.top + len(table.body)) + 1)
    }


def _headings(table: Table) -> tuple[str, ...]:
    return tuple(folded(one.heading) for one in table.columns if one.heading)


def _core(table: Table) -> set[str]:
    return {one.role for one in table.columns if one.sample} & {*_TEXTS, *RATINGS}


def is_whole(table: Table) -> bool:
    rated = (one for one in table.columns if one.role in RATINGS and one.sample)
    first_set = [one for one in rated if not meaning_of(one.heading).weight("improved")]
    return levels_in(table) > 1 and len(first_set) > 1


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
    return is_alike and not _pairs(first, other, by_text=True)


def repeats(tables: Sequence[Table], other: Table) -> bool:
    """A summary may reword the failures that it lists again, but keeps their ids and ratings."""
    if _headings(tables[0]) == _headings(other):
        return len(tables) < _MOST_SEARCHED and _lists_again(tables, other)
    rated = [name for name in RATINGS if name in other.by_role and name in tables[0].by_role]

    def lines(table: Table) -> set[Key]:
        if _is_summary(other) and len(rated) == len(RATINGS) and not _id_columns(other):
            return set(_keys(table, [*map(table.first, rated)]))
        return {
            key
            for column in (_id_columns(table)[:1] if len(rated) > 1 else ())
            for key in _keys(table, [column, *map(table.first, rated)])
        }

    own = lines(other)
    return 2 * len(own & set().union(*map(lines, tables))) > len(own)


def _lists_again(tables: Sequence[Table], other: Table) -> bool:
    """Sorted or rated anew. Without ids, two like parts may well have the same failures."""
    lettered = {one.index for one in other.columns if any(map(str.isalpha, one.sample))}
    ids = [one for one in _id_columns(other) if one in lettered]

    def lines(table: Table) -> set[Key]:
        return set(_keys(table, [ids[0], *map(table.first, LEVELS)]))

    is_id = ids and ids[0] not in map(other.first, LEVELS)
    return bool(is_id) and lines(other) <= set().union(*map(lines, tables))


def without_excerpts(tables: Sequence[Table]) -> list[Table]:
    """A table of the worst failures may copy their rows, under the same header."""

    def lines(table: Table) -> set[Key]:
        return set(_keys(table, [table.first(name) for name in (*_TEXTS, *RATINGS)]))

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
    return _joined(headers, list(columns.values()), lines)


def _keys(table: Table, columns: Sequence[int | None]) -> list[Key]:
    """A blank cell has the key of the row above."""
    keys, last = [], ("",) * len(columns)
    for row in table.body:
        cells = (folded(table.grid.cell(row, column)) for column in columns)
        keys.append(last := tuple(text or above for text, above in zip(cells, last, strict=True)))
    return keys


def _reworded(keys: list[Key], known: set[Key]) -> list[Key]:
    """A later table may shorten a text. It counts as the one unclaimed text that it is close to."""
    strays, free = set(keys) - known, {key: " ".join(key) for key in sorted(known - set(keys))}
    if len(strays) * len(free) > _MOST_COMPARED:
        return keys
    matches = {}
    for key in strays:
        close = process.extract(" ".join(key), free, scorer=fuzz.token_set_ratio, score_cutoff=85)
        if len(close) == 1:
            matches[key] = close[0][2]
    claims = Counter(matches.values())
    return [matches[key] if claims[matches.get(key, ())] == 1 else key for key in keys]


def _id_columns(table: Table) -> list[int]:
    def is_id(column: Column) -> bool:
        meaning = meaning_of(column.heading)
        is_short = 0 < len(column.sample) < 24 and any(map(str.isdigit, column.sample))
        is_named = meaning.weight("id") or meaning.weight("number") or column.heading == "#"
        return (
            is_short
            and (bool(is_named) or not column.sample.isdigit())
            and " " not in column.sample
        )

    return [one.index for one in table.columns if one.role not in _NUMBERS and is_id(one)][:4]


def _pairs(
    main: Table, step: Table, *, by_text: bool = False
) -> tuple[list[Key], list[Key], set[int | None]] | None:
    """Each table's keys, and the step's columns that hold them, if most of the step's rows match.

    Rows that are merely numbered alike match only if neither table names the failures otherwise.
    """
    options: list[tuple[list[int | None], list[int | None]]] = [
        ([main.first(name) for name in names], [step.first(name) for name in names])
        for names in (("mode", "cause"), ("mode",), ("cause",))
        if all(name in main.by_role and name in step.by_role for name in names)
    ]
    samples, of_texts = {one.index: one.sample for one in step.columns}, list(options)
    for theirs in () if by_text else _id_columns(step):
        is_ranking = samples[theirs].isdigit() and bool(step.by_role.keys() & set(_TEXTS))
        options += [([mine], [theirs]) for mine in _id_columns(main) if not is_ranking]
    best, best_score = None, (0.5, 0)
    for mine, theirs_ in options:
        ours, its = _keys(main, mine), _keys(step, theirs_)
        known = {key for key in ours if any(key)}
        if not by_text and (mine, theirs_) in of_texts:
            its = _reworded(its, known)
        score = sum(key in known for key in its) / max(len(its), 1), len(known)
        if score > best_score:
            best, best_score = (ours, its, set(theirs_)), score
    return best


def _new_columns(main: Table, step: Table, differs: Callable[[Column], bool]) -> list[Column]:
    """Ratings that come again, changed and beside measures, are the improved state."""
    present = {one.role for one in main.columns if one.sample}
    headings = {folded(one.heading) for one in main.columns}
    rated = [one for one in step.columns if one.role in RATINGS and one.role in present]
    is_after = len(rated) > 1 and "measure" in step.by_role and any(map(differs, rated))
    found = []
    for column in step.columns:
        role = column.role
        if role in _NUMBERS and (is_after or meaning_of(column.heading).weight("improved")):
            role = f"new_{role}"
        if (
            role in _TEXTS
            and "measure" in step.by_role
            and not is_strong(meaning_of(column.heading), role)
        ):
            role = COMMENT  # beside measures, “Reason” and “Impact” are theirs
        is_new = folded(column.heading) not in headings if role == COMMENT else role not in present
        if role == "measure" and not is_new:
            is_new = differs(column)
        if column.sample and role != SKIP and is_new:
            found.append(replace(column, role=role))
    return found


def _is_ranking(main: Table, step: Table) -> bool:
    return "rpn" in step.by_role and main.by_role.keys() >= set(RATINGS)


def with_step(main: Table, step: Table) -> Table | None:
    """None unless the step is about the same failures, and adds something to them."""
    if not step.body or (pairs := _pairs(main, step)) is None:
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
        new = [replace(one, role=COMMENT) if one.role in _TEXTS else one for one in new]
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
    table = _joined(headers, columns, lines, doubts)
    return replace(table, unmatched=(*main.unmatched, *(step.grid.text_of(row) for row in strays)))


def levels_in(table: Table) -> int:
    return len({one.role for one in table.columns if one.sample} & set(LEVELS[2:]))
