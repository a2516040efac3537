"""A scale set while it is being edited: plain data that need not be valid yet."""

from collections.abc import Mapping
from typing import Any

from scales.risk import whole_number
from scales.scale_set import SCALES, ScaleSet, Text, shown

Draft = dict[str, Any]

MOST_LINES = 50
_LINE_KEYS = {"bands": ("key", "up_to", "name", "color")} | dict.fromkeys(
    SCALES, ("from", "to", "name", "description")
)
_NUMBERS = {"top", "threshold", "up_to", "from", "to"}


def read_form(form: Mapping[str, Any], original: ScaleSet) -> Draft:
    """The draft that a form holds, with inputs named like `severity.2.name`.

    The form shows one language. A text that was left alone keeps its other languages; one that
    was changed reads the same in all of them, so that no translation is left stale.
    """
    stored = original.model_dump(mode="json")

    def read(name: str, key: str, known: list[Text]) -> object:
        typed = str(form.get(name, "")).strip()
        if key in _NUMBERS:
            number = whole_number(typed)
            return typed if number is None else number
        return next((text for text in known if shown(text) == typed), typed)

    draft: Draft = {key: read(key, key, [original.name]) for key in ("name", "top", "threshold")}
    for section, keys in _LINE_KEYS.items():
        known = {key: [line[key] for line in stored[section]] for key in keys}
        draft[section] = [
            {key: read(f"{section}.{index}.{key}", key, known[key]) for key in keys}
            for index in range(MOST_LINES)
            if f"{section}.{index}.name" in form
        ]
    return draft


def with_line_added(draft: Draft, section: str) -> Draft:
    if section not in _LINE_KEYS or len(draft[section]) >= MOST_LINES:
        return draft
    line = dict.fromkeys(_LINE_KEYS[section], "")
    if section == "bands":
        taken = {band["key"] for band in draft["bands"]}
        free = next(f"band{n}" for n in range(1, MOST_LINES + 1) if f"band{n}" not in taken)
        line |= {"key": free, "color": "#6a1b9a"}
    return draft | {section: [*draft[section], line]}


def with_line_removed(draft: Draft, place: str) -> Draft:
    """`place` is a section and an index: `severity.2`."""
    section = place.partition(".")[0]
    if section not in _LINE_KEYS:
        return draft
    kept = [line for index, line in enumerate(draft[section]) if f"{section}.{index}" != place]
    return draft | {section: kept}


def rescaled(scales: ScaleSet, top: int) -> Draft:
    """A proposal for the same set with another top rating. It is always valid.

    Band edges keep their share of the highest RPN, and a threshold that stood at the start of a
    band stays there. The ratings are spread evenly over the old scale and take its words.
    """
    highest = top**3
    bands = scales.bands[-highest:]
    edges, threshold = [0], max(1, round(scales.threshold * highest / scales.highest_rpn))
    for index, band in enumerate(bands):
        still_to_place = len(bands) - 1 - index
        share = band.up_to * highest // scales.highest_rpn
        edges.append(min(max(share, edges[-1] + 1), highest - still_to_place))
        if scales.threshold == band.up_to + 1:
            threshold = edges[-1] + 1
    draft = scales.model_dump(mode="json") | {"top": top, "threshold": threshold}
    draft["bands"] = [
        band.model_dump() | {"up_to": edge} for band, edge in zip(bands, edges[1:], strict=True)
    ]
    return draft | {scale: _rescaled_levels(scales, scale, top) for scale in SCALES}


def _rescaled_levels(scales: ScaleSet, scale: str, top: int) -> list[Draft]:
    nearest = {
        new: 1 + round((new - 1) * (scales.top - 1) / (top - 1)) for new in range(1, top + 1)
    }
    return [
        level.model_dump() | {"from": ratings[0], "to": ratings[-1]}
        for level in scales.levels(scale)
        if (ratings := [new for new, old in nearest.items() if old in level.ratings])
    ]
