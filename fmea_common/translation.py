"""Django's gettext, imported when first called. `fmea rbd` can answer before Django would load."""

from collections.abc import Callable

# A command that starts without Django puts here what sets it up.
before_first_use: list[Callable[[], None]] = []


def gettext(message: str) -> str:
    while before_first_use:
        before_first_use.pop()()
    from django.utils import translation

    return translation.gettext(message)
