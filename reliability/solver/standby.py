"""Cold standby: each unit starts when the one before it fails, if the switch-over works.

Reliability and unreliability are both sums of positive terms, so neither loses digits. The
textbook formula for different rates does, when two of them are nearly equal.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from reliability.solver.fault_tree import Chance
from reliability.solver.life_sums import LifeSum
from reliability.solver.lifetime import ConstantRate, Weibull

Unit = ConstantRate | Weibull

_MAX_JUMPS = 200  # expected in one step of the Markov chain


class Standby:
    def __init__(self, units: Sequence[Unit], switch: Chance) -> None:
        self.units, self.switch = units, switch
        self.horizon = sum(unit.horizon for unit in units)
        self.rates = [unit.rate for unit in units if isinstance(unit, ConstantRate)]
        # The lives of the first unit, the first two, and so on, up to a unit that never fails.
        self.sums: list[Weibull | LifeSum] = []
        for unit in units:
            if isinstance(unit, ConstantRate) and not unit.rate:
                break
            life = unit if isinstance(unit, Weibull) else Weibull(1, 1 / unit.rate)
            self.sums.append(LifeSum(self.sums[-1], life) if self.sums else life)
        # The chance that a unit is the last that the switch would start.
        self.last = [switch.works**n * switch.fails for n in range(len(units) - 1)]
        self.last.append(switch.works ** (len(units) - 1))

    def chance(self, hours: float) -> Chance:
        spent = self._spent(hours)
        fails = math.fsum(share * one.fails for share, one in zip(self.last, spent, strict=True))
        works = math.fsum(share * one.works for share, one in zip(self.last, spent, strict=True))
        return Chance(min(fails, 1.0), min(works, 1.0))

    def running(self, hours: float) -> list[float]:
        """For each unit, the probability that it is the one running, with a perfect switch."""
        return [
            max(0.0, old.fails - new.fails if old.fails < new.works else new.works - old.works)
            for old, new in pairwise([Chance(1.0, 0.0), *self._spent(hours)])
        ]

    def _spent(self, hours: float) -> list[Chance]:
        """Of the first unit, the first two, and so on, with a perfect switch."""
        lasting = [Chance(0.0, 1.0)] * (len(self.units) - len(self.sums))
        if hours == math.inf:
            return [Chance(1.0, 0.0)] * len(self.sums) + lasting
        if len(self.rates) < len(self.units):
            return [one.chance(hours) for one in self.sums] + lasting
        states = failure_counts(self.rates, min(hours, 20 * self.horizon))
        return [
            Chance(math.fsum(states[count:]), math.fsum(states[:count]))
            for count in range(1, len(states))
        ]


def failure_counts(rates: Sequence[float], hours: float) -> list[float]:
    """The probabilities that 0, 1, … n units have failed, with a perfect switch."""
    rates = [*rates, 0.0]
    if max(rates) * hours <= _MAX_JUMPS:
        return _uniformised(rates, hours)
    # Rates far apart would take too many jumps, so a short step is doubled again and again.
    doublings = math.ceil(math.log2(max(rates) * hours))
    step = math.ldexp(hours, -doublings)
    rows = [_uniformised(rates[first:], step) for first in range(len(rates))]
    for _doubling in range(doublings):
        step *= 2
        rows = [
            [math.exp(-rates[first] * step)]  # anew, or its rounding error would double too
            + [
                sum(row[via] * rows[first + via][count - via] for via in range(count + 1))
                for count in range(1, len(row))
            ]
            for first, row in enumerate(rows)
        ]
    return rows[0]


def _uniformised(rates: Sequence[float], hours: float) -> list[float]:
    """Jumps come at the highest rate, and each is a failure with the running unit's share of it."""
    highest = max(rates) or 1.0
    expected = max(rates) * hours
    moves = [0.0] + [rate / highest for rate in rates[:-1]]
    stays = [(highest - rate) / highest for rate in rates]
    total = term = [math.exp(-expected)] + [0.0] * (len(rates) - 1)
    for jumps in range(1, int(expected + 9 * math.sqrt(expected)) + len(rates) + 12):
        term = [
            (before * move + here * stay) * expected / jumps
            for before, move, here, stay in zip([0.0, *term], moves, term, stays, strict=False)
        ]
        total = [a + b for a, b in zip(total, term, strict=True)]
    return total
