"""Validation of documents: frozen pydantic models, text cleaning and translated errors."""

import difflib
import re
import unicodedata
from typing import Any, ClassVar, TypeVar

from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from fmea_common.errors import Invalid, Problem
from fmea_common.excerpts import UNPRINTABLE
from fmea_common.excerpts import excerpt as excerpt

CELL_LIMIT = 5_000

_LINE_BREAKS = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")


def clean_text(value: object, limit: int = CELL_LIMIT) -> str:
    """Text that every database and file format can hold. Raises ValueError."""
    if not isinstance(value, str):
        raise ValueError(_("This must be text."))
    text = value if value.isprintable() else UNPRINTABLE.sub("", _LINE_BREAKS.sub("\n", value))
    text = unicodedata.normalize("NFC", text)
    if len(text) > limit:
        raise ValueError(
            _("This text is too long. Characters: %(length)d. Limit: %(limit)d.")
            % {"length": len(text), "limit": limit}
        )
    return text


class Frozen(BaseModel):
    """An immutable part of a document.

    An unknown key is refused, because a misspelt `severty` would otherwise drop a rating in
    silence. A key whose value is null counts as missing.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)
    ignored_keys: ClassVar[frozenset[str]] = frozenset()
    known_keys: ClassVar[set[str]] = set()

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        Frozen.known_keys.update(field.alias or name for name, field in cls.model_fields.items())

    @model_validator(mode="before")
    @classmethod
    def _drop_null_and_ignored(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        ignored = cls.ignored_keys
        return {k: value for k, value in data.items() if value is not None and k not in ignored}


Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], data: object, **context: object) -> Model:
    """Build the model, or raise Invalid with the path of each value at fault."""
    try:
        return model.model_validate(data, context=context or None)
    except ValidationError as error:
        details = error.errors(include_url=False)
        raise Invalid([problem for detail in details for problem in _problems(detail)]) from None


def _problems(detail: ErrorDetails) -> list[Problem]:
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, NestedProblems):
        return [Problem(detail["loc"] + inner.path, inner.message) for inner in cause.problems]
    return [Problem(detail["loc"], str(cause) if cause else _message(detail))]


class NestedProblems(ValueError):
    """Raised in a validator to blame values that lie below the one being validated."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems


def _message(detail: ErrorDetails) -> str:
    context = detail.get("ctx", {})
    match detail["type"]:
        case "missing":
            return _("This is missing.")
        case "extra_forbidden":
            return _unknown_key(str(detail["loc"][-1]))
        case "literal_error":
            return _("This must be one of: %(values)s.") % {
                "values": context["expected"].replace(" or ", ", ")
            }
        case "tuple_type" | "list_type":
            return _("This must be a list.")
        case "model_type" | "dict_type" | "model_attributes_type":
            return _("This must be an object with keys, in curly brackets.")
        case "bool_type":
            return _("This must be true or false.")
        case "int_type":
            return _("This must be a whole number.")
        case _:
            return _("“%(value)s” is not valid here.") % {"value": excerpt(detail["input"])}


def _unknown_key(key: str) -> str:
    similar = difflib.get_close_matches(key[:40].lower(), Frozen.known_keys, n=1, cutoff=0.75)
    if similar and similar[0] != key:
        return _("Unknown key. Did you mean “%(key)s”?") % {"key": similar[0]}
    return _("This key is not allowed here.")
