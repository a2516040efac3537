"""A scale set: five scales in words, the risk bands and the action threshold."""

import json
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Annotated, Self

from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _
from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from fmea_common.errors import Problem
from fmea_common.language import LANGUAGES, in_language
from fmea_common.validation import Frozen, NestedProblems, clean_text, validate

BUILT_IN = ("classroom", "improved")
LOWEST_TOP, HIGHEST_TOP = 2, 20
MOST_BANDS = 10
NAME_LIMIT, DESCRIPTION_LIMIT = 100, 500

SYMBOLS = {"occurrence": "R1", "severity": "R2", "detection": "R3", "efficiency": "E", "cost": "C"}
WORDS = {
    "occurrence": gettext_lazy("Occurrence"),
    "severity": gettext_lazy("Severity"),
    "detection": gettext_lazy("Detection"),
    "efficiency": gettext_lazy("Efficiency"),
    "cost": gettext_lazy("Cost"),
}
TITLES = {
    "occurrence": gettext_lazy("Likelihood of occurrence"),
    "severity": gettext_lazy("Severity of the effects"),
    "detection": gettext_lazy("Chance of detection"),
    "efficiency": gettext_lazy("Efficiency"),
    "cost": gettext_lazy("Cost"),
}
DIRECTIONS = {
    "occurrence": gettext_lazy("A higher number means that it happens more often."),
    "severity": gettext_lazy("A higher number means more harm."),
    "detection": gettext_lazy("A higher number is worse: the failure is harder to catch."),
    "efficiency": gettext_lazy("A higher number means that the measure works better."),
    "cost": gettext_lazy("A higher number is better: the measure is cheaper."),
}
SCALES = tuple(SYMBOLS)

Text = str | dict[str, str]


def rating_name(scale: str) -> str:
    """The word with its symbol, because the course's symbols are not in the usual order."""
    return f"{WORDS[scale]} {SYMBOLS[scale]}"


def shown(text: Text) -> str:
    """A text in the active language."""
    return in_language(text, get_language() or "en")


def _text(value: object, limit: int) -> Text:
    if not isinstance(value, dict):
        return clean_text(value, limit)
    if not value or not set(value) <= set(LANGUAGES):
        raise ValueError(_("Give one text, or one for each language: en, sr, sr-latn."))
    return {language: clean_text(text, limit) for language, text in value.items()}


def _name(value: object) -> Text:
    text = _text(value, NAME_LIMIT)
    if not all(version.strip() for version in ([text] if isinstance(text, str) else text.values())):
        raise ValueError(_("Enter a name."))
    return text


