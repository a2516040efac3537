"""Reliability over time, for constant failure rates and Weibull lives."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from reliability.solver.fault_tree import Chance
from reliability.solver.numerics import area_under

Survival = Callable[[float], float]

MAX_LOG_HAZARD = 6.7  # past which R is 0 in floating point


def chance_after(rate: float, hours: float) -> Chance:
    return Chance(-math.expm1(-rate * hours), math.exp(-rate * hours))


def chance_at_hazard(log_hazard: float) -> Chance:
    """From the logarithm of the cumulative hazard, which cannot overflow."""
    return chance_after(math.exp(min(log_hazard, MAX_LOG_HAZARD)), 1)


def long_run(rate: float, mttr: float) -> Chance:
    """Unavailability and availability, of a component that is repaired after each failure."""
    return Chance(rate * mttr / (1 + rate * mttr), 1 / (1 + rate * mttr))


class Life(Protocol):
    @property
    def horizon(self) -> float:
        """A time after which nothing changes that would count in a mean."""

    def chance(self, hours: float) -> Chance:
        """`hours` may be infinite."""


class ConstantRate(NamedTuple):
    rate: float

    @property
    def horizon(self) -> float:
        return 54 / self.rate if self.rate else 0.0

    def chance(self, hours: float) -> Chance:
        return chance_after(self.rate, hours) if self.rate else Chance(0.0, 1.0)


class Weibull(NamedTuple):
    shape: float
    scale: float

    @property
    def horizon(self) -> float:
        return self.scale * math.pow(50 + 4 / self.shape, 1 / self.shape)

    def log_hazard(self, hours: float) -> float:
        return self.shape * (math.log(hours) - math.log(self.scale)) if hours else -math.inf

    def chance(self, hours: float) -> Chance:
        return chance_at_hazard(self.log_hazard(hours))


def mean_life(survival: Survival, lives: Sequence[Life]) -> float | None:
    """The area under R(t) for any lives, or None if the system may never fail.

    It is taken over log t, backwards from the horizon. R never rises, so its values at the ends
    of a range bound the area between them, and no sudden drop can be missed.
    """
    if survival(math.inf) > 0:
        return None
    width, end = 3.0, math.log(max(life.horizon for life in lives))
    starts: list[tuple[float, float]] = []
    least = 0.0  # the area is at least t·R(t), for any t
    while not starts or math.exp(end) * (1 - starts[-1][1]) > 1e-12 * least:
        end -= width
        starts.append((end, survival(math.exp(end))))
        least = max(least, math.exp(end) * starts[-1][1])
    return math.exp(end) + math.fsum(
        area_under(lambda x: survival(math.exp(x)) * math.exp(x), x, x + width, 1e-9 * least)
        for x, works in starts
        if works * math.exp(x + width) > 1e-13 * least
    )


def mean_time_to_failure(survival: Survival, rates: Sequence[float]) -> float | None:
    """The area under R(t) for constant rates, or None if the system may never fail.

    Over log t the integrand is smooth and dies away at both ends, so the trapezoid rule gains
    digits very fast. Its step is halved until the result stands.
    """
    positive = [rate for rate in rates if rate > 0]
    if not positive or survival(800 / min(positive)) > 0:
        return None
    start = math.log(1e-7 / sum(positive))
    end = math.log((45 + math.log(len(positive))) / min(positive))

    def total(first: float, step: float) -> float:
        times = (math.exp(first + n * step) for n in range(int((end - first) / step) + 1))
        # Before the start, R is 1 to seven digits, and the sum is a geometric series.
        return math.fsum(survival(t) * t for t in times) + math.exp(first) / math.expm1(step)

    step = 0.5
    area = total(start, step) * step
    for _halving in range(8):
        finer = (area + total(start + step / 2, step) * step) / 2
        if abs(finer - area) < 1e-9 * finer:
            return finer
        area, step = finer, step / 2
    return area
