"""The format's arithmetic and Boolean operations. False is 0, and any other number is true."""

import math
import operator
from collections.abc import Callable
from functools import reduce

Operation = Callable[..., float]


def _modulo(dividend: float, divisor: float) -> float:
    """Of the whole parts and with the dividend's sign, as in SCRAM: the format does not say."""
    if not int(divisor):
        raise ZeroDivisionError
    return math.fmod(int(dividend), int(divisor))


_FUNCTIONS = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"

# By tag and number of arguments.
FIXED: dict[str, dict[int, Operation]] = {
    **{name: {1: getattr(math, name)} for name in _FUNCTIONS.split()},
    "pi": {0: lambda: math.pi},
    "neg": {1: operator.neg},
    "abs": {1: abs},
    "not": {1: operator.not_},
    "mod": {2: _modulo},
    "pow": {2: math.pow},
    "eq": {2: operator.eq},
    "df": {2: operator.ne},
    "lt": {2: operator.lt},
    "gt": {2: operator.gt},
    "leq": {2: operator.le},
    "geq": {2: operator.ge},
}
# These take one argument or more.
OF_MANY: dict[str, Operation] = {
    "add": lambda *values: reduce(operator.add, values),
    "sub": lambda *values: reduce(operator.sub, values),
    "mul": lambda *values: reduce(operator.mul, values),
    "div": lambda *values: reduce(operator.truediv, values),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "mean": lambda *values: sum(values) / len(values),
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
}
