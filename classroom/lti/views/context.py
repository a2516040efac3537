"""What the roster and the class table show of Moodle. Nothing, for a course that is not from it."""

from typing import Any

from classroom.lti import roster, scores
from classroom.lti.models import Activity, Context, Delivery
from classroom.models import Assignment, Course


def _left(context: Context) -> set[int]:
    return set(context.members.filter(has_left=True).values_list("entry", flat=True))


def roster_context(course: Course) -> dict[str, Any]:
    context = Context.objects.filter(course=course).first()
    if context is None:
        return {}
    return {"moodle": context, "left": _left(context), "moodle_groups": roster.groups_of(context)}


def class_context(assignment: Assignment) -> dict[str, Any]:
    context = Context.objects.filter(course=assignment.course_id).first()
    if context is None:
        return {}
    statuses = scores.statuses(assignment)
    activities = Activity.objects.filter(assignment=assignment).exclude(line_item_url="")
    return {
        "moodle": context,
        "left": _left(context),
        "in_moodle": set(context.members.values_list("entry", flat=True)),
        "has_column": activities.exists(),
        "deliveries": statuses,
        "refused": sum(one.state == Delivery.REFUSED for one in statuses.values()),
    }
