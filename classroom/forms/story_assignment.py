"""The form for a story assignment."""

from typing import Any

from django import forms
from django.contrib.auth.base_user import AbstractBaseUser
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from classroom.forms.base import AssignmentForm
from classroom.models import Assignment
from classroom.stories.story import BUILT_IN, Story, built_in_story
from classroom.stories.writing import reworded, story_from
from fmea_common.errors import Refusal
from fmea_common.validation import clean_text
from worksheets.access import sheets_of
from worksheets.storage import load_document

MAX_TEXT = 200_000


class StoryAssignmentForm(AssignmentForm):
    source = forms.ChoiceField(
        label=_("Story"),
        required=False,
        help_text=_("A student who has already opened the story keeps theirs."),
    )
    text = forms.CharField(
        label=_("The story’s text"),
        required=False,
        widget=forms.Textarea({"rows": 14}),
        help_text=_(
            "Reword it round the marks. [Poor lubrication] is a phrase, and "
            "[Poor lubrication|too little grease] shows it in other words. {R1:3} is R1 of row 3. "
            "All paragraphs but the first may be shuffled."
        ),
    )
    is_lesson = forms.BooleanField(
        label=_("A lesson: students may check their sheet and try again"),
        required=False,
        help_text=_("Otherwise it is homework, which shows nothing before you release the grades."),
    )
    vary = forms.BooleanField(
        label=_("Give each student other ratings and another order"), required=False
    )

    def __init__(self, data: Any, *, assignment: Assignment, user: AbstractBaseUser) -> None:
        super().__init__(data, assignment=assignment, user=user)
        self.sheets = {str(one.pk): one for one in sheets_of(user)}
        titles = [(name, built_in_story(name).telling(get_language()).title) for name in BUILT_IN]
        choices: list[Any] = [(_("Built in, from easy to hard"), titles)]
        if self.sheets:
            choices.append((_("From my sheet"), [(k, str(one)) for k, one in self.sheets.items()]))
        if assignment.pk and not assignment.story.name:
            title = assignment.story.telling(None).title
            choices.insert(0, ("", _("As now: %(name)s") % {"name": title}))
        self.fields["source"].choices = choices  # type: ignore[attr-defined]
        url = reverse("classroom:story_text", args=[assignment.course_id])
        self.fields["source"].widget.attrs |= {
            "hx-get": f"{url}?assignment={assignment.pk or ''}",
            "hx-target": "#story-text",
        }

    def _initial(self) -> dict[str, Any]:
        assignment = self.assignment
        story = assignment.story if assignment.pk else built_in_story(BUILT_IN[0])
        return super()._initial() | {
            "source": story.name,
            "text": "" if story.name else story.telling(None).text,
            "is_lesson": assignment.is_lesson,
            "vary": assignment.vary,
        }

    @property
    def is_built_in(self) -> bool:
        return self["source"].value() in BUILT_IN

    def story_of(self, source: str) -> Story:
        """Raises a Refusal."""
        if source in self.sheets:
            return story_from(load_document(self.sheets[source]))
        if source not in BUILT_IN and self.assignment.pk:
            return self.assignment.story
        return built_in_story(source if source in BUILT_IN else BUILT_IN[0])

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        field, text = "source", self.cleaned_data.get("text")
        try:
            self.story = self.story_of(self.cleaned_data.get("source", ""))
            if text and not self.story.name:
                field = "text"
                self.story = reworded(self.story, clean_text(text, MAX_TEXT))
        except (Refusal, ValueError) as error:
            self.add_error(field, str(error))
        return self.cleaned_data

    def details(self) -> dict[str, Any]:
        own = {name: self.cleaned_data[name] for name in ("is_lesson", "vary")}
        return super().details() | own | {"story_json": self.story.model_dump_json()}
