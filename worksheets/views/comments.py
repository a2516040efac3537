"""The comments pane: posting to it returns the updated pane."""

from collections import defaultdict
from typing import Literal
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods
from django_htmx.http import reswap, trigger_client_event
from pydantic import BaseModel

from fmea_common.errors import Refusal
from fmea_common.saving import cleaned
from fmea_common.validation import validate
from fmea_common.web import LoggedInRequest
from worksheets.access import sheet_for
from worksheets.collaboration import comments as commenting
from worksheets.domain.hierarchy import ROW_LEVELS
from worksheets.domain.rows import rows_of
from worksheets.imports.readers.json_file import parse_json
from worksheets.models import Comment, Sheet
from worksheets.storage import load_document
from worksheets.views.editor_forms import CommentForm


class Action(BaseModel):
    action: Literal["add", "resolve", "reopen", "read"]
    id: UUID = UUID(int=0)
    text: str = ""
    node: UUID | None = None
    reply_to: UUID | None = None
    number: int = 0


def _posted_action(request: LoggedInRequest) -> Action:
    if not request.htmx:
        return validate(Action, parse_json(request.body))
    given = cleaned(CommentForm(request.POST))
    return validate(Action, {name: value for name, value in given.items() if value is not None})


def _act(request: LoggedInRequest, sheet: Sheet, asked: Action) -> None:
    if asked.action == "read":
        commenting.mark_read(sheet=sheet, user=request.user, number=asked.number)
    elif asked.action == "add":
        commenting.add_comment(
            sheet=sheet,
            by=request.user,
            comment_id=asked.id,
            text=asked.text,
            node_id=asked.node,
            reply_to=asked.reply_to,
        )
    else:
        resolved = asked.action == "resolve"
        commenting.resolve(sheet=sheet, by=request.user, comment_id=asked.id, resolved=resolved)


def _places(sheet: Sheet) -> dict[UUID | None, str]:
    """By each node, the first row that shows it."""
    rows = reversed(rows_of(load_document(sheet)))
    return {getattr(row, level.name).id: row.place for row in rows for level in ROW_LEVELS}


@require_http_methods(["GET", "POST"])
def comments(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    if request.method == "POST":
        try:
            _act(request, sheet, _posted_action(request))
        except Refusal as refusal:
            if not request.htmx:
                return JsonResponse({"message": refusal.brief}, status=400)
            page = render(request, "worksheets/editor/comment_error.html", {"error": refusal.brief})
            return reswap(page, "none")
    everything = list(sheet.comments.select_related("author"))
    by_thread: dict[UUID, list[Comment]] = defaultdict(list)
    for comment in everything:
        by_thread[comment.thread_id or comment.pk].append(comment)
    places = _places(sheet) if any(comment.node_id for comment in everything) else {}

    def threads(*, resolved: bool) -> list[dict[str, object]]:
        return [
            {
                "first": first,
                "comments": [first, *replies],
                "place": places.get(first.node_id) if first.node_id else _("The whole sheet"),
                "may_resolve": commenting.may_resolve(sheet, first, request.user),
            }
            for first, *replies in by_thread.values()
            if bool(first.resolved_at) == resolved
        ]

    read = commenting.read_up_to(sheet, request.user)
    context = {
        "open": threads(resolved=False),
        "resolved": threads(resolved=True),
        "read": read,
        "last": everything[-1].number if everything else 0,
        "unread": sum(one.number > read and one.author_id != request.user.pk for one in everything),
    }
    page = render(request, "worksheets/comments.html", context)
    if request.htmx and request.POST.get("action") == "add":
        trigger_client_event(page, "comment-added", {"id": request.POST.get("id")})
    return page
