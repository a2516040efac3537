"""Read our own workbook without loss: the hidden copy, with every visible change applied."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.language import Language, known_language
from fmea_common.validation import validate
from scales.scale_set import ScaleSet
from worksheets.analysis.overview import ranked_measures
from worksheets.domain.document import Document
from worksheets.domain.headings import follow_up_headings, measure_headings, notes_heading
from worksheets.domain.rows import lines_of, rows_of
from worksheets.exports.byline import full_title
from worksheets.exports.hidden_copy import (
    ID_HEADING,
    MARK,
    MEASURE_IDS,
    PROCESS_IDS,
    line_key,
    unpacked,
)
from worksheets.imports.grid import Grid
from worksheets.imports.own_workbook.first_sheet import OwnTree, same_text
from worksheets.imports.own_workbook.process_and_measures import (
    MeasuresSheet,
    out_of_step,
    take_controls,
    take_notes,
)
from worksheets.imports.own_workbook.texts_and_scales import essays_in, scales_in
from worksheets.imports.readers.json_file import parse_document, parse_json
from worksheets.imports.tables.table import ID, Table


def ids_heading(table: Table) -> str:
    return next((one.heading for one in table.columns if one.role == ID), "")


def is_companion(table: Table) -> bool:
    """Our further worksheets are no FMEAs of their own."""
    return ids_heading(table) in (PROCESS_IDS, MEASURE_IDS)


@dataclass
class OwnWorkbook:
    grids: Sequence[Grid]
    tables: Sequence[Table]
    document: Document  # as it was exported
    language: Language

    def scales(self, warnings: list[str]) -> ScaleSet:
        with translation.override(self.language):
            changed = scales_in(self.grids, self.document.scales)
        try:
            return validate(ScaleSet, changed[1]) if changed else self.document.scales
        except Refusal as refusal:
            message = _("The changes on the worksheet %(name)s were not imported: %(reason)s")
            warnings.append(
                message % {"name": changed and changed[0].name, "reason": refusal.brief}
            )
            return self.document.scales

    def tree(self, table: Table, warnings: list[str]) -> OwnTree:
        origins = {line_key(line): line for line in lines_of(rows_of(self.document))}
        return OwnTree(table, warnings, origins=origins)

    def complete(self, tree: OwnTree, title: str, top: int) -> dict[str, Any]:
        """Takes in the other worksheets, and returns the sheet's own fields."""
        rows = rows_of(self.document)
        process = next((one for one in self.tables if ids_heading(one) == PROCESS_IDS), None)
        if process and take_controls(tree, process, rows, top):
            tree.warnings.append(out_of_step(tree, process.grid))
        if process:
            with translation.override(self.language):
                heading = notes_heading()
            take_notes(tree, process, rows, heading)
        measures = self._measures_sheet(tree, top)
        listed = {str(one.measure.id): one.measure for one in ranked_measures(rows)}
        if measures and measures.take(listed):
            tree.warnings.append(out_of_step(tree, measures.grid))
        names = ("title", "language", "explanation", "rpn_comment", "authors", "date")
        fields = {name: getattr(self.document, name) for name in names}
        with translation.override(self.language):
            # The reader takes “FMEA: ” off, also where it is the start of the title itself.
            exported = self.document.shown_title, full_title(self.document).removeprefix("FMEA: ")
            if title and not any(same_text(title, one) for one in exported):
                fields["title"] = title
            return fields | essays_in(self.grids, self.document)

    def _measures_sheet(self, tree: OwnTree, top: int) -> MeasuresSheet | None:
        with translation.override(self.language):
            headings = measure_headings() | follow_up_headings()
        names = {heading: name for name, heading in headings.items()}
        names[MEASURE_IDS] = "id"
        for grid in self.grids:
            rows = sorted(grid.rows)
            for place, row in enumerate(rows[:20]):
                if MEASURE_IDS in grid.rows[row]:
                    columns = {names[text]: at for at, text in grid.filled(row) if text in names}
                    return MeasuresSheet(tree, grid, columns, rows[place + 1 :], top)
        return None


def hidden_copy_in(grids: Sequence[Grid]) -> tuple[Document, Language] | None:
    """The document as it was exported, and the language of the headings."""
    copy = next((grid for grid in grids if grid.cell(0, 0) == MARK), Grid("", {}))
    try:
        content = unpacked(copy.cell(row, 0) for row in sorted(copy.rows)[2:])
        return parse_document(parse_json(content)), known_language(copy.cell(1, 0))
    except (ValueError, Refusal):
        return None


def own_workbook(
    grids: Sequence[Grid], tables: Sequence[Table], table: Table, warnings: list[str]
) -> OwnWorkbook | None:
    if ids_heading(table) != ID_HEADING or not table.grid.name:
        return None
    copy = hidden_copy_in(grids)
    if copy is None:
        message = _(
            "The workbook’s hidden data is missing or damaged, so only the "
            "worksheet %(name)s was read."
        )
        warnings.append(message % {"name": table.grid.name})
        return None
    return OwnWorkbook(grids, tables, *copy)
