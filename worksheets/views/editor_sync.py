"""Views for an open editor: saving edits, and polling for changes."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST
from pydantic import BaseModel, Field

from fmea_common.errors import Invalid, Refusal
from fmea_common.validation import validate
from fmea_common.web import LoggedInRequest
from scales.risk import whole_number
from worksheets.access import counters_for, sheet_for
from worksheets.collaboration import presence
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.steps import Conflict, Deleted, Edit
from worksheets.edits.apply import apply_edit
from worksheets.edits.updates import changes_since
from worksheets.imports.readers.json_file import parse_json
from worksheets.models import Change


class Batch(BaseModel):
    user: int
    since: int
    edits: list[Edit] = Field(max_length=100)


class Whereabouts(BaseModel):
    tab: UUID
    cell: str = Field("", pattern=r"^[0-9a-z_:-]{0,60}$")
    leaving: bool = False


def _refused(message: object, status: int) -> HttpResponse:
    return JsonResponse({"message": str(message)}, status=status)


@require_POST
def edits(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """Apply edits in order up to the first that is refused, and answer with what is new."""
    try:
        batch = validate(Batch, parse_json(request.body))
        if batch.user != request.user.pk:  # someone else has logged in at this computer since
            return HttpResponse(status=401)
        sheet = sheet_for(request.user, sheet_id, EDITORS)
    except RequestDataTooBig:
        return _refused(_("This change is too large to save."), 413)
    except Refusal as refusal:
        return _refused(refusal, 400)
    except PermissionDenied:
        return _refused(_("You can still read this sheet, but you can no longer edit it."), 403)
    changes: list[Change] = []
    answer: dict[str, Any] = {"applied": 0}
    for edit in batch.edits:
        try:
            changes += apply_edit(sheet=sheet, steps=edit.steps, by=request.user, edit_id=edit.id)
        except Refusal as refusal:
            answer["refused"] = _explained(refusal)
            break
        answer["applied"] += 1
    return JsonResponse(answer | {"update": changes_since(sheet, batch.since, changes)})


def _explained(refusal: Refusal) -> dict[str, Any]:
    match refusal:
        case Conflict():
            return {"reason": "conflict", "message": str(refusal), "present": refusal.present}
        case Deleted():
            node = {"level": refusal.level, "id": refusal.node_id}
            return {"reason": "deleted", "message": str(refusal), "node": node}
        case Invalid():
            return {"reason": "invalid", "message": refusal.brief}
    return {"reason": "refused", "message": str(refusal)}


@require_http_methods(["GET", "POST"])
def poll(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """What is new since the counters in the query: 204 if nothing. A POST also says where I am."""
    counters = counters_for(request.user, sheet_id)
    stale = {name for name, value in counters.items() if str(value) != request.GET.get(name)}
    if request.method == "POST":
        try:
            where = validate(Whereabouts, parse_json(request.body))
        except Refusal as refusal:
            return _refused(refusal, 400)
        if where.leaving:
            presence.remove_user(sheet_id=sheet_id, user=request.user, tab=where.tab)
            return HttpResponse(status=204)
        moved = presence.report(
            sheet_id=sheet_id, user=request.user, tab=where.tab, cell=where.cell
        )
        counters["presence_revision"] += moved
        stale.add("presence_revision")  # which also drops those who have silently gone
    if not stale:
        return HttpResponse(status=204)
    if "presence_revision" in stale:
        counters["people"] = presence.people_on(sheet_id)
    if "revision" in stale:
        since = whole_number(request.GET.get("revision"))
        sheet = sheet_for(request.user, sheet_id)
        counters["update"] = changes_since(sheet, -1 if since is None else since)
    return JsonResponse(counters)
