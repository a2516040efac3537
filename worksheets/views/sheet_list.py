"""The start page, and views that create, rename, copy, delete and restore sheets."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from fmea_common.errors import Refusal
from fmea_common.language import known_language
from fmea_common.web import LoggedInRequest
from worksheets import sheets
from worksheets.access import deleted_sheets_of, sheet_for, sheets_of
from worksheets.collaboration.roles import EDITORS, OWNER
from worksheets.domain.document import Document
from worksheets.edits.apply import rename_sheet
from worksheets.examples import EXAMPLES, ILLUSTRATIVE, MODEL_HAND_IN, example
from worksheets.risk_summaries import summaries_of


@require_safe
def sheet_list(request: LoggedInRequest) -> HttpResponse:
    language = known_language(get_language())
    deleted = deleted_sheets_of(request.user)
    context = {
        "summaries": summaries_of(list(sheets_of(request.user)), request.user),
        "deleted": deleted,
        "just_deleted": [one for one in deleted if str(one.pk) == request.GET.get("deleted")],
        "examples": {key: example(key, language) for key in EXAMPLES},
        "illustrative": ILLUSTRATIVE,
        "model_hand_in": MODEL_HAND_IN,
    }
    return render(request, "worksheets/list.html", context)


@require_POST
def create(request: LoggedInRequest) -> HttpResponse:
    language, key = known_language(get_language()), request.POST.get("example")
    if not key:
        sheet = sheets.create_sheet(document=Document(language=language), owner=request.user)
    elif key in EXAMPLES:
        sheet = sheets.start_from_example(key=key, language=language, owner=request.user)
    else:
        raise Http404
    return redirect("worksheets:editor", sheet.pk)


@require_POST
def rename(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id, EDITORS)
    try:
        rename_sheet(sheet=sheet, title=request.POST.get("title", sheet.title), by=request.user)
    except Refusal as refusal:
        messages.error(request, refusal.brief)
    return redirect("worksheets:list")


@require_POST
def duplicate(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    copy = sheets.duplicate_sheet(sheet=sheet_for(request.user, sheet_id), owner=request.user)
    messages.success(request, _("“%(title)s” has been created.") % {"title": copy})
    return redirect("worksheets:list")


@require_POST
def delete(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheets.delete_sheet(sheet=sheet_for(request.user, sheet_id, OWNER))
    return redirect(reverse("worksheets:list", query={"deleted": sheet_id}))


@require_POST
def restore(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id, OWNER, deleted=True)
    sheets.restore_sheet(sheet=sheet)
    messages.success(request, _("“%(title)s” has been restored.") % {"title": sheet})
    return redirect("worksheets:list")
