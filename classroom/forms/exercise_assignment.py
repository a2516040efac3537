"""The form for a reliability assignment."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from classroom.exercises import value_points
from classroom.forms.base import AssignmentForm, PointsField
from classroom.grades.points import written
from classroom.models import Assignment
from reliability.access import diagrams_of
from reliability.domain.values import number
from reliability.exercise.generator import DIFFICULTIES
from reliability.formats.json_file import diagram_data
from reliability.storage import load_diagram

TIGHTEST, LOOSEST = Decimal("0.002"), Decimal("0.025")


class ExerciseAssignmentForm(AssignmentForm):
    source = forms.ChoiceField(
        label=_("Diagrams"),
        required=False,
        help_text=_(
            "If you choose your own diagram, only the numbers differ between students. "
            "Diagrams that are already assigned do not change."
        ),
    )
    value_points = PointsField(
        label=_("Of which for the value"),
        help_text=_("The remaining points are for the fault tree."),
    )
    tolerance = forms.CharField(label=_("Tolerance of the value, ±"), max_length=20)

    def __init__(self, data: Any, *, assignment: Assignment, user: AbstractBaseUser) -> None:
        super().__init__(data, assignment=assignment, user=user)
        self.diagrams = {str(one.pk): one for one in diagrams_of(user)}
        choices = [*DIFFICULTIES.items(), *((key, str(one)) for key, one in self.diagrams.items())]
        if assignment.model_diagram:
            choices.insert(
                0, ("", _("As now: %(name)s") % {"name": assignment.model_diagram["title"]})
            )
        self.fields["source"].choices = choices  # type: ignore[attr-defined]

    def _initial(self) -> dict[str, Any]:
        assignment = self.assignment
        return super()._initial() | {
            "source": "" if assignment.model_diagram else assignment.difficulty,
            "value_points": value_points(assignment),
            "tolerance": written(assignment.tolerance),
        }

    def clean_tolerance(self) -> Decimal:
        with suppress(ValueError):
            if TIGHTEST <= (tolerance := number(self.cleaned_data["tolerance"])) <= LOOSEST:
                return round(tolerance, 4)
        bounds = {"lowest": written(TIGHTEST), "highest": written(LOOSEST)}
        raise ValidationError(_("Enter a number from %(lowest)s to %(highest)s.") % bounds)

    def details(self) -> dict[str, Any]:
        data = self.cleaned_data
        details = super().details() | {name: data[name] for name in ("value_points", "tolerance")}
        if data["source"] in DIFFICULTIES:
            details |= {"difficulty": data["source"], "model_diagram": None}
        elif data["source"]:
            details["model_diagram"] = diagram_data(load_diagram(self.diagrams[data["source"]]))
        return details
