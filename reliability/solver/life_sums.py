"""The sum of Weibull lives, by numerical convolution."""

import math
from itertools import pairwise

from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import MAX_LOG_HAZARD, Weibull, chance_at_hazard
from reliability.solver.numerics import Polynomial, crowded_points

# Below these, a probability keeps its size but not all its digits.
_TINY_FAILS, _TINY_WORKS = 1e-100, 1e-25
_LOG_TINY_FAILS, _LOG_HAZARD_OF_TINY_WORKS = math.log(_TINY_FAILS), math.log(-math.log(_TINY_WORKS))
_WIDEST_PIECE, _NARROWEST_PIECE = 8.0, 2.0**-12


class LifeSum:
    """The time until `unit` fails, if it starts when `earlier` has failed."""

    def __init__(self, earlier: "Weibull | LifeSum", unit: Weibull) -> None:
        self.unit = unit
        self.earlier = earlier.chance if isinstance(earlier, Weibull) else earlier.interpolated
        self.earlier_scale: float = earlier.scale
        self.scale: float = earlier.scale + unit.scale  # near where R(t) is steepest
        self.shape: float = earlier.shape + unit.shape  # early on, F(t) grows as this power of t
        self.pieces: dict[tuple[float, float], Polynomial | None] = {}

    def chance(self, hours: float) -> Chance:
        """It integrates over how far the unit's log hazard at failure is below that at `hours`."""
        if hours <= 0:
            return Chance(0.0, 1.0)
        shape, top = self.unit.shape, self.unit.log_hazard(hours)
        low = max(0.0, top - MAX_LOG_HAZARD)
        high = max(0.0, top) + 32 + shape * (1 + math.log(self.shape / shape))
        steep = [top]
        if self.earlier_scale < hours:
            steep.append(-shape * math.log1p(-self.earlier_scale / hours))
        ranges = list(pairwise([low, *sorted(one for one in steep if low < one < high), high]))
        alone, fails, works = self.unit.chance(hours).works, 0.0, 0.0
        for level in range(8):
            before, fails, works = Chance(fails, works), fails / 2, works / 2
            for start, end in ranges:
                for below, weight in crowded_points(start, end, level):
                    if share := weight * math.exp(top - below - math.exp(top - below)):
                        earlier = self.earlier(-hours * math.expm1(-below / shape))
                        fails += share * earlier.fails
                        works += share * earlier.works
            if (
                level > 1
                and abs(fails - before.fails) <= 1e-8 * max(fails, _TINY_FAILS)
                and abs(works - before.works) <= 1e-8 * max(alone + works, _TINY_WORKS)
            ):
                break
        works += alone
        return Chance(fails, 1 - fails) if fails < works else Chance(1 - works, works)

    def interpolated(self, hours: float) -> Chance:
        """For the next unit's integral, which would otherwise multiply the work by hundreds.

        On Weibull paper the curve is nearly straight, so few polynomials cover it.
        """
        if hours <= 0:
            return Chance(0.0, 1.0)
        x, width = math.log(hours), _WIDEST_PIECE
        while (piece := self._piece(x // width * width, width)) is None:
            width /= 2
        return chance_at_hazard(piece(x))

    def _piece(self, start: float, width: float) -> Polynomial | None:
        """None if the range needs narrower ones."""
        if (start, width) not in self.pieces:
            piece = Polynomial(self._log_hazard, start, start + width)
            fits = (
                piece.error < 1e-8
                or max(piece.values) < _LOG_TINY_FAILS
                or min(piece.values) > _LOG_HAZARD_OF_TINY_WORKS
                or width <= _NARROWEST_PIECE
            )
            self.pieces[start, width] = piece if fits else None
        return self.pieces[start, width]

    def _log_hazard(self, log_hours: float) -> float:
        fails, works = (max(one, 1e-300) for one in self.chance(math.exp(log_hours)))
        return math.log(-math.log1p(-fails) if fails < works else -math.log(works))
