"""The format's built-in laws: the chance that a component is failed at a time."""

import math
from collections.abc import Callable

from reliability.formats.open_psa.arguments import (
    in_order,
    not_negative,
    positive,
    probabilities,
    shape_and_scale,
)
from reliability.formats.open_psa.model import Failure
from reliability.solver.fault_tree import Chance

# A tested component works, has failed unnoticed, or is in repair. Each row of a matrix holds the
# chances of these three states after a phase, for one state before it.
Matrix = list[list[float]]


def _after(hazard: float) -> Chance:
    return Chance(-math.expm1(-hazard), math.exp(-hazard))


def exponential(rate: float, hours: float) -> Failure:
    not_negative(λ=rate, t=hours)
    if max(rate, hours) >= 1e100 or 0 < rate < 1e-100:  # no lifetime could be integrated
        return Failure(_after(rate * hours), hours)
    return Failure(_after(rate * hours), hours, rate)


def weibull(scale: float, shape: float, shift: float, hours: float) -> Failure:
    shape_and_scale(shape, scale)
    not_negative(t0=shift, t=hours)
    try:
        hazard = math.pow(max(hours - shift, 0) / scale, shape)
    except OverflowError:
        hazard = math.inf
    return Failure(_after(hazard), hours, weibull=None if shift else (shape, scale))


def repairable(on_demand: float, rate: float, repair: float, hours: float) -> Failure:
    """GLM. It moves from the chance of failing on demand to the steady state."""
    probabilities(γ=on_demand)
    not_negative(λ=rate, μ=repair, t=hours)
    both = rate + repair
    steady, initial = _after(both * hours)
    share = steady / both if both else 0
    fails, works = rate * share + on_demand * initial, repair * share + (1 - on_demand) * initial
    return Failure(Chance(min(fails, 1.0), min(works, 1.0)), hours)


def _since_test(interval: float, first: float, hours: float) -> tuple[int, float]:
    """How many whole intervals have passed since the first test, and the time left over."""
    whole, rest = divmod(hours - first, interval)
    return int(whole), rest


def tested_and_renewed(rate: float, interval: float, first: float, hours: float) -> Failure:
    """Tests and repairs take no time. At the moment of a test, it has not yet been made."""
    positive(τ=interval)
    not_negative(λ=rate, θ=first, t=hours)
    exposed = hours if hours <= first else (hours - first) % interval or interval
    return Failure(_after(rate * exposed), hours)


def tested_and_repaired(
    rate: float, repair: float, interval: float, first: float, hours: float
) -> Failure:
    """Tests take no time, and find every failure."""
    return tested(rate, rate, repair, interval, first, 0, 0, 1, 1, 0, hours)


def _product(first: Matrix, second: Matrix) -> Matrix:
    rows = [[sum(row[k] * second[k][j] for k in range(3)) for j in range(3)] for row in first]
    # Rounding would otherwise grow with each squaring.
    return [[one / sum(row) for one in row] for row in rows]


def tested(
    rate: float,
    rate_in_test: float,
    repair: float,
    interval: float,
    first: float,
    broken_by_test: float,
    duration: float,
    available_in_test: float,
    found: float,
    badly_restarted: float,
    hours: float,
) -> Failure:
    """The format's Markov graph, in which a component in repair is not tested."""
    positive(τ=interval)
    not_negative(λ=rate, μ=repair, θ=first, π=duration, t=hours, **{"λ*": rate_in_test})
    probabilities(γ=broken_by_test, σ=found, ω=badly_restarted)
    in_order(π=duration, τ=interval)
    if hours <= first:
        return Failure(_after(rate * hours), hours)

    def from_repair(time: float) -> list[float]:
        repaired, waiting = _after(repair * time)
        gap = abs(repair - rate)
        spread = -math.expm1(-gap * time) / gap if gap else time
        works = (1 - badly_restarted) * repair * spread * math.exp(-min(rate, repair) * time)
        return [works, max(repaired - works, 0), waiting]

    def testing(time: float) -> Matrix:
        fails, works = _after(rate_in_test * time)
        fails, works = broken_by_test + (1 - broken_by_test) * fails, (1 - broken_by_test) * works
        return [
            [works, fails * (1 - found), fails * found],
            [0, 1 - found, found],
            from_repair(time),
        ]

    def running(time: float) -> Matrix:
        fails, works = _after(rate * time)
        return [[works, fails, 0], [0, 1, 0], from_repair(time)]

    whole, rest = _since_test(interval, first, hours)
    state, period = running(first)[:1], _product(testing(duration), running(interval - duration))
    while whole:  # by squaring, since a file may ask for billions of tests
        if whole % 2:
            state = _product(state, period)
        whole, period = whole // 2, _product(period, period)
    last = testing(min(rest, duration))
    if rest > duration:
        last = _product(last, running(rest - duration))
    elif not available_in_test:
        last[0] = [0, 1, 0]
    [[works, unnoticed, in_repair]] = _product(state, last)
    return Failure(Chance(min(unnoticed + in_repair, 1.0), works), hours)


# By tag and number of arguments.
LIVES: dict[str, dict[int, Callable[..., Failure]]] = {
    "exponential": {2: exponential},
    "GLM": {4: repairable},
    "Weibull": {4: weibull},
    "periodic-test": {4: tested_and_renewed, 5: tested_and_repaired, 11: tested},
}
