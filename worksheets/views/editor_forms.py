"""The forms that an open editor posts through htmx."""

from django import forms
from django.http import QueryDict
from pydantic import BaseModel, Field

from fmea_common.saving import TypedText, cleaned
from fmea_common.validation import validate
from scales.risk import parse_rating
from scales.scale_set import SCALES
from worksheets.domain.steps import Edit
from worksheets.imports.readers.json_file import parse_json
from worksheets.imports.tables.table import LEVELS


class TextForm(forms.Form):
    value = TypedText()
    expected = TypedText()
    merge = TypedText()

    def clean_merge(self) -> str | None:
        return self.cleaned_data["merge"] or None


class RatingForm(forms.Form):
    value = TypedText()
    expected = forms.IntegerField(required=False)

    def __init__(self, data: QueryDict, *, top: int) -> None:
        super().__init__(data)
        self.top = top

    def clean_value(self) -> int | None:
        try:
            return parse_rating(self.cleaned_data["value"], self.top)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class _Edits(BaseModel):
    edits: list[Edit] = Field(max_length=100)


def posted_edits(data: QueryDict, top: int) -> list[Edit]:
    """One cell as ordinary fields, or anything larger as JSON in `edits`. Raises Refusal."""
    if "edits" in data:
        return validate(_Edits, {"edits": parse_json(str(data["edits"]).encode())}).edits
    form = RatingForm(data, top=top) if data.get("field") in SCALES else TextForm(data)
    # The form checks the value, and the edit's model checks the fields that name the cell.
    cell = {"level": data.get("level"), "id": data.get("node"), "field": data.get("field")}
    step = {"action": "set", **cell, **cleaned(form)}
    return [validate(Edit, {"id": data.get("edit"), "steps": [step]})]


class WhereaboutsForm(forms.Form):
    tab = forms.UUIDField()
    cell = forms.RegexField(r"\A[0-9a-z_:-]{0,60}\Z", required=False)
    leaving = forms.BooleanField(required=False)


class CommentForm(forms.Form):
    action = forms.ChoiceField(choices=[(key, key) for key in ("add", "resolve", "reopen", "read")])
    id = forms.UUIDField(required=False)
    text = TypedText()
    node = forms.UUIDField(required=False)
    reply_to = forms.UUIDField(required=False)
    number = forms.IntegerField(required=False)


class PasteForm(forms.Form):
    text = TypedText()
    level = forms.ChoiceField(choices=[(level, level) for level in LEVELS])

    def clean_text(self) -> str:
        """A multipart form turns each line break into CR LF."""
        return str(self.cleaned_data["text"] or "").replace("\r\n", "\n")
