"""Views for an open editor: saving edits, and polling for changes.

Both answer htmx with fragments, and any other client with JSON.
"""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST
from pydantic import BaseModel, Field

from fmea_common.errors import Refusal
from fmea_common.saving import Result, cleaned, explained, fragments, outcome
from fmea_common.validation import validate
from fmea_common.web import LoggedInRequest
from scales.risk import whole_number
from worksheets.access import counters_for, sheet_for
from worksheets.collaboration import presence
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.steps import Deleted, Edit
from worksheets.edits.apply import apply_edit
from worksheets.edits.updates import changes_since
from worksheets.imports.readers.json_file import parse_json
from worksheets.models import Change, Sheet
from worksheets.views.editor_forms import WhereaboutsForm, posted_edits
from worksheets.views.editor_fragments import other_names, update_context

UPDATE = "worksheets/editor/update.html"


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


def _only_reading() -> str:
    return _("You can still read this sheet, but you can no longer edit it.")


@require_POST
def edits(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """Apply edits in order up to the first that is refused, and answer with what is new."""
    return (_form_edits if request.htmx else _json_edits)(request, sheet_id)


def _form_edits(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    try:
        sheet = sheet_for(request.user, sheet_id, EDITORS)
    except PermissionDenied:
        return _refused(_only_reading(), 403)
    changes: list[Change] = []
    try:
        result, changes = _apply(request, sheet, posted_edits(request.POST, sheet.scales.top))
    except Refusal as refusal:
        if "edits" in request.POST:  # it cannot be told which of them is at fault
            return _refused(refusal, 400)
        result = outcome(refusal)
    if "since" not in request.POST:  # a left-over draft, sent from another page
        return fragments(result)
    since = whole_number(request.POST["since"])
    update = changes_since(sheet, -1 if since is None else since, changes)
    return fragments(result | {"update": update}, UPDATE, update_context(update, sheet.scales))


def _json_edits(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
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
        return _refused(_only_reading(), 403)
    result, changes = _apply(request, sheet, batch.edits)
    return JsonResponse(result | {"update": changes_since(sheet, batch.since, changes)})


def _apply(
    request: LoggedInRequest, sheet: Sheet, batch: list[Edit]
) -> tuple[Result, list[Change]]:
    changes: list[Change] = []
    for applied, edit in enumerate(batch):
        try:
            changes += apply_edit(sheet=sheet, steps=edit.steps, by=request.user, edit_id=edit.id)
        except Refusal as refusal:
            refused = explained(refusal)
            if isinstance(refusal, Deleted):
                node = {"level": refusal.level, "id": refusal.node_id}
                refused |= {"reason": "deleted", "node": node}
            return {"applied": applied, "refused": refused}, changes
    return {"applied": len(batch)}, changes


def _whereabouts(request: LoggedInRequest) -> Whereabouts:
    if request.htmx:
        return Whereabouts.model_construct(**cleaned(WhereaboutsForm(request.POST)))
    return validate(Whereabouts, parse_json(request.body))


@require_http_methods(["GET", "POST"])
def poll(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """What is new since the counters in the query: 204 if nothing. A POST also says where I am."""
    counters = counters_for(request.user, sheet_id)
    known = request.POST if request.htmx and request.method == "POST" else request.GET
    stale = {name for name, value in counters.items() if str(value) != known.get(name)}
    if request.method == "POST":
        try:
            where = _whereabouts(request)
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
    context: dict[str, Any] = {}
    if "presence_revision" in stale:
        counters["people"] = presence.people_on(sheet_id)
        context["names"] = other_names(counters["people"], request.user.pk)
    if "revision" in stale:
        since = whole_number(known.get("revision"))
        sheet = sheet_for(request.user, sheet_id)
        counters["update"] = changes_since(sheet, -1 if since is None else since)
        context |= update_context(counters["update"], sheet.scales)
    if request.htmx:
        return fragments(counters, "worksheets/editor/news.html", context)
    return JsonResponse(counters)
