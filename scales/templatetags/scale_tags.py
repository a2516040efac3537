"""Template tags for the names and tables of scales."""

from django import template

from scales.scale_set import DIRECTIONS, SCALES, SYMBOLS, TITLES, ScaleLevel, ScaleSet, shown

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
