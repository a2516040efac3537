"""Warnings that know their place, so that those of one kind can be told as one."""

import re
from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

LEAST_GROUPED, PLACES_SHOWN = 4, 5
_PARTICULARS = re.compile(r"[“„].*[”“]|[\d.,]*\d")


class Remark(str):
    """A warning's whole text."""

    kind: str
    place: str  # in short, such as G4

    def __new__(cls, text: str, message: str = "", place: str = "") -> "Remark":
        remark = super().__new__(cls, text)
        remark.kind, remark.place = _PARTICULARS.sub("", message or text), place
        return remark


def grouped(warnings: Sequence[str]) -> list[str]:
    """The first of a kind stands for the others, with their count and their first places."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for warning in dict.fromkeys(warnings):
        kinds[warning.kind if isinstance(warning, Remark) else warning].append(warning)
    told = []
    for first, *others in kinds.values():
        if len(others) + 1 < LEAST_GROUPED:
            told += [first, *others]
            continue
        places = [getattr(one, "place", "") for one in others[:PLACES_SHOWN]]
        details = {
            "count": len(others),
            "places": "; ".join(places + ["…"] * (len(others) > len(places))),
        }
        told.append(f"{first} " + _("More like this: %(count)d (%(places)s).") % details)
    return [str.__str__(one) for one in told]
