"""The means of the format's distributions, which it prescribes where nothing is sampled."""

import math
from collections.abc import Callable
from itertools import pairwise

from fmea_common.translation import gettext as _
from reliability.formats.open_psa.arguments import (
    BadArgument,
    in_order,
    not_negative,
    positive,
    probabilities,
    shape_and_scale,
)


def _uniform(low: float, high: float) -> float:
    in_order(min=low, max=high)
    return (low + high) / 2


def _normal(mean: float, deviation: float) -> float:
    not_negative(σ=deviation)
    return mean


def _lognormal(mean: float, error_factor: float, level: float) -> float:
    positive(**{"E(x)": mean})
    if error_factor < 1:
        raise BadArgument(_("The error factor must be at least 1."))
    probabilities(α=level)
    return mean


def _lognormal_from_its_normal(mean: float, deviation: float) -> float:
    not_negative(σ=deviation)
    return math.exp(mean + deviation**2 / 2)


def _gamma(shape: float, scale: float) -> float:
    shape_and_scale(shape, scale)
    return shape * scale


def _beta(first: float, second: float) -> float:
    positive(α=first, β=second)
    return 1 / (1 + second / first)


def histogram(start: float, *bins: float) -> float:
    """Each bin is an upper bound and a value, which weighs as much as the bin is wide."""
    bounds, values = (start, *bins[::2]), bins[1::2]
    widths = [high - low for low, high in pairwise(bounds)]
    if min(widths) <= 0:
        raise BadArgument(_("The bounds of its bins must increase."))
    weighted = sum(width * value for width, value in zip(widths, values, strict=True))
    return weighted / (bounds[-1] - start)


# By tag and number of arguments.
MEANS: dict[str, dict[int, Callable[..., float]]] = {
    "uniform-deviate": {2: _uniform},
    "normal-deviate": {2: _normal},
    "lognormal-deviate": {2: _lognormal_from_its_normal, 3: _lognormal},
    "gamma-deviate": {2: _gamma},
    "beta-deviate": {2: _beta},
}
