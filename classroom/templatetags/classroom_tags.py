"""Template tags for points, a student's status and due assignments."""

from decimal import Decimal
from typing import Any

from django import template

from classroom.grades.points import written
from classroom.grades.student_status import STATES, standing_of
from classroom.models import RosterEntry
from worksheets.domain.rows import Row

register = template.Library()


@register.filter
def points(value: Decimal | str | None) -> str:
    return "–" if value is None or value == "" else written(round(Decimal(value), 2))


@register.filter
def on_row(comments: dict[str, str], row: Row) -> str:
    return comments.get(str(row.number), "")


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
