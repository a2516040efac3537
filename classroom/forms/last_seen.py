"""A form with a Save button that does not silently undo what another instructor has saved."""

import json
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from fmea_common.saving import version_of
from fmea_common.validation import excerpt


class LastSeenForm(forms.Form):
    """Its template posts `last_seen` back. Its initial values must be those that are stored."""

    def _versions(self) -> dict[str, str]:
        return {one.name: version_of(str(one.field.prepare_value(one.initial))) for one in self}

    def last_seen(self) -> str:
        return json.dumps(self._versions())

    def _stored_text(self, name: str) -> str:
        field, stored = self.fields[name], self[name].initial
        if isinstance(stored, bool):
            return "☑" if stored else "☐"
        value = field.prepare_value(stored)
        text = dict(getattr(field, "choices", ())).get(value, field.widget.format_value(value))
        return excerpt(str(text or ""))

    def clean(self) -> dict[str, Any] | None:
        try:
            seen = dict(json.loads(self.data["last_seen"]))
        except (KeyError, TypeError, ValueError, RecursionError):
            return super().clean()
        message = _("This was changed elsewhere to “%(text)s”. Save again to replace it.")
        for name, version in self._versions().items():
            if seen.get(name, version) != version and name in self.changed_data:
                self.add_error(name, message % {"text": self._stored_text(name)})
        return super().clean()
