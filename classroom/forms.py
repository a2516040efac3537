from collections.abc import Mapping
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django import forms
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from classroom.assignments import MOST_IN_A_TEAM
from classroom.models import NAME_LIMIT, Assignment
from classroom.points import MOST_POINTS, ZERO, parse_points, written
from classroom.rubric import Rubric
from scales.errors import Invalid, Refusal
from scales.library import available_sets
from scales.scale_set import shown
from scales.validation import CELL_LIMIT, clean_text
from worksheets.access import sheets_of
from worksheets.checklist import RULES, Settings, rule_titles
from worksheets.document import ESSAY_LIMIT
from worksheets.storage import load_document

END_OF_DAY = time(23, 59)
YEARS = range(2000, 2200)
SPARE_CRITERIA = 3
_AS_TYPED = ("title", "instructions", "points", "team_size", "late_penalty", "whole_weeks_only")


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


class CourseForm(forms.Form):
    name = TextField(label=_("Name of the course"), max_length=NAME_LIMIT)
    time_zone = forms.ChoiceField(
        label=_("Time zone"), choices=time_zones, initial="Europe/Belgrade"
    )


class DueForm(forms.Form):
    due = DayField(label=_("Due on"))
    due_time = ClockField(label=_("Due at"), initial=END_OF_DAY, required=False)

    def due_in(self, zone: str) -> datetime:
        day, clock = self.cleaned_data["due"], self.cleaned_data["due_time"]
        return _moment(day, END_OF_DAY if clock is None else clock, zone)


def _weight(label: object) -> forms.IntegerField:
    return forms.IntegerField(label=str(label), min_value=0, max_value=100, required=False)


class AssignmentForm(DueForm):
    title = TextField(label=_("Title"), max_length=NAME_LIMIT)
    instructions = TextField(
        label=_("Instructions"),
        max_length=CELL_LIMIT,
        required=False,
        widget=forms.Textarea({"rows": 4}),
    )
    opens = DayField(
        label=_("Opens on"), required=False, help_text=_("Leave it empty to open at once.")
    )
    opens_time = ClockField(label=_("Opens at"), required=False)
    points = PointsField(label=_("Points"), lowest=Decimal("0.01"))
    team_size = forms.IntegerField(label=_("Largest team"), min_value=1, max_value=MOST_IN_A_TEAM)
    late_penalty = PointsField(label=_("Points lost for each started week of lateness"))
    whole_weeks_only = forms.BooleanField(label=_("Count only whole weeks"), required=False)
    scales = forms.ChoiceField(label=_("Scales"), required=False)
    starter = forms.ChoiceField(
        label=_("Starter sheet"),
        required=False,
        help_text=_("Each team begins with a copy of it, as it is now."),
    )
    parts = forms.IntegerField(label=_("Parts"), min_value=1, max_value=100)
    functions = forms.IntegerField(label=_("Functions of one part"), min_value=1, max_value=100)
    causes = forms.IntegerField(label=_("Causes under one function"), min_value=1, max_value=100)
    words = forms.IntegerField(label=_("Words of explanation"), min_value=1, max_value=3000)

    def __init__(self, data: Any, *, assignment: Assignment, user: AbstractBaseUser) -> None:
        self.assignment, self.zone = assignment, assignment.course.time_zone
        super().__init__(data, initial=self._initial())
        self.sets = available_sets(user)
        self.sheets = {str(sheet.pk): sheet for sheet in sheets_of(user)}
        present, weight = _("As now: %(name)s"), _("Weight")
        scales = [(key, shown(one.name)) for key, one in self.sets.items()]
        starters = [
            ("none", str(_("None"))),
            *((key, str(one)) for key, one in self.sheets.items()),
        ]
        if assignment.pk:
            scales.insert(0, ("", present % {"name": shown(assignment.scales.name)}))
        if starter := assignment.starter:
            starters.insert(0, ("", present % {"name": starter.shown_title}))
        for name, choices in (("scales", scales), ("starter", starters)):
            self.fields[name].choices = choices  # type: ignore[attr-defined]
        for rule, title in rule_titles(assignment.checklist).items():
            self.fields[f"rule_{rule}"] = forms.BooleanField(label=title, required=False)
            self.fields[f"weight_{rule}"] = _weight(f"{weight}: {title}")
        for index in range(len(assignment.rubric.own) + SPARE_CRITERIA):
            self.fields[f"own_{index}"] = TextField(
                label=_("A criterion of your own"), max_length=NAME_LIMIT, required=False
            )
            self.fields[f"weight_{index}"] = _weight(weight)

    def _initial(self) -> dict[str, Any]:
        assignment = self.assignment
        settings, rubric = assignment.checklist, assignment.rubric
        initial = {name: getattr(assignment, name) for name in _AS_TYPED} | settings.model_dump()
        for name in ("opens", "due"):
            if moment := getattr(assignment, name):
                local = moment.astimezone(ZoneInfo(self.zone))
                initial |= {name: local.date(), f"{name}_time": local.time()}
        for rule in RULES:
            initial[f"rule_{rule}"] = rule not in settings.switched_off
            initial[f"weight_{rule}"] = rubric.weights.get(rule, 1)
        for index, (text, weight) in enumerate([*rubric.own, *[("", 1)] * SPARE_CRITERIA]):
            initial |= {f"own_{index}": text, f"weight_{index}": weight}
        return initial

    def rubric_lines(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        names = [name for name in self.fields if name.startswith(("rule_", "own_"))]
        return [(self[name], self[f"weight_{name.partition('_')[2]}"]) for name in names]

    def details(self) -> dict[str, Any]:
        """The values of the assignment's columns."""
        data: Mapping[str, Any] = self.cleaned_data
        numbers = {name: data[name] for name in ("parts", "functions", "causes", "words")}
        off = tuple(rule for rule in RULES if not data[f"rule_{rule}"])
        weights = {
            name.removeprefix("weight_"): 1 if data[name] is None else data[name]
            for name in data
            if name.startswith("weight_")
        }
        own = {data[f"own_{key}"]: weights[key] for key in weights if data.get(f"own_{key}")}
        rubric = Rubric(weights={rule: weights[rule] for rule in RULES}, own=tuple(own.items()))
        details = {name: data[name] for name in _AS_TYPED} | {
            "due": self.due_in(self.zone),
            "opens": data["opens"]
            and _moment(data["opens"], data["opens_time"] or time(0), self.zone),
            "checklist_settings": Settings(switched_off=off, **numbers).model_dump(),
            "rubric_data": rubric.model_dump(),
        }
        if data["scales"]:
            details["scales_json"] = self.sets[data["scales"]].model_dump_json()
        if data["starter"]:
            sheet = self.sheets.get(data["starter"])
            details["starter_json"] = load_document(sheet).model_dump_json() if sheet else ""
        return details
