"""Released import paths of modules that have moved. Each still gives the very same module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "classroom.api_schemas": "classroom.api.schemas",
    "classroom.bundles": "classroom.submissions.class_zip",
    "classroom.exercise_form": "classroom.forms.exercise_assignment",
    "classroom.file_matching": "classroom.submissions.file_matching",
    "classroom.gradebook": "classroom.grades.gradebook",
    "classroom.grading": "classroom.grades.grading",
    "classroom.handed_files": "classroom.submissions.downloads",
    "classroom.handing_in": "classroom.submissions.handing_in",
    "classroom.insight": "classroom.submissions.class_summary",
    "classroom.intake": "classroom.submissions.uploads",
    "classroom.lateness": "classroom.submissions.lateness",
    "classroom.leaving": "classroom.account_deletion",
    "classroom.passwords": "classroom.password_links",
    "classroom.points": "classroom.grades.points",
    "classroom.rubric": "classroom.grades.rubric",
    "classroom.sheet_form": "classroom.forms.sheet_assignment",
    "classroom.similarity": "classroom.submissions.similarity",
    "classroom.standings": "classroom.grades.student_status",
    "classroom.views.intake": "classroom.views.file_hand_ins",
    "classroom.views.outputs": "classroom.views.exports",
    "classroom.views.reading": "classroom.views.submission_context",
    "fmea_site.accounts.leaving": "fmea_site.accounts.account_deletion",
    "fmea_site.accounts.login": "fmea_site.accounts.login_form",
    "fmea_site.accounts.own_data": "fmea_site.accounts.data_export",
    "fmea_site.accounts.passwords": "fmea_site.accounts.hashers",
    "fmea_site.accounts.resetting": "fmea_site.accounts.password_reset",
    "fmea_site.accounts.sign_on": "fmea_site.accounts.single_sign_on",
    "fmea_site.backups.verbs": "fmea_site.backups.services",
    "fmea_site.demo_course": "fmea_site.demo.course",
    "fmea_site.errors": "fmea_site.error_pages",
    "fmea_site.locations": "fmea_site.paths",
    "reliability.actions": "reliability.editor_actions",
    "reliability.answers": "reliability.exercise.answers",
    "reliability.diagram": "reliability.domain.diagram",
    "reliability.drawing.scenes": "reliability.drawing.pictures",
    "reliability.exercises": "reliability.exercise.generator",
    "reliability.files": "reliability.formats.downloads",
    "reliability.jobs": "reliability.time_limit",
    "reliability.json_file": "reliability.formats.json_file",
    "reliability.links": "reliability.sheet_links",
    "reliability.marking": "reliability.exercise.marking",
    "reliability.notation": "reliability.domain.notation",
    "reliability.open_psa": "reliability.formats.open_psa",
    "reliability.rearranging": "reliability.domain.rearranging",
    "reliability.reduction": "reliability.working.reduction",
    "reliability.report": "reliability.formats.pdf",
    "reliability.solution": "reliability.working.solution",
    "reliability.solver.decisions": "reliability.solver.decision_diagrams",
    "reliability.solver.logic": "reliability.solver.fault_tree",
    "reliability.structure": "reliability.domain.structure",
    "reliability.unknown": "reliability.working.unknown",
    "reliability.values": "reliability.domain.values",
    "scales.errors": "fmea_common.errors",
    "scales.lanes": "fmea_common.concurrency",
    "scales.language": "fmea_common.language",
    "scales.limits": "fmea_common.rate_limits",
    "scales.plain_sql": "fmea_common.plain_sql",
    "scales.processes": "fmea_common.processes",
    "scales.validation": "fmea_common.validation",
    "scales.web": "fmea_common.web",
    "worksheets.advice": "worksheets.analysis.advice",
    "worksheets.assessment": "worksheets.domain.assessment",
    "worksheets.charts": "worksheets.analysis.charts",
    "worksheets.checklist": "worksheets.analysis.checklist",
    "worksheets.commenting": "worksheets.collaboration.comments",
    "worksheets.differences": "worksheets.analysis.differences",
    "worksheets.document": "worksheets.domain.document",
    "worksheets.editing": "worksheets.edits.apply",
    "worksheets.exports.excel_parts": "worksheets.exports.excel_common",
    "worksheets.exports.saving": "fmea_common.atomic_write",
    "worksheets.exports.typesetter": "worksheets.exports.typst_process",
    "worksheets.headings": "worksheets.domain.headings",
    "worksheets.hierarchy": "worksheets.domain.hierarchy",
    "worksheets.history": "worksheets.edits.history",
    "worksheets.importing": "worksheets.uploads",
    "worksheets.imports.block": "worksheets.imports.pasted_cells",
    "worksheets.imports.columns": "worksheets.imports.tables.columns",
    "worksheets.imports.decoding": "worksheets.imports.readers.decoding",
    "worksheets.imports.evidence": "worksheets.imports.tables.column_evidence",
    "worksheets.imports.footer": "worksheets.imports.tables.footer",
    "worksheets.imports.header": "worksheets.imports.tables.header",
    "worksheets.imports.json_file": "worksheets.imports.readers.json_file",
    "worksheets.imports.kinds": "worksheets.imports.readers.file_types",
    "worksheets.imports.own.first_sheet": "worksheets.imports.own_workbook.first_sheet",
    "worksheets.imports.own.other_pages": "worksheets.imports.own_workbook.texts_and_scales",
    "worksheets.imports.own.other_tables": "worksheets.imports.own_workbook.process_and_measures",
    "worksheets.imports.own.workbook": "worksheets.imports.own_workbook.workbook",
    "worksheets.imports.rating_columns": "worksheets.imports.tables.rating_columns",
    "worksheets.imports.surroundings": "worksheets.imports.tables.metadata",
    "worksheets.imports.table": "worksheets.imports.tables.table",
    "worksheets.imports.text_file": "worksheets.imports.readers.text_file",
    "worksheets.imports.vocabulary": "worksheets.imports.tables.vocabulary",
    "worksheets.imports.workbook_process": "worksheets.imports.readers.workbook_process",
    "worksheets.imports.workbook_xml": "worksheets.imports.readers.workbook_xml",
    "worksheets.imports.workbooks": "worksheets.imports.readers.workbooks",
    "worksheets.jobs": "worksheets.exports.time_limit",
    "worksheets.merging": "worksheets.domain.merging",
    "worksheets.overview": "worksheets.analysis.overview",
    "worksheets.presence": "worksheets.collaboration.presence",
    "worksheets.rated_causes": "worksheets.edits.rated_causes",
    "worksheets.rescaling": "worksheets.domain.rescaling",
    "worksheets.roles": "worksheets.collaboration.roles",
    "worksheets.rows": "worksheets.domain.rows",
    "worksheets.sharing": "worksheets.collaboration.sharing",
    "worksheets.steps": "worksheets.domain.steps",
    "worksheets.summaries": "worksheets.risk_summaries",
    "worksheets.svg": "fmea_common.svg",
    "worksheets.terms": "worksheets.assignment_rules",
    "worksheets.undoing": "worksheets.edits.undo",
    "worksheets.updates": "worksheets.edits.updates",
    "worksheets.versions": "worksheets.edits.versions",
    "worksheets.views.files": "worksheets.views.downloads",
    "worksheets.views.insight": "worksheets.views.analysis",
    "worksheets.views.live": "worksheets.views.editor_sync",
    "worksheets.views.start": "worksheets.views.sheet_list",
    "worksheets.writer": "worksheets.edits.writer",
}
# Packages that are gone, but whose modules are in the table.
REMOVED_PACKAGES = {"worksheets.imports.own"}


class MovedModuleFinder:
    """Python's finder and loader for the old names. Nothing is imported until it is asked for."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in REMOVED_PACKAGES:
            return ModuleSpec(name, None, is_package=True)
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns what is in sys.modules afterwards, so the real module is left untouched.
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


# First, so that a file left over from an older installation cannot win.
sys.meta_path.insert(0, MovedModuleFinder())
