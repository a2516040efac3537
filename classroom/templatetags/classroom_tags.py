"""Template tags for points, a student's status and due assignments."""

from decimal import Decimal
from typing import Any

from django import template
from django.utils import timezone

from classroom.grades.appeals import open_appeals
from classroom.grades.points import plain, written
from classroom.grades.queue import ungraded
from classroom.grades.student_status import STATES, standing_of, standings
from classroom.live.votes import current_vote, stage_of
from classroom.models import Assignment, Course, RosterEntry
from worksheets.domain.rows import Row

register = template.Library()


@register.filter
def points(value: Decimal | str | None) -> str:
    return "–" if value is None or value == "" else written(round(Decimal(value), 2))


register.filter("plain", plain)


@register.filter
def signed(value: Decimal) -> str:
    return ("−" if value < 0 else "+") + points(abs(value))


@register.filter
def on_row(comments: dict[str, Any], row: Row) -> Any:
    return comments.get(str(row.number), "")


@register.filter
def of_entry(values: dict[int, Any], entry: RosterEntry) -> Any:
    return values.get(entry.pk)


@register.inclusion_tag("classroom/state.html")
def state(key: str) -> dict[str, Any]:
    return {"key": key, "label": STATES[key]}


@register.inclusion_tag("classroom/due.html", takes_context=True)
def what_is_due(context: dict[str, Any]) -> dict[str, Any]:
    mine = RosterEntry.objects.filter(user=context["user"], removed=False, course__archived=False)
    found = [
        standing_of(assignment, entry)
        for entry in mine.select_related("course", "user")
        for assignment in entry.course.assignments.all()
        if assignment.is_open
    ]
    found.sort(
        key=lambda one: (
            one.state_for_student not in ("not_started", "working", "returned"),
            one.due,
        )
    )
    return {"standings": found, "csrf_token": context.get("csrf_token")}


@register.inclusion_tag("classroom/teaching.html", takes_context=True)
def what_to_grade(context: dict[str, Any]) -> dict[str, Any]:
    """An assignment leaves the list once it is past its deadline, graded and released."""
    courses = Course.objects.filter(instructors=context["user"], archived=False)
    lines = []
    for assignment in Assignment.objects.filter(course__in=courses).select_related("course"):
        is_settled = assignment.released and assignment.due < timezone.now()
        if is_settled and not assignment.submissions.filter(points=None).exists():
            continue
        everyone = standings(assignment)
        waiting = len(ungraded(everyone))
        newer, handed_in = (
            sum(one.has_newer for one in everyone),
            sum(bool(one.versions) for one in everyone),
        )
        if waiting or newer or not is_settled:
            lines.append((assignment, waiting, newer, handed_in, len(everyone)))
    return {
        "lines": sorted(lines, key=lambda line: not line[1]),
        "appeals": open_appeals(courses),
        "now": timezone.now(),
    }


@register.inclusion_tag("classroom/live/vote_notice.html")
def vote_notice(course: Course) -> dict[str, Any]:
    vote = current_vote(course.pk)
    return {"course": course, "vote": vote, "stage": stage_of(vote)}
