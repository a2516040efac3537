"""Reliability over time, for components with constant failure rates."""

import math
from collections.abc import Callable, Sequence

from reliability.solver.fault_tree import Chance

Survival = Callable[[float], float]


def chance_after(rate: float, hours: float) -> Chance:
    return Chance(-math.expm1(-rate * hours), math.exp(-rate * hours))


def mean_time_to_failure(survival: Survival, rates: Sequence[float]) -> float | None:
    """The area under R(t), or None if the system may never fail.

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
