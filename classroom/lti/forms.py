"""Forms for choosing an activity's assignment, and for adding a platform by hand."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from classroom import assignments
from classroom.forms.base import DueForm, PointsField, TextField
from classroom.models import NAME_LIMIT, Assignment, Course
from classroom.stories.story import BUILT_IN, built_in_story


class NewAssignmentForm(DueForm):
    """Only what Moodle needs to know. The rest is set on the assignment's own page."""

    field_order = ["kind", "title", "due", "due_time", "points"]

    kind = forms.ChoiceField(label=_("Kind"))
    title = TextField(label=_("Title"), max_length=NAME_LIMIT)
    points = PointsField(label=_("Points"), initial="5")

    def __init__(self, data: Any) -> None:
        super().__init__(data, initial={"due": timezone.localdate() + timedelta(weeks=2)})
        stories = [(name, built_in_story(name).telling(get_language()).title) for name in BUILT_IN]
        self.fields["kind"].choices = [  # type: ignore[attr-defined]
            ("fmea", _("FMEA assignment")),
            ("rbd", _("Reliability assignment")),
            (_("Story exercise"), stories),
        ]

    def create(self, course: Course) -> Assignment:
        details = {name: self.cleaned_data[name] for name in ("kind", "title", "points")}
        if details["kind"] in BUILT_IN:
            story = built_in_story(details["kind"]).model_dump_json()
            details |= {"kind": "story", "story_json": story, "is_lesson": True}
        return assignments.create_assignment(
            course=course, due=self.due_in(course.time_zone), **details
        )


class PlatformForm(forms.Form):
    """The labels are those of Moodle's “Tool configuration details”."""

    issuer = forms.CharField(label="Platform ID")
    client_id = forms.CharField(label="Client ID")
    deployment_id = forms.CharField(label="Deployment ID")
    keys_url = forms.CharField(label="Public keyset URL")
    token_url = forms.CharField(label="Access token URL")
    auth_url = forms.CharField(label="Authentication request URL")
