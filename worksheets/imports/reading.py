"""Convert grids into a document. The pages, the API and the commands all import through this."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from uuid import UUID

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal, abridged
from fmea_common.validation import clean_text, excerpt, validate
from scales.draft import rescaled
from scales.scale_set import ScaleSet, built_in, rating_name
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import ROW_LIMIT, Document
from worksheets.imports.grid import Grid
from worksheets.imports.lines import Line, LineReader
from worksheets.imports.own_workbook.first_sheet import OwnTree
from worksheets.imports.own_workbook.long_texts import with_whole_texts
from worksheets.imports.own_workbook.workbook import is_companion, own_workbook
from worksheets.imports.readers.json_file import too_many_rows
from worksheets.imports.tables import metadata
from worksheets.imports.tables.header import find_table
from worksheets.imports.tables.table import COMMENT, Column, Table
from worksheets.imports.tree import Tree
from worksheets.imports.values import number_in

MOST_WARNINGS, MOST_WORKSHEETS = 500, 100
_ENOUGH_TO_TELL_THE_SCALE = 30  # ratings


@dataclass(frozen=True)
class Choices:
    """Where the user overrules what would be read."""

    worksheet: str | None = None
    roles: Mapping[int, str] = field(default_factory=dict)  # by column
    scales: ScaleSet | None = None


@dataclass(frozen=True)
class Reading:
    document: Document
    warnings: Sequence[str] = ()
    wrong_rpns: int = 0
    worksheet: str = ""
    worksheets: Sequence[str] = ()  # all that hold an FMEA
    unread: Sequence[str] = ()  # the other worksheets that hold anything
    columns: Sequence[Column] = ()
    comments: Mapping[UUID, str] = field(default_factory=dict)  # by the last node of their row
    notes: str = ""  # the text above and under the table


def scales_up_to(top: int) -> ScaleSet:
    classroom = built_in("classroom")
    if top == classroom.top:
        return classroom
    return validate(ScaleSet, rescaled(classroom, top) | {"name": f"1–{top}"})


def read_grids(grids: Sequence[Grid], choices: Choices) -> Reading:
    """Raises Refusal."""
    if not any(grid.rows for grid in grids):
        raise Refusal(_("The file is empty."))
    if len(grids) > MOST_WORKSHEETS:
        raise Refusal(
            _("A workbook can have at most %(limit)d worksheets.") % {"limit": MOST_WORKSHEETS}
        )
    grids, left_out = with_whole_texts(grids)
    tables = [table for grid in grids if (table := find_table(grid))]
    table, others = _chosen(grids, tables, choices.worksheet)
    warnings = [*table.grid.doubts, *left_out]
    if choices.worksheet is None and others:
        message = _(
            "The worksheet %(name)s was read. These worksheets also contain an FMEA: %(others)s."
        )
        warnings.append(message % {"name": table.grid.name, "others": _names(others)})
    csv_roles = metadata.own_csv_roles(table)
    table = table.with_roles({**(csv_roles or {}), **choices.roles})
    own = own_workbook(grids, tables, table, warnings)
    warnings += _column_warnings(table)
    scales = choices.scales or (own.scales(warnings) if own else _scales_of(table, warnings))

    is_ours = bool(own or csv_roles)
    reader = LineReader(table, scales.top, warnings, literal=is_ours, has_notes=not is_ours)
    tree = own.tree(table, warnings) if own else Tree(table, warnings, not csv_roles)
    grow(tree, reader.lines())
    fields = {"title": metadata.title_of(table), "language": metadata.language_of(table)}
    if own and isinstance(tree, OwnTree):
        fields = own.complete(tree, fields["title"], scales.top)
    elif not tree.rows:
        warnings.append(
            table.grid.at_row(table.header.start, _("There are no rows under this header."))
        )
    above = [] if own else metadata.title_block(table)[bool(fields["title"]) :]
    read = [table.grid, *(one.grid for one in others)]
    return Reading(
        validate(Document, tree.root | fields | {"scales": scales}, top=scales.top),
        abridged(warnings, MOST_WARNINGS),
        tree.wrong_rpns,
        table.grid.name,
        [grid.name for grid in grids if any(grid is one for one in read)],
        []
        if own
        else [one.name for one in grids if one.rows and not any(one is grid for grid in read)],
        table.columns,
        dict(tree.comments),
        _printable("\n".join([*above, *reader.notes])),
    )


def grow(tree: Tree, lines: Iterator[Line]) -> None:
    for line in lines:
        tree.add(line)
        if tree.rows > ROW_LIMIT:
            raise Refusal(too_many_rows())


def _printable(text: str) -> str:
    return clean_text(text, 3 * len(text))


def _names(tables: Sequence[Table]) -> str:
    return ", ".join(one.grid.name.strip() for one in tables)


def _fullness(table: Table) -> tuple[int, int]:
    """Its rated rows, and then those with text. A blank template has only zeros."""

    def count(roles: Sequence[str], *, rated: bool) -> int:
        columns = [table.first(role) for role in roles]
        lines = ([table.grid.cell(row, column) for column in columns] for row in table.body)
        return sum(any(map(number_in if rated else bool, cells)) for cells in lines)

    texts = count(("mode", "effect", "cause"), rated=False)
    return max(texts, count(RATINGS, rated=True)) if texts else 0, count(RATINGS, rated=True)


def _chosen(
    grids: Sequence[Grid], tables: Sequence[Table], name: str | None
) -> tuple[Table, list[Table]]:
    """The table to read, and the others that are filled in."""
    main = [one for one in tables if not is_companion(one)] or list(tables)
    if len(main) > 1:
        filled = [one for one in main if any(_fullness(one))] or main[:1]
        main = sorted(filled, key=lambda one: (not one.grid.hidden, _fullness(one)), reverse=True)
    if name is not None and grids[0].name:
        named = [one for one in grids if one.name == name]
        named = named or [one for one in grids if one.name.strip().lower() == name.strip().lower()]
        if not named:
            listed = ", ".join(grid.name.strip() for grid in grids if not grid.hidden)
            message = _("There is no worksheet “%(name)s”. The file has: %(names)s.")
            raise Refusal(message % {"name": excerpt(name), "names": listed})
        tables = [one for one in tables if one.grid is named[0]]
    else:
        tables = main
    if not tables:
        raise Refusal(
            _(
                "No FMEA table was found. It needs a header row with columns such as failure mode, "
                "effect, cause, severity, occurrence and detection."
            )
        )
    return tables[0], [one for one in main if one is not tables[0]]


def unused_columns(table: Table) -> Iterator[str]:
    for column in table.columns:
        is_repeat = column.role in (*RATINGS, "rpn") and column.index != table.first(column.role)
        if column.sample and (column.role == COMMENT or is_repeat):
            message = _("“%(heading)s” is not used in the sheet.")
            name = excerpt(column.heading or column.sample, 60)
            yield table.grid.at_column(column.index, message % {"heading": name})


def _column_warnings(table: Table) -> Iterator[str]:
    grid = table.grid
    yield from table.doubts
    for column in table.columns:
        if column.doubt:
            yield grid.at_column(column.index, f"{column.label}: {column.doubt}")
    yield from unused_columns(table)
    for name in RATINGS:
        if name not in table.by_role:
            message = _("No column was found for %(rating)s, so there are no RPNs.")
            yield grid.at_row(table.header.start, message % {"rating": rating_name(name)})


def _scales_of(table: Table, warnings: list[str]) -> ScaleSet:
    """Only a heading can change the scale. Low ratings alone prove nothing."""
    scales = scales_up_to(metadata.stated_top(table) or 10)
    cells = (table.grid.cell(row, table.first(name)) for row in table.body for name in RATINGS)
    ratings = list(filter(None, map(number_in, cells)))
    if scales.top != 10:
        message = _(
            "The headings give a scale of 1 to %(top)d, so the risk bands were adjusted to it."
        )
        warnings.append(table.grid.at_row(table.header.start, message % {"top": scales.top}))
    elif len(ratings) >= _ENOUGH_TO_TELL_THE_SCALE and max(ratings) <= 5:
        warnings.append(_("No rating is above 5. If the scale ends at 5, choose other scales."))
    return scales
