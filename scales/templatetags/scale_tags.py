"""Template tags for the names and tables of scales."""

from django import template

from scales.detection_examples import DETECTION_EXAMPLES
from scales.scale_set import (
    DIRECTIONS,
    SCALES,
    SYMBOLS,
    TITLES,
    ScaleLevel,
    ScaleSet,
    built_in,
    shown,
)

register = template.Library()
register.filter("shown", shown)


@register.filter
def scale_title(scale: str) -> str:
    return f"{TITLES[scale]} {SYMBOLS[scale]}"


@register.filter
def scale_direction(scale: str) -> str:
    return str(DIRECTIONS[scale])


@register.filter
def five_scales(scales: ScaleSet) -> list[tuple[str, tuple[ScaleLevel, ...]]]:
    return [(scale, scales.levels(scale)) for scale in SCALES]


@register.simple_tag
def meaning(scales: ScaleSet, scale: str, level: ScaleLevel) -> str:
    """Not part of the built-in set, so that the copies in older sheets get the examples too."""
    is_the_courses = scale == "detection" and scales.detection == built_in("classroom").detection
    return str(
        DETECTION_EXAMPLES[level.ratings[0] - 1] if is_the_courses else shown(level.description)
    )
