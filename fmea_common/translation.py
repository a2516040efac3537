"""Translate with Django or without it. `fmea rbd` can answer before Django would have loaded."""

import os
from collections.abc import Callable
from gettext import translation as catalogue
from typing import NamedTuple


class _Alone(NamedTuple):
    language: str
    gettext: Callable[[str], str]


_alone: _Alone | None = None


def speak_without_django(language: str, locales: os.PathLike[str]) -> None:
    """For the rest of this process."""
    global _alone
    name = {"sr-latn": "sr_Latn"}.get(language, language)
    _alone = _Alone(language, catalogue("django", locales, [name], fallback=True).gettext)


def start_django(language: str | None = None) -> None:
    """Only its translations. `django.setup()` would also import mail and HTTP, for the log."""
    from django.apps import apps
    from django.conf import settings
    from django.utils import translation

    apps.populate(settings.INSTALLED_APPS)
    if language := language or (_alone.language if _alone else None):
        translation.activate(language)


def gettext(message: str) -> str:
    if _alone:
        return _alone.gettext(message)
    from django.utils import translation

    return translation.gettext(message)


def decimal_separator() -> str:
    if _alone:
        return "." if _alone.language == "en" else ","
    from django.utils.formats import get_format

    return str(get_format("DECIMAL_SEPARATOR"))
