"""The projector page: the join code, the class's progress and mistakes, and rating together."""

from collections import Counter
from typing import Any

import segno
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from classroom.access import assignment_for, taught
from classroom.grades.student_status import STATES
from classroom.live import votes
from classroom.live.progress import class_progress, commonest_mistakes, started_count
from classroom.live.rows import source_of, sources
from classroom.models import Assignment
from classroom.stories.answers import right_rows
from classroom.views.form_targets import posted_from
from classroom.views.live.voting import vote_context
from classroom.views.stories import columns, shown_rows
from fmea_common.web import LoggedInRequest
from scales.risk import whole_number

ROWS_OFFERED = 300


def _invitation(request: LoggedInRequest, assignment: Assignment, to: object) -> dict[str, str]:
    path = reverse("classroom:join_link", args=[assignment.course.join_code])
    link = f"{request.build_absolute_uri(path)}?to={to}"
    code = segno.make(link, micro=False)
    picture = code.svg_inline(omitsize=True, light="#fff", svgclass="qr", title=link)
    return {"link": link, "address": link.partition("://")[2], "qr": picture}


def _class(request: LoggedInRequest, assignment: Assignment) -> dict[str, Any]:
    students = class_progress(assignment)
    counts = Counter(one.stage for one in students)
    if "names" not in request.GET:  # in the roster's order, a bar's place would name its student
        students.sort(key=lambda one: (one.stage, -one.filled))
    return _invitation(request, assignment, assignment.pk) | {
        "students": students,
        "counts": [(STATES[key], counts[key]) for key in ("not_started", "working", "handed_in")],
        "names": "names" in request.GET,
    }


def _mistakes(request: LoggedInRequest, assignment: Assignment) -> dict[str, Any]:
    return {"mistakes": commonest_mistakes(assignment), "started": started_count(assignment)}


def _sheet(request: LoggedInRequest, assignment: Assignment) -> dict[str, Any]:
    rows = shown_rows(right_rows(assignment.story, get_language()))
    count = min(max(whole_number(request.GET.get("rows")) or 0, 0), len(rows))
    return {"columns": columns(), "rows": rows[:count], "count": count, "total": len(rows)}


def _vote(request: LoggedInRequest, assignment: Assignment) -> dict[str, Any]:
    if vote := votes.current_vote(assignment.course_id):
        counts = {
            "voted": vote.ballots.filter(round=vote.round).count(),
            "enrolled": assignment.course.roster.filter(removed=False).count(),
        }
        return vote_context(vote) | counts | _invitation(request, assignment, "vote")
    groups = sources(assignment, request.user)
    # The first sheet may be the one that the homework was made from.
    key = request.GET.get("source", "" if assignment.has_secret_story else groups[0][1][0][0])
    rows = enumerate(source_of(assignment, request.user, key).rows if key else (), start=1)
    offered = [(number, row) for number, row in rows if row["cause"]]
    return {"groups": groups, "source": key, "offered": offered[:ROWS_OFFERED]}


@require_safe
def page(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    slides = {"class": _class, "vote": _vote}
    if assignment.kind == "story":
        slides |= {"mistakes": _mistakes, "sheet": _sheet}
    show = request.GET.get("show", "class")
    if show not in slides:
        raise Http404
    context = slides[show](request, assignment)
    slide = f"classroom/live/{'picker' if 'groups' in context else show}.html"
    context |= {"course": assignment.course, "assignment": assignment, "show": show, "slide": slide}
    return render(request, slide if request.htmx else "classroom/live/projector.html", context)


@posted_from("classroom:projector", "assignment_id")
def lead_vote(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    course, action = assignment.course, request.POST.get("action")
    vote = votes.current_vote(course.pk)
    if "row" in request.POST:
        source = source_of(assignment, request.user, request.POST.get("source", ""))
        number = whole_number(request.POST["row"]) or 0
        if not 1 <= number <= len(source.rows):
            raise Http404
        votes.start_vote(course=course, row=source.rows[number - 1], scales=source.scales)
    elif vote and request.POST.get("stage") == votes.stage_of(vote):  # else a stale page asks
        if action == "reveal":
            votes.reveal(vote=vote)
        elif action == "again":
            votes.vote_again(vote=vote)
        elif action == "end":
            votes.end_votes(course=course)
    return redirect(f"{reverse('classroom:projector', args=[assignment.pk])}?show=vote")
