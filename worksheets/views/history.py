"""Views of a sheet's history and earlier versions."""

from datetime import timedelta
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from fmea_common.errors import Refusal
from fmea_common.web import LoggedInRequest
from worksheets.access import sheet_for
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.headings import classroom_headings
from worksheets.domain.rows import lines_of, rows_of
from worksheets.domain.steps import Restore
from worksheets.edits import versions
from worksheets.edits.apply import apply_edit
from worksheets.edits.history import contributions, entries_of
from worksheets.models import Sheet

PAGE = 100


@require_safe
def history(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    if "at" in request.GET:
        try:
            # The form knows only minutes, and what was done during that minute belongs to it.
            moment = forms.DateTimeField().clean(request.GET["at"]) + timedelta(seconds=59.999)
            return redirect("worksheets:version", sheet.pk, versions.revision_at(sheet, moment))
        except (ValidationError, OverflowError):
            messages.error(request, _("Enter a date and a time."))
    changes = sheet.changes.select_related("author").reverse()
    only_deleted = "deleted" in request.GET
    if only_deleted:
        changes = changes.filter(action="delete")
    page = Paginator(changes, PAGE).get_page(request.GET.get("page"))
    context = {
        "sheet": sheet,
        "page": page,
        "entries": entries_of(page),
        "only_deleted": only_deleted,
        "contributions": contributions(sheet),
    }
    return render(request, "worksheets/history.html", context)


@require_safe
def cell_history(
    request: LoggedInRequest, sheet_id: UUID, node_id: UUID, field: str
) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    changes = sheet.changes.filter(node_id=node_id, field=field).select_related("author").reverse()
    context = {"sheet": sheet, "entries": entries_of(changes[:PAGE], fold=False)}
    return render(request, "worksheets/cell_history.html", context)


def _existing(sheet: Sheet, revision: int) -> int:
    if revision > sheet.revision:
        raise Http404
    return revision


@require_safe
def version(request: LoggedInRequest, sheet_id: UUID, revision: int) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    document = versions.document_at(sheet, _existing(sheet, revision))
    context = {
        "sheet": sheet,
        "revision": revision,
        "at": versions.time_of(sheet, revision),
        "document": document,
        "lines": lines_of(rows_of(document)),
        "headings": classroom_headings(),
    }
    return render(request, "worksheets/version.html", context)


@require_POST
def restore_version(request: LoggedInRequest, sheet_id: UUID, revision: int) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id, EDITORS)
    try:
        versions.restore_version(sheet=sheet, revision=_existing(sheet, revision), by=request.user)
    except Refusal as refusal:
        messages.error(request, refusal.brief)
    else:
        messages.success(
            request,
            _("The version has been restored. The version that it replaced is in the history."),
        )
    return redirect("worksheets:editor", sheet.pk)


@require_POST
def restore_branch(request: LoggedInRequest, sheet_id: UUID, node_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id, EDITORS)
    deletion = get_object_or_404(sheet.changes.filter(node_id=node_id, action="delete")[:1])
    step = Restore.model_validate({"level": deletion.level, "id": node_id})
    try:
        apply_edit(sheet=sheet, steps=[step], by=request.user)
    except Refusal as refusal:
        messages.error(request, refusal.brief)
    return redirect("worksheets:editor", sheet.pk)
