"""Services that create, change and release assignments, and extend their deadlines."""

from contextlib import suppress
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from classroom import exercises
from classroom.grades.points import written
from classroom.grades.rubric import Rubric
from classroom.models import Assignment, Course, Extension, RosterEntry, Team
from classroom.stories import attempts
from classroom.teams import give_terms, release_sheet
from fmea_common.errors import Refusal, invalid
from scales.scale_set import built_in
from worksheets.assignment_rules import impose_scales
from worksheets.domain.rescaling import check_ratings_fit

MOST_IN_A_TEAM = 20


def create_assignment(*, course: Course, **details: Any) -> Assignment:
    assignment = Assignment(course=course, scales_json=built_in("classroom").model_dump_json())
    details.setdefault("rubric_data", Rubric(follows_brief=True).model_dump())
    return change_assignment(assignment=assignment, **details)


@transaction.atomic
def change_assignment(*, assignment: Assignment, **details: Any) -> Assignment:
    """Hand-ins stay as they are, until `check_again`. Open sheets get the new rules at once."""
    rules, scales = _rules_of(assignment), assignment.scales_json
    for name, value in details.items():
        setattr(assignment, name, value)
    if assignment.pk and rules != _rules_of(assignment):
        assignment.rules_version = details["rules_version"] = assignment.rules_version + 1
    if assignment.opens and assignment.opens > assignment.due:
        raise invalid("opens", _("The assignment must open before its deadline."))
    if starter := assignment.starter:
        check_ratings_fit(starter, assignment.scales.top)
    assignment.save(update_fields=list(details) if assignment.pk else None)
    if assignment.kind != "fmea" and assignment.team_size != 1:
        raise invalid("team_size", _("Each student does this assignment alone."))
    if assignment.kind == "rbd":
        _settle_exercises(assignment)
    elif assignment.kind == "story":
        attempts.mark_again(assignment)
    best = assignment.submissions.aggregate(best=Max("points"))["best"]
    if best is not None and best > assignment.points:
        raise invalid(
            "points",
            _("A hand-in already has %(points)s points, so the maximum cannot be lower.")
            % {"points": written(best)},
        )
    give_terms(assignment, assignment.teams.select_related("sheet"))
    if scales != assignment.scales_json:
        _pass_on_scales(assignment)
    return assignment


def _rules_of(assignment: Assignment) -> tuple[object, ...]:
    """A weight of 1 may be stored or left out."""
    if not assignment.pk:
        return ()
    rubric = assignment.rubric
    weights = {key: weight for key, weight in rubric.weights.items() if weight != 1}
    return assignment.checklist, assignment.scales, assignment.points, weights, rubric.own


def _pass_on_scales(assignment: Assignment) -> None:
    """A sheet whose ratings do not fit is told so when it is handed in."""
    for team in assignment.teams.select_related("sheet__owner"):
        if sheet := team.live_sheet:
            with suppress(Refusal):
                impose_scales(sheet=sheet, scales=assignment.scales, by=sheet.owner)


def _settle_exercises(assignment: Assignment) -> None:
    if exercises.value_points(assignment) > assignment.points:
        raise invalid("value_points", _("This cannot be more than the assignment’s points."))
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
