"""Convert grids into a document. The pages, the API and the commands all import through this."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from uuid import UUID

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal, abridged
from fmea_common.validation import clean_text, excerpt, validate
from scales.draft import rescaled
from scales.scale_set import ScaleSet, built_in
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import ROW_LIMIT, Document
from worksheets.exports.hidden_copy import ID_HEADING
from worksheets.imports.column_warnings import column_warnings
from worksheets.imports.column_warnings import unused_columns as unused_columns  # as released
from worksheets.imports.grid import Grid
from worksheets.imports.layouts import plain_lines
from worksheets.imports.lines import Line, LineReader, no_row
from worksheets.imports.own_workbook.first_sheet import OwnTree
from worksheets.imports.own_workbook.long_texts import with_whole_texts
from worksheets.imports.own_workbook.workbook import is_companion, own_workbook
from worksheets.imports.prose import Prose, prose_of
from worksheets.imports.rating_words import with_worded_ratings
from worksheets.imports.readers.json_file import too_many_rows
from worksheets.imports.readers.reports import Report
from worksheets.imports.remarks import grouped
from worksheets.imports.tables import metadata
from worksheets.imports.tables.analyses import analyses_in, fullness
from worksheets.imports.tables.cards import upright
from worksheets.imports.tables.header import find_table
from worksheets.imports.tables.listed_cards import with_listed_cards
from worksheets.imports.tables.packed_ratings import with_ratings_apart
from worksheets.imports.tables.table import Column, Table
from worksheets.imports.tables.titled_modes import with_titled_mode
from worksheets.imports.tree import Tree
from worksheets.imports.values import number_in

MOST_WARNINGS, MOST_WORKSHEETS = 500, 100
MOST_REPORT_TABLES = 1000
_ENOUGH_TO_TELL_THE_SCALE = 30  # ratings
_LONGEST_NOTES = 50_000


@dataclass(frozen=True)
class Choices:
    """Where the user overrules what would be read."""

    worksheet: str | None = None
    roles: Mapping[int, str] = field(default_factory=dict)  # by column
    scales: ScaleSet | None = None
    with_prose: bool = True  # a report's text becomes the explanation and the comment


@dataclass(frozen=True)
class Reading:
    document: Document
    warnings: Sequence[str] = ()
    wrong_rpns: int = 0
    worksheet: str = ""
    worksheets: Sequence[str] = ()  # all that hold an FMEA
    unread: Sequence[str] = ()  # the other worksheets that hold anything
    columns: Sequence[Column] = ()
    comments: Mapping[UUID, str] = field(default_factory=dict)  # what a row's notes cannot hold
    notes: str = ""  # the text above, between and under the rows
    every_warning: Sequence[str] = ()  # with none grouped
    prose: Prose = field(default_factory=Prose)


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
    return _read(grids, choices)


def read_markdown(report: Report, choices: Choices) -> Reading:
    """Its failures may be listed as text. In Word, such text explains a table. Raises Refusal."""
    try:
        return read_tables_of(report, choices)
    except Refusal:
        listed = with_listed_cards(report)
        if len(listed.grids) == len(report.grids) or analyses_in(report.grids[:MOST_REPORT_TABLES]):
            raise
    return read_tables_of(listed, choices)


def read_tables_of(report: Report, choices: Choices) -> Reading:
    """Raises Refusal."""
    if not report.grids:
        raise Refusal(_("This document has no table."))
    if len(report.grids) > MOST_REPORT_TABLES:
        message = _("A document can have at most %(limit)d tables.")
        raise Refusal(message % {"limit": MOST_REPORT_TABLES})
    grids = [with_titled_mode(upright(one)) for one in report.grids]
    reading, prose = _read(grids, choices), prose_of(report)
    document = reading.document.model_copy(update={"title": prose.title or reading.document.title})
    return with_prose(replace(reading, document=document), prose, choices)


def with_prose(reading: Reading, prose: Prose, choices: Choices) -> Reading:
    if not choices.with_prose:
        return replace(reading, prose=prose)
    warnings = [_("The text is too long for the explanation. Its rest is kept as a comment.")]
    return replace(
        reading,
        document=prose.added_to(reading.document),
        prose=prose,
        notes=f"{prose.rest}\n{reading.notes}".strip(),
        warnings=[*reading.warnings, *warnings * bool(prose.rest)],
    )


def _is_our_export(grids: Sequence[Grid]) -> bool:
    """Every row of it is a row, whatever it looks like."""
    tops = (grid.rows[row] for grid in grids for row in sorted(grid.rows)[:20])
    return any(
        any(cell.startswith(ID_HEADING) for cell in cells) or metadata.is_own_csv_header(cells)
        for cells in tops
    )


def _read(grids: Sequence[Grid], choices: Choices) -> Reading:
    grids, left_out = with_whole_texts(grids)
    is_export = _is_our_export(grids)
    grids = grids if is_export else [*map(with_ratings_apart, grids)]
    tables = list(filter(None, map(find_table, grids))) if is_export else analyses_in(grids)
    table, others = _chosen(grids, tables, choices.worksheet, is_export=is_export)
    warnings = [*table.origin.doubts, *left_out]
    if choices.worksheet is None and others:
        warnings.append(_about_others(table, others))
    csv_roles = metadata.own_csv_roles(table) if is_export else None
    own = own_workbook(grids, tables, table, warnings)
    is_ours = bool(own or csv_roles)
    on_scales: list[str] = []
    scales = choices.scales or (own.scales(on_scales) if own else _scales_of(table, on_scales))
    table = table if is_ours else with_worded_ratings(table, scales)
    table = table.with_roles({**(csv_roles or {}), **choices.roles})
    warnings += [*column_warnings(table), *on_scales]

    has_notes = is_export and not is_ours
    reader = LineReader(table, scales.top, warnings, is_ours, has_notes, scales=scales)
    tree = own.tree(table, warnings) if own else Tree(table, warnings, not csv_roles)
    grow(tree, reader.lines() if is_export else plain_lines(reader))
    parts = table.parts or (table,)
    fields = {"title": metadata.title_of(parts[0]), "language": metadata.language_of(table)}
    if own and isinstance(tree, OwnTree):
        fields = own.complete(tree, fields["title"], scales.top)
    elif not tree.rows:
        warnings.append(
            table.grid.at_row(table.header.start, _("There are no rows under this header."))
        )
    overflow = tree.place_notes()
    around = [] if own else _text_around(table, others, warnings)[bool(fields["title"]) :]
    read = {id(part.grid) for one in (table, *others) for part in one.parts or [one]}
    unread = [] if own else [one for one in grids if one.rows and id(one) not in read]
    return Reading(
        validate(Document, tree.root | fields | {"scales": scales}, top=scales.top),
        grouped(warnings)[:MOST_WARNINGS],
        tree.wrong_rpns,
        _name_of(table, tables),
        [_name_of(one, tables) for one in _in_file_order([table, *others], grids)],
        [one.name for one in unread],
        table.columns,
        overflow,
        _notes([*around, *reader.notes, *table.unmatched], unread),
        abridged([str.__str__(one) for one in warnings], MOST_WARNINGS),
    )


def grow(tree: Tree, lines: Iterator[Line]) -> None:
    for line in lines:
        tree.add(line)
        if tree.rows > ROW_LIMIT:
            raise Refusal(too_many_rows())


def _notes(texts: Sequence[str], unread: Sequence[Grid]) -> str:
    """A report's other tables are part of its text. A workbook's other worksheets are not."""
    tables = (one for one in unread if one.kind in ("table", "markdown"))
    lines = [*texts, *(one.text_of(row) for one in tables for row in sorted(one.rows))]
    text = "\n".join(lines).strip()[:_LONGEST_NOTES]
    return clean_text(text, 3 * len(text))


def _text_around(table: Table, others: Sequence[Table], warnings: list[str]) -> list[str]:
    """Whatever else stands on its worksheets. What stood among or under its rows is warned of."""
    parts, texts = table.parts or (table,), []
    every = [*parts, *(part for one in others for part in one.parts or [one])]
    for grid in {id(one.grid): one.grid for one in parts}.values():
        own = [one for one in every if one.grid is grid]
        used = {row for one in own for row in (*one.header, *one.body)}
        aside = {row for one in parts if one.grid is grid for row in one.aside}
        start = min(one.header.start for one in own)
        end = min((one.end for one in own if one.end is not None), default=None)
        for row in sorted(grid.rows.keys() - used):
            is_later = end is not None and row >= end
            text = grid.text_of(row)
            if (row < start and not text.lower().startswith("sep=")) or row in aside or is_later:
                texts.append(text)
            if row in aside or row == end:
                warnings.append(grid.at_row(row, no_row(text)))
    return texts


def _in_file_order(tables: Sequence[Table], grids: Sequence[Grid]) -> list[Table]:
    places = {id(grid): at for at, grid in enumerate(grids)}
    return sorted(tables, key=lambda one: (places[id(one.origin)], one.first_row))


def _name_of(table: Table, tables: Sequence[Table]) -> str:
    """Its worksheet's. A second analysis on one worksheet adds its row."""
    first = next((one for one in tables if one.origin is table.origin), table)
    if first.first_row == table.first_row:
        return table.origin.name
    row = _("row %(number)d") % {"number": table.first_row + 1}
    return f"{table.origin.name} ({row})".strip()