def _color(value: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", value):
        raise ValueError(_("Give the colour as # and six hexadecimal digits, such as #2e7d32."))
    return value


def _key(value: str) -> str:
    if not re.fullmatch(r"[\w-]{1,40}", value):
        raise ValueError(_("A key has 1 to 40 letters, digits, hyphens or underscores."))
    return value


Name = Annotated[Text, BeforeValidator(_name)]
Description = Annotated[Text, BeforeValidator(lambda value: _text(value, DESCRIPTION_LIMIT))]


class ScaleLevel(Frozen):
    first: StrictInt = Field(alias="from")
    to: StrictInt
    name: Name
    description: Description = ""

    @property
    def ratings(self) -> range:
        return range(self.first, self.to + 1)

    @property
    def span(self) -> str:
        return span(self.first, self.to)


class Band(Frozen):
    key: Annotated[str, AfterValidator(_key)]
    up_to: StrictInt
    name: Name
    color: Annotated[str, AfterValidator(_color)]


class ScaleSet(Frozen):
    ignored_keys = frozenset({"id"})  # which the API adds

    name: Name
    top: StrictInt
    threshold: StrictInt
    bands: tuple[Band, ...]
    occurrence: tuple[ScaleLevel, ...]
    severity: tuple[ScaleLevel, ...]
    detection: tuple[ScaleLevel, ...]
    efficiency: tuple[ScaleLevel, ...]
    cost: tuple[ScaleLevel, ...]

    @property
    def highest_rpn(self) -> int:
        return self.top**3

    def levels(self, scale: str) -> tuple[ScaleLevel, ...]:
        return tuple(sorted(getattr(self, scale), key=lambda level: level.first))

    def band_of(self, rpn: int | None) -> Band | None:
        if rpn is None:
            return None
        return next(band for band in self.bands if rpn <= band.up_to)

    def needs_action(self, rpn: int | None) -> bool:
        return rpn is not None and rpn >= self.threshold

    def band_spans(self) -> list[tuple[Band, str]]:
        """Each band with its range of RPNs, such as `51–99`."""
        starts = [1, *(band.up_to + 1 for band in self.bands)]
        return [(band, span(starts[index], band.up_to)) for index, band in enumerate(self.bands)]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if problems := list(_problems(self)):
            raise NestedProblems(problems)
        return self


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def _between(lowest: int, highest: int) -> str:
    bounds = {"lowest": lowest, "highest": highest}
    return _("Enter a whole number from %(lowest)d to %(highest)d.") % bounds


def _problems(scales: ScaleSet) -> Iterator[Problem]:
    if not LOWEST_TOP <= scales.top <= HIGHEST_TOP:
        yield Problem(("top",), _between(LOWEST_TOP, HIGHEST_TOP))
        return
    if not 1 <= scales.threshold <= scales.highest_rpn:
        yield Problem(("threshold",), _between(1, scales.highest_rpn))
    yield from _band_problems(scales)
    for scale in SCALES:
        yield from _level_problems(scale, getattr(scales, scale), scales.top)


def _band_problems(scales: ScaleSet) -> Iterator[Problem]:
    if not 1 <= len(scales.bands) <= MOST_BANDS:
        yield Problem(("bands",), _("There must be 1 to %(most)d bands.") % {"most": MOST_BANDS})
        return
    reached, highest = 0, scales.highest_rpn
    for index, band in enumerate(scales.bands):
        place = ("bands", index, "up_to")
        if band.key in {earlier.key for earlier in scales.bands[:index]}:
            yield Problem(("bands", index, "key"), _("Two bands have this key."))
        if band.up_to <= reached:
            message = _("This band overlaps the one before. It must end above %(rpn)d.")
            yield Problem(place, message % {"rpn": reached})
        elif band.up_to > highest:
            yield Problem(place, _("No RPN can be higher than %(rpn)d.") % {"rpn": highest})
        reached = max(reached, band.up_to)
    if reached < highest:
        message = _("There is a gap: no band covers RPN %(span)s.")
        yield Problem(place, message % {"span": span(reached + 1, highest)})


def _level_problems(scale: str, levels: tuple[ScaleLevel, ...], top: int) -> Iterator[Problem]:
    covered: set[int] = set()
    for index, level in enumerate(levels):
        if not 1 <= level.first <= top:
            yield Problem((scale, index, "from"), _between(1, top))
        elif not level.first <= level.to <= top:
            yield Problem((scale, index, "to"), _between(level.first, top))
        elif shared := covered.intersection(level.ratings):
            message = _("This level overlaps another: both cover rating %(rating)d.")
            yield Problem((scale, index, "from"), message % {"rating": min(shared)})
        covered.update(range(max(level.first, 1), min(level.to, top) + 1))
    if missing := [str(rating) for rating in range(1, top + 1) if rating not in covered]:
        message = _("There is a gap: no level covers rating %(ratings)s.")
        yield Problem((scale,), message % {"ratings": ", ".join(missing)})


@cache
def built_in(key: str) -> ScaleSet:
    return validate(ScaleSet, json.loads((files("scales") / f"builtin/{key}.json").read_bytes()))


@lru_cache(maxsize=128)
def from_json(stored: str) -> ScaleSet:
    """A stored set. Cached, because every edit needs one and most sheets have the same."""
    return validate(ScaleSet, json.loads(stored))


def tint(color: str, strength: float = 0.4) -> str:
    """The colour mixed with white, so that black text is readable on any band."""
    channels = (round(255 - (255 - value) * strength) for value in bytes.fromhex(color[1:]))
    return f"#{bytes(channels).hex()}"
