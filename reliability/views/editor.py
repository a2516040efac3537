"""Views of the diagram editor: its page, saving its changes, and polling for other people's."""

from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_POST, require_safe

from fmea_common.errors import Conflict, Refusal
from fmea_common.json_text import parse_json
from fmea_common.saving import (
    FieldChange,
    Result,
    TypedText,
    cleaned,
    fragments,
    is_current,
    outcome,
)
from fmea_common.validation import excerpt, validate
from fmea_common.web import LoggedInRequest, script_messages
from reliability.access import diagram_for
from reliability.domain.diagram import Diagram
from reliability.domain.structure import Group, blocks, standby_groups
from reliability.domain.values import localised
from reliability.drawing.blocks import block_diagram
from reliability.drawing.captions import path_text
from reliability.editor_actions import Action, field_values, perform, state_of
from reliability.models import StoredDiagram
from reliability.sheet_links import linked_captions
from reliability.storage import Stale, change_diagram, load_diagram


class ShapeChange(forms.Form):
    """`seen` is the structure's text. To undo, `state` is an earlier one, and `seen` a revision."""

    action = forms.CharField()
    seen = TypedText()
    path = TypedText()
    value = TypedText()
    state = TypedText()

    def clean_state(self) -> object:
        state = self.cleaned_data["state"]
        return parse_json(state.encode()) if state else None


def _shown(stored: StoredDiagram, diagram: Diagram) -> dict[str, Any]:
    groups = ((path, one) for path, one in blocks(diagram.structure) if isinstance(one, Group))
    return {
        "revision": stored.revision,
        "state": state_of(diagram),
        "picture": block_diagram(
            diagram.structure, linked_captions(diagram, stored.sheet), interactive=True
        ),
        "ks": {path_text(path): one.k for path, one in groups if one.kind == "k_of_n"},
        "switches": {
            path_text(path): localised(str(group.switch).removesuffix(".0"))
            for path, group in standby_groups(diagram.structure).items()
        },
    }


def _context(stored: StoredDiagram, diagram: Diagram) -> dict[str, Any]:
    shown = _shown(stored, diagram)
    picture = shown.pop("picture")
    fields = {"values": field_values(diagram), "version": stored.revision, "shown": shown}
    return {"picture": picture, "stored_fields": fields}


def _news(stored: StoredDiagram, diagram: Diagram, result: Result) -> HttpResponse:
    context = _context(stored, diagram)
    return fragments(result | context["stored_fields"], "reliability/editor_news.html", context)


@require_safe
@ensure_csrf_cookie
def editor(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    stored = diagram_for(request.user, diagram_id)
    parts = stored.sheet.parts.filter(deleted_with=None) if stored.sheet else []
    context = _context(stored, load_diagram(stored)) | {
        "stored": stored,
        "setup": {"editable": stored.editable, "messages": script_messages(get_language())},
        "parts": [(part.pk, excerpt(part.text)) for part in parts],
        "save_url": reverse("reliability:change", args=[stored.pk]),
        "poll_url": reverse("reliability:poll", args=[stored.pk]),
    }
    return render(request, "reliability/editor.html", context)


def _posted_action(request: LoggedInRequest) -> Action:
    if not request.htmx:
        return validate(Action, parse_json(request.body))
    if "action" in request.POST:
        given = cleaned(ShapeChange(request.POST))
    else:
        typed = cleaned(FieldChange(request.POST))
        field, _colon, component = typed["name"].partition(":")
        given = {"action": "set", "field": field, "component": component or None}
        given |= {"value": typed["value"], "seen": typed["expected"]}
    return validate(Action, {name: value for name, value in given.items() if value is not None})


@require_POST
def change(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    """The answer is the diagram as it now stands, also when the change is refused."""
    stored = diagram_for(request.user, diagram_id, edit=True)
    answer: dict[str, Any] = {}
    refused: Refusal | None = None

    def apply(diagram: Diagram) -> Diagram:
        if asked.action == "replace" and asked.seen != str(stored.revision):
            raise Stale
        answer["before"] = stored.revision
        later, selected = perform(diagram, asked)
        answer["selected"] = None if selected is None else path_text(selected)
        return later

    try:
        asked = _posted_action(request)
        diagram = change_diagram(stored=stored, change=apply)
    except Refusal as refusal:
        diagram, refused = load_diagram(stored), refusal
        answer = {"before": stored.revision}
    if request.htmx:
        return _news(stored, diagram, answer | outcome(refused))
    if refused:
        answer |= {"refused": refused.brief, "stale": isinstance(refused, Conflict)}
    return JsonResponse(answer | {"shown": _shown(stored, diagram)})


@require_safe
def poll(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    stored = diagram_for(request.user, diagram_id)
    if is_current(request, {"version": stored.revision}):
        return HttpResponse(status=204)
    return _news(stored, load_diagram(stored), {})
