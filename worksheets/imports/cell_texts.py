"""Split the cells in which our exports combine several effects, controls or measures."""

import re
from functools import cache

from django.utils import translation
from django.utils.translation import gettext as _

from fmea_common.language import LANGUAGES
from worksheets.domain.headings import control_kinds


@cache
def _system_mark() -> re.Pattern[str]:
    marks = []
    for language in LANGUAGES:
        with translation.override(language):
            marks.append(re.escape((_("On the system: %(text)s") % {"text": ""}).strip()))
    return re.compile(f"(?:^|\n)(?:{'|'.join(marks)}) ?")


@cache
def _kinds() -> dict[str, str]:
    kinds: dict[str, str] = {}
    for language in LANGUAGES:
        with translation.override(language):
            kinds |= {name: kind for kind, name in control_kinds().items()}
    return kinds


def split_effects(text: str) -> tuple[str, str]:
    """The local effect, and the one on the system."""
    local, *system = _system_mark().split(text, maxsplit=1)
    return local, "".join(system)


def split_controls(text: str, kind: str = "detection") -> list[dict[str, str]]:
    controls: list[dict[str, str]] = []
    for line in text.split("\n") if text else ():
        name, colon, rest = line.partition(":")
        if colon and name in _kinds():
            controls.append({"text": rest.strip(), "kind": _kinds()[name]})
        elif controls:
            controls[-1]["text"] += f"\n{line}"
        else:
            controls.append({"text": line, "kind": kind})
    return controls


def split_measures(text: str) -> list[str]:
    if not text.startswith("• "):
        return [text] if text else []
    return [one.strip() for one in text[2:].split("\n• ")]
