"""The form for an FMEA assignment."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib.auth.base_user import AbstractBaseUser
from django.utils.translation import gettext_lazy as _

from classroom.assignments import MOST_IN_A_TEAM
from classroom.forms.base import AssignmentForm, TextField
from classroom.grades.rubric import Rubric, brief_titles
from classroom.models import NAME_LIMIT, Assignment
from scales.library import available_sets
from scales.scale_set import shown
from worksheets.access import sheets_of
from worksheets.analysis.checklist import RULES, Settings, rule_titles
from worksheets.storage import load_document

SPARE_CRITERIA = 3


def _weight(label: object) -> forms.IntegerField:
    return forms.IntegerField(label=str(label), min_value=0, max_value=100, required=False)


class SheetAssignmentForm(AssignmentForm):
    team_size = forms.IntegerField(label=_("Largest team"), min_value=1, max_value=MOST_IN_A_TEAM)
    scales = forms.ChoiceField(label=_("Scales"), required=False)
    starter = forms.ChoiceField(
        label=_("Starter sheet"),
        required=False,
        help_text=_("Each team starts with a copy of this sheet’s current version."),
    )
    hides_marks = forms.BooleanField(label=_("Switch off the coach’s marks"), required=False)
    hides_library = forms.BooleanField(
        label=_("Switch off “What else could fail?”"), required=False
    )
    parts = forms.IntegerField(label=_("Parts"), min_value=1, max_value=100)
    functions = forms.IntegerField(label=_("Functions of one part"), min_value=1, max_value=100)
    causes = forms.IntegerField(label=_("Causes under one function"), min_value=1, max_value=100)
    words = forms.IntegerField(label=_("Words of explanation"), min_value=1, max_value=3000)

    def __init__(self, data: Any, *, assignment: Assignment, user: AbstractBaseUser) -> None:
        super().__init__(data, assignment=assignment, user=user)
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
        for key, title in self._weighed().items():
            self.fields[f"weight_{key}"] = _weight(f"{weight}: {title}")
        for index in range(len(assignment.rubric.own) + SPARE_CRITERIA):
            self.fields[f"own_{index}"] = TextField(
                label=_("A criterion of your own"), max_length=NAME_LIMIT, required=False
            )
            self.fields[f"weight_{index}"] = _weight(weight)

    @property
    def follows_brief(self) -> bool:
        """An assignment from the first release keeps its rubric of one criterion for each rule."""
        return not self.assignment.pk or self.assignment.rubric.follows_brief

    def _weighed(self) -> Mapping[Any, str]:
        return brief_titles() if self.follows_brief else rule_titles(self.assignment.checklist)

    def rules(self) -> list[forms.BoundField]:
        return [self[f"rule_{rule}"] for rule in RULES]

    def criteria(self) -> list[tuple[str, forms.BoundField]]:
        return [(title, self[f"weight_{key}"]) for key, title in self._weighed().items()]

    def _initial(self) -> dict[str, Any]:
        assignment = self.assignment
        settings, rubric = assignment.checklist, assignment.rubric
        initial = super()._initial() | settings.model_dump() | {"team_size": assignment.team_size}
        initial["hides_marks"] = not assignment.shows_marks
        initial["hides_library"] = not assignment.offers_library
        for rule in RULES:
            initial[f"rule_{rule}"] = rule not in settings.switched_off
        initial |= {f"weight_{key}": rubric.weights.get(key, 1) for key in self._weighed()}
        for index, (text, weight) in enumerate([*rubric.own, *[("", 1)] * SPARE_CRITERIA]):
            initial |= {f"own_{index}": text, f"weight_{index}": weight}
        return initial

    def rubric_lines(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        kinds = ("own_",) if self.follows_brief else ("rule_", "own_")
        names = [name for name in self.fields if name.startswith(kinds)]
        return [(self[name], self[f"weight_{name.partition('_')[2]}"]) for name in names]

    def details(self) -> dict[str, Any]:
        data: Mapping[str, Any] = self.cleaned_data
        numbers = {name: data[name] for name in ("parts", "functions", "causes", "words")}
        off = tuple(rule for rule in RULES if not data[f"rule_{rule}"])
        weights = {
            name.removeprefix("weight_"): 1 if data[name] is None else data[name]
            for name in data
            if name.startswith("weight_")
        }
        own = {data[f"own_{key}"]: weights[key] for key in weights if data.get(f"own_{key}")}
        rubric = Rubric(
            weights={key: weights[key] for key in self._weighed()},
            own=tuple(own.items()),
            follows_brief=self.follows_brief,
        )
        details = super().details() | {
            "team_size": data["team_size"],
            "shows_marks": not data["hides_marks"],
            "offers_library": not data["hides_library"],
            "checklist_settings": Settings(switched_off=off, **numbers).model_dump(),
            "rubric_data": rubric.model_dump(),
        }
        if data["scales"]:
            details["scales_json"] = self.sets[data["scales"]].model_dump_json()
        if data["starter"]:
            sheet = self.sheets.get(data["starter"])
            details["starter_json"] = load_document(sheet).model_dump_json() if sheet else ""
        return details
