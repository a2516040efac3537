"""The server's half of the browser's outbox: the form of a save, and the response to it.

A response is out-of-band fragments, and a `result` in JSON for the page's script.
"""

import json
from collections.abc import Mapping
from hashlib import sha256
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from pydantic_core import to_json

from fmea_common.errors import Conflict, Invalid, Refusal, invalid

Result = dict[str, Any]


class TypedText(forms.Field):
    """Text exactly as it was sent, for a service to clean. None if it was not sent."""

    def __init__(self) -> None:
        super().__init__(required=False)


class FieldChange(forms.Form):
    """One input's new value, and the value that it last saw on the server."""

    name = forms.CharField(strip=False)
    value = TypedText()
    expected = TypedText()

    def clean_value(self) -> str:
        return self.cleaned_data["value"] or ""


def cleaned(form: forms.Form) -> dict[str, Any]:
    """Raises Invalid with the form's first error."""
    for name, errors in form.errors.items():
        raise invalid(name, str(errors[0]))
    return form.cleaned_data


def explained(refusal: Refusal) -> Result:
    match refusal:
        case Conflict():
            return {"reason": "conflict", "message": str(refusal), "present": refusal.present}
        case Invalid():
            return {"reason": "invalid", "message": refusal.brief}
    return {"reason": "refused", "message": str(refusal)}


def outcome(refusal: Refusal | None) -> Result:
    """Of a request that held one change."""
    return {"applied": 0, "refused": explained(refusal)} if refusal else {"applied": 1}


def version_of(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:16]


def stored_fields(values: Mapping[str, str]) -> Result:
    """What a page's inputs hold on the server. Its polls send the version back."""
    return {"values": values, "version": version_of(json.dumps(values, sort_keys=True))}


def is_current(request: HttpRequest, stored: Result) -> bool:
    return request.GET.get("version") == str(stored["version"])


def json_element(value: object, element_id: str) -> SafeString:
    """As Django's `json_script`, which is several times slower on a long sheet."""
    data = to_json(value, fallback=str).decode().replace("<", "\\u003C")
    return SafeString(f'<script id="{element_id}" type="application/json">{data}</script>')


def fragments(
    result: Result, template: str = "", context: Mapping[str, Any] | None = None
) -> HttpResponse:
    markup = render_to_string(template, context) if template else ""
    return HttpResponse(json_element(result, "result") + markup)