def _about_others(table: Table, others: Sequence[Table]) -> str:
    names = [_name_of(one, [table, *others]).strip() for one in (table, *others)]
    message = _(
        "The worksheet %(name)s was read. These worksheets also contain an FMEA: %(others)s."
    )
    if table.origin.kind != "sheet":
        message = _(
            "These tables also hold an FMEA, with other columns, and were not read: %(others)s."
        )
    return message % {"name": names[0], "others": ", ".join(names[1:])}


def _chosen(
    grids: Sequence[Grid], tables: Sequence[Table], name: str | None, *, is_export: bool
) -> tuple[Table, list[Table]]:
    """The table to read, and the others that are filled in."""
    main = [one for one in tables if not is_companion(one)] or list(tables)
    if is_export and len(main) > 1:
        filled = [one for one in main if any(fullness(one))] or main[:1]
        main = sorted(filled, key=lambda one: (not one.grid.hidden, fullness(one)), reverse=True)
    found = main
    if name is not None and (exact := [one for one in tables if _name_of(one, tables) == name]):
        found = exact
    elif name is not None and grids[0].name:
        named = [one for one in grids if one.name == name]
        named = named or [one for one in grids if one.name.strip().lower() == name.strip().lower()]
        if not named:
            listed = ", ".join(grid.name.strip() for grid in grids if not grid.hidden)
            message = _("There is no worksheet “%(name)s”. The file has: %(names)s.")
            raise Refusal(message % {"name": excerpt(name), "names": listed})
        found = [one for one in tables if one.origin is named[0]] or analyses_in(named[:1])
    if not found:
        raise Refusal(
            _(
                "No FMEA table was found. It needs a header row with columns such as failure mode, "
                "effect, cause, severity, occurrence and detection."
            )
        )
    return found[0], [one for one in main if one is not found[0]]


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
