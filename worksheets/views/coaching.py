"""Views of the checklist with the coach's marks, and of the library of components."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from fmea_common.language import known_language
from fmea_common.web import LoggedInRequest
from worksheets.access import sheet_for
from worksheets.analysis.checklist import checklist
from worksheets.assignment_rules import checklist_settings, is_edited_since
from worksheets.coach.library import Component, TypicalMode, components_in
from worksheets.coach.rules import findings, placeholder_share
from worksheets.collaboration import dismissals
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.document import Document
from worksheets.domain.rows import Row, rows_of
from worksheets.library_use import components_for
from worksheets.models import Sheet
from worksheets.storage import load_document

MARKS_LISTED = 200
QUESTIONS = {
    "none": _("Could it stop working altogether?"),
    "degree": _("Could it do too little, or too much?"),
    "intermittent": _("Could it work only now and then?"),
    "unwanted": _("Could it act when it is not wanted?"),
}


class DismissalForm(forms.Form):
    key = forms.RegexField(r"\A[0-9a-f]{16}\Z")


def coach_context(
    document: Document, rows: Sequence[Row], sheet: Sheet | None = None
) -> dict[str, Any]:
    """Placeholders are counted even where their marks are hidden or switched off."""
    found = findings(document, rows)
    placeholders, texts = placeholder_share(document, found)
    marks = dismissals.open_findings(sheet, found) if sheet else found
    return {
        "marks": [(one, dismissals.key_of(one)) for one in marks[:MARKS_LISTED]],
        "mark_count": len(marks),
        "hidden_count": len(found) - len(marks) if sheet and sheet.shows_marks else 0,
        "placeholders": placeholders,
        "text_count": texts,
    }


def checklist_fragment(request: LoggedInRequest, sheet: Sheet) -> HttpResponse:
    document = load_document(sheet)
    rows = rows_of(document)
    checks = checklist(document, rows, checklist_settings(sheet))
    context = {"sheet": sheet, "checks": checks, "passed": sum(one.passed for one in checks)}
    context["is_unsent"] = is_edited_since(sheet, sheet.handed_in_revision)
    return render(
        request, "worksheets/checklist.html", context | coach_context(document, rows, sheet)
    )


@require_POST
def marks(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """Hide the mark with this `key`, or with `again` show all that were hidden."""
    sheet, form = sheet_for(request.user, sheet_id, EDITORS), DismissalForm(request.POST)
    if "again" in request.POST:
        dismissals.show_again(sheet=sheet)
    elif form.is_valid():
        dismissals.dismiss(sheet=sheet, key=form.cleaned_data["key"])
    return checklist_fragment(request, sheet)


def _by_question(component: Component | None) -> Sequence[tuple[object, list[TypicalMode]]]:
    modes = component.modes if component else ()
    groups = [
        (question, [mode for mode in modes if mode.kind == kind])
        for kind, question in (QUESTIONS | {"": _("From your course")}).items()
    ]
    return groups if groups[-1][1] else groups[:-1]


@require_safe
def suggestions(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """For the `component` that was chosen, or else the one that `part` or `function` names."""
    sheet, asked = sheet_for(request.user, sheet_id, EDITORS), request.GET
    if not sheet.offers_library:
        raise PermissionDenied
    offered = components_for(known_language(get_language()), sheet=sheet)
    if "component" in asked:
        named = [one for one in offered if one.key == asked["component"]]
    else:
        texts = (asked.get(name, "") for name in ("part", "function"))
        named = [one for text in texts for one in components_in(text, offered)]
    component = next(iter(named), None)
    context = {
        "sheet": sheet,
        "offered": offered,
        "component": component,
        "groups": _by_question(component),
    }
    return render(request, "worksheets/editor/suggestions.html", context)


@require_safe
def library(request: LoggedInRequest) -> HttpResponse:
    offered = components_for(known_language(get_language()), user=request.user)
    component = next((one for one in offered if one.key == request.GET.get("component")), None)
    context = {"offered": offered, "component": component, "groups": _by_question(component)}
    return render(request, "worksheets/library.html", context)
