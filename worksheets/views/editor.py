"""The editor's page, and the requests that its script makes."""

from functools import cache
from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.utils.translation.trans_real import DjangoTranslation
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_POST, require_safe
from django.views.i18n import JavaScriptCatalog
from pydantic import BaseModel, Field

from scales.errors import Invalid, Refusal
from scales.validation import CELL_LIMIT, validate
from scales.web import LoggedInRequest
from worksheets import headings
from worksheets.access import sheet_for
from worksheets.document import ESSAY_LIMIT, TITLE_LIMIT
from worksheets.editing import apply_edit
from worksheets.examples import ILLUSTRATIVE
from worksheets.hierarchy import LEVELS
from worksheets.imports.json_file import parse_json
from worksheets.models import Change
from worksheets.steps import Conflict, Deleted, Edit
from worksheets.updates import changes_since, whole_sheet


class Batch(BaseModel):
    user: int
    since: int
    edits: list[Edit] = Field(max_length=100)


@cache
def _script_messages(language: str) -> dict[str, Any]:
    catalog = JavaScriptCatalog()
    catalog.translation = DjangoTranslation(language, domain="djangojs")
    return catalog.get_catalog()


@cache
def _script_modules() -> list[str]:
    """Listed in the page, so that they load at once and not import by import."""
    folder = settings.STATICFILES_DIRS[0] / "editor"
    return sorted(f"editor/{path.name}" for path in folder.glob("*.js"))


@require_safe
@ensure_csrf_cookie
def editor(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    columns = headings.classroom_headings()
    setup = {
        "state": whole_sheet(sheet),
        "user": request.user.pk,
        "urls": {
            name: reverse(f"worksheets:{name}", args=[sheet.pk]) for name in ("edits", "checklist")
        },
        "levels": {
            name: {
                "plural": level.plural,
                "parent": level.parent and level.parent.name,
                "blank": level.node().model_dump(include=set(level.fields)),
            }
            for name, level in LEVELS.items()
        },
        "headings": columns,
        "limits": {"cell": CELL_LIMIT, "title": TITLE_LIMIT, "essay": ESSAY_LIMIT},
        "messages": _script_messages(get_language()),
    }
    context = {
        "sheet": sheet,
        "setup": setup,
        "modules": _script_modules(),
        "headings": columns,
        "illustrative": sheet.example in ILLUSTRATIVE,
    }
    return render(request, "worksheets/editor.html", context)


@require_POST
def edits(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """Apply edits in order up to the first that is refused, and answer with what is new."""
    try:
        batch = validate(Batch, parse_json(request.body))
    except RequestDataTooBig:
        return JsonResponse({"message": _("This change is too large to save.")}, status=413)
    except Refusal as refusal:
        return JsonResponse({"message": str(refusal)}, status=400)
    if batch.user != request.user.pk:  # someone else has logged in at this computer since
        return HttpResponse(status=401)
    sheet = sheet_for(request.user, sheet_id)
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
            return {"reason": "invalid", "message": refusal.problems[0].message}
    return {"reason": "refused", "message": str(refusal)}
