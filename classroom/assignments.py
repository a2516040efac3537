"""Services that create, change and release assignments, and extend their deadlines."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from classroom import exercises
from classroom.grades.points import written
from classroom.models import Assignment, Course, Extension, RosterEntry, Team
from classroom.teams import give_terms, release_sheet
from fmea_common.errors import Refusal, invalid
from scales.scale_set import built_in
from worksheets.domain.rescaling import check_ratings_fit

MOST_IN_A_TEAM = 20


def create_assignment(*, course: Course, **details: Any) -> Assignment:
    assignment = Assignment(course=course, scales_json=built_in("classroom").model_dump_json())
    return change_assignment(assignment=assignment, **details)


@transaction.atomic
def change_assignment(*, assignment: Assignment, **details: Any) -> Assignment:
    """Hand-ins stay as they are. A sheet takes new scales when its team next hands in."""
    for name, value in details.items():
        setattr(assignment, name, value)
    if assignment.opens and assignment.opens > assignment.due:
        raise invalid("opens", _("The assignment must open before its deadline."))
    if starter := assignment.starter:
        check_ratings_fit(starter, assignment.scales.top)
    assignment.save(update_fields=list(details) if assignment.pk else None)
    if assignment.kind == "rbd":
        _settle_exercises(assignment)
    best = assignment.submissions.aggregate(best=Max("points"))["best"]
    if best is not None and best > assignment.points:
        raise invalid(
            "points",
            _("A hand-in already has %(points)s points, so the maximum cannot be lower.")
            % {"points": written(best)},
        )
    give_terms(assignment, assignment.teams.select_related("sheet"))
    return assignment


def _settle_exercises(assignment: Assignment) -> None:
    if exercises.value_points(assignment) > assignment.points:
        raise invalid("value_points", _("This cannot be more than the assignment’s points."))
    if assignment.team_size != 1:
        raise invalid("team_size", _("Each student does this assignment alone."))
    exercises.new_diagram(assignment)  # refused now, and not when the first student asks
    exercises.mark_again(assignment)


@transaction.atomic
def delete_assignment(*, assignment: Assignment) -> None:
    if assignment.submissions.exists():
        raise Refusal(_("An assignment that has hand-ins cannot be deleted."))
    sheets = [team.sheet for team in assignment.teams.all() if team.sheet]
    assignment.delete()
    for sheet in sheets:
        release_sheet(sheet)


def set_released(*, assignment: Assignment, released: bool) -> None:
    assignment.released = released
    assignment.save(update_fields=["released"])


@transaction.atomic
def extend(*, assignment: Assignment, to: RosterEntry | Team, due: datetime | None) -> None:
    """It replaces their earlier extension. With no `due`, that is only withdrawn."""
    whom = {"team" if isinstance(to, Team) else "entry": to}
    if due and due <= assignment.due:
        raise invalid("due", _("An extension must end after the assignment’s deadline."))
    assignment.extensions.filter(only_after=None, **whom).delete()
    if due:
        Extension.objects.create(assignment=assignment, due=due, **whom)
