"""Integration and interpolation, for lives that have no closed form."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache

DEGREE = 14
_COSINES = [
    [math.cos(math.pi * order * node / DEGREE) for node in range(DEGREE + 1)]
    for order in range(DEGREE + 1)
]


class Polynomial:
    """It goes through a function's values at the Chebyshev points, which include both ends."""

    def __init__(self, function: Callable[[float], float], low: float, high: float) -> None:
        self.middle, self.half = (low + high) / 2, (high - low) / 2
        self.values = [function(self.middle + self.half * node) for node in _COSINES[1]]
        weighted = _ends_halved(self.values)
        self.terms = _ends_halved(
            [
                2 / DEGREE * math.fsum(a * b for a, b in zip(weighted, row, strict=True))
                for row in _COSINES
            ]
        )

    @property
    def error(self) -> float:
        return abs(self.terms[-1]) + abs(self.terms[-2])

    @property
    def area(self) -> float:
        even = range(0, DEGREE + 1, 2)
        return 2 * self.half * math.fsum(self.terms[order] / (1 - order**2) for order in even)

    def __call__(self, x: float) -> float:
        twice, last, before = 2 * (x - self.middle) / self.half, 0.0, 0.0
        for term in reversed(self.terms):
            last, before = term + twice * last - before, last
        return last - twice / 2 * before


def _ends_halved(values: Sequence[float]) -> list[float]:
    return [values[0] / 2, *values[1:-1], values[-1] / 2]


def area_under(
    function: Callable[[float], float], low: float, high: float, error: float, halvings: int = 16
) -> float:
    """The range is halved wherever one polynomial is not within the error."""
    piece = Polynomial(function, low, high)
    if piece.error * piece.half <= error or not halvings:
        return piece.area
    halves = ((low, piece.middle), (piece.middle, high))
    return sum(area_under(function, *half, error, halvings - 1) for half in halves)


@cache
def _tanh_sinh(level: int) -> list[tuple[float, float]]:
    step = 0.5 ** (level + 1)
    points = []
    for number in range(1, int(3.2 / step) + 1, 2 if level else 1):
        inset = 1 / (1 + math.exp(math.pi * math.sinh(number * step)))
        points.append((inset, step * math.pi * math.cosh(number * step) * inset * (1 - inset)))
    return points


def crowded_points(low: float, high: float, level: int) -> Iterator[tuple[float, float]]:
    """The points and weights that the tanh-sinh rule adds at this level to half its last sum.

    They crowd towards both ends, so the function may be steep or singular there.
    """
    width = high - low
    if not level:
        yield low + width / 2, width * math.pi / 8
    for inset, weight in _tanh_sinh(level):
        yield low + width * inset, width * weight
        yield high - width * inset, width * weight
