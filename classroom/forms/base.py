"""Form fields, the course form and the base form of an assignment."""

from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django import forms
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.utils.timezone import get_default_timezone_name
from django.utils.translation import gettext_lazy as _

from classroom.forms.last_seen import LastSeenForm
from classroom.grades.points import MOST_POINTS, ZERO, parse_points, written
from classroom.models import NAME_LIMIT, Assignment
from fmea_common.errors import Invalid, Refusal
from fmea_common.validation import CELL_LIMIT, clean_text
from worksheets.domain.document import ESSAY_LIMIT

END_OF_DAY = time(23, 59)
YEARS = range(2000, 2200)
_AS_TYPED = ("title", "instructions", "points", "late_penalty", "whole_weeks_only")


def time_zones() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(available_timezones()) if "/" in name or name == "UTC"]


def show_refusal(form: forms.Form, refusal: Refusal) -> None:
    field = str(refusal.problems[0].path[0]) if isinstance(refusal, Invalid) else None
    form.add_error(field if field in form.fields else None, refusal.brief)


class TextField(forms.CharField):
    def to_python(self, value: Any) -> str:
        try:
            return clean_text(value or "", ESSAY_LIMIT).strip()
        except ValueError as error:
            raise ValidationError(str(error)) from None


class PointsField(forms.Field):
    widget = forms.TextInput({"inputmode": "decimal"})

    def __init__(self, *, lowest: Decimal = ZERO, **options: Any) -> None:
        super().__init__(**options)
        self.lowest = lowest

    def prepare_value(self, value: Any) -> Any:
        return written(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal:
        try:
            return parse_points(value or "", MOST_POINTS, self.lowest)
        except ValueError as error:
            raise ValidationError(str(error)) from None


class DayField(forms.DateField):
    """It also takes 5.3.2027, with or without the final dot that Django insists on."""

    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    input_formats = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%Y.", "%d. %m. %Y", "%d. %m. %Y."]

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise ValidationError(self.error_messages["invalid"])


class ClockField(forms.TimeField):
    widget = forms.TimeInput({"type": "time"}, "%H:%M")
    input_formats = ["%H:%M", "%H.%M", "%H:%M:%S"]


def _moment(day: date, clock: time, zone: str) -> datetime:
    return datetime.combine(day, clock, ZoneInfo(zone)).astimezone(UTC)


class CourseForm(LastSeenForm):
    name = TextField(label=_("Name of the course"), max_length=NAME_LIMIT)
    time_zone = forms.ChoiceField(
        label=_("Time zone"), choices=time_zones, initial=get_default_timezone_name
    )


class DueForm(forms.Form):
    due = DayField(label=_("Due on"))
    due_time = ClockField(label=_("Due at"), initial=END_OF_DAY, required=False)

    def due_in(self, zone: str) -> datetime:
        day, clock = self.cleaned_data["due"], self.cleaned_data["due_time"]
        return _moment(day, END_OF_DAY if clock is None else clock, zone)


class AssignmentForm(DueForm, LastSeenForm):
    """What every kind of assignment has."""

    title = TextField(label=_("Title"), max_length=NAME_LIMIT)
    instructions = TextField(
        label=_("Instructions"),
        max_length=CELL_LIMIT,
        required=False,
        widget=forms.Textarea({"rows": 4}),
    )
    opens = DayField(
        label=_("Opens on"),
        required=False,
        help_text=_("Leave it empty to open the assignment immediately."),
    )
    opens_time = ClockField(label=_("Opens at"), required=False)
    points = PointsField(label=_("Points"))
    late_penalty = PointsField(label=_("Points lost for each started week of lateness"))
    whole_weeks_only = forms.BooleanField(label=_("Count only whole weeks"), required=False)

    def __init__(self, data: Any, *, assignment: Assignment, user: AbstractBaseUser) -> None:
        self.assignment, self.zone = assignment, assignment.course.time_zone
        super().__init__(data, initial=self._initial())

    def _initial(self) -> dict[str, Any]:
        initial = {name: getattr(self.assignment, name) for name in _AS_TYPED}
        for name in ("opens", "due"):
            if moment := getattr(self.assignment, name):
                local = moment.astimezone(ZoneInfo(self.zone))
                initial |= {name: local.date(), f"{name}_time": local.time()}
        return initial

    def details(self) -> dict[str, Any]:
        """The values of the assignment's columns."""
        data = self.cleaned_data
        opens = data["opens"] and _moment(data["opens"], data["opens_time"] or time(0), self.zone)
        return {name: data[name] for name in _AS_TYPED} | {
            "due": self.due_in(self.zone),
            "opens": opens,
        }
