"""Views of the diagram editor: its page, and saving its changes."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_POST, require_safe

from fmea_common.errors import Refusal
from fmea_common.validation import excerpt, validate
from fmea_common.web import LoggedInRequest, script_messages
from reliability.access import diagram_for
from reliability.domain.diagram import Diagram
from reliability.domain.structure import Group, blocks
from reliability.drawing.blocks import block_diagram
from reliability.drawing.captions import path_text
from reliability.editor_actions import Action, perform, state_of
from reliability.models import StoredDiagram
from reliability.sheet_links import linked_captions
from reliability.storage import Stale, change_diagram, load_diagram
from worksheets.imports.readers.json_file import parse_json


def _shown(stored: StoredDiagram, diagram: Diagram) -> dict[str, Any]:
    groups = ((path, one) for path, one in blocks(diagram.structure) if isinstance(one, Group))
    return {
        "revision": stored.revision,
        "state": state_of(diagram),
        "picture": block_diagram(
            diagram.structure, linked_captions(diagram, stored.sheet), interactive=True
        ),
        "ks": {path_text(path): one.k for path, one in groups if one.kind == "k_of_n"},
    }


@require_safe
@ensure_csrf_cookie
def editor(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    stored = diagram_for(request.user, diagram_id)
    parts = stored.sheet.parts.filter(deleted_with=None) if stored.sheet else []
    setup = {
        "shown": _shown(stored, load_diagram(stored)),
        "user": request.user.pk,
        "editable": stored.editable,
        "parts": [
            [part.pk, f"{number} {excerpt(part.text)}"]
            for number, part in enumerate(parts, start=1)
        ],
        "urls": {
            name: reverse(f"reliability:{name}", args=[stored.pk]) for name in ("change", "results")
        },
        "messages": script_messages(get_language()),
    }
    return render(request, "reliability/editor.html", {"stored": stored, "setup": setup})


@require_POST
def change(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    """The answer is the diagram as it now stands, also when the change is refused."""
    stored = diagram_for(request.user, diagram_id, edit=True)
    answer: dict[str, Any] = {}

    def apply(diagram: Diagram) -> Diagram:
        if asked.action == "replace" and asked.seen != str(stored.revision):
            raise Stale
        answer["before"] = stored.revision
        later, selected = perform(diagram, asked)
        answer["selected"] = None if selected is None else path_text(selected)
        return later

    try:
        asked = validate(Action, parse_json(request.body))
        diagram = change_diagram(stored=stored, change=apply)
    except Refusal as refusal:
        diagram = load_diagram(stored)
        answer = {
            "refused": refusal.brief,
            "stale": isinstance(refusal, Stale),
            "before": stored.revision,
        }
    return JsonResponse(answer | {"shown": _shown(stored, diagram)})
