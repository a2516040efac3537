"""Format numbers for display."""

import math
import re
from decimal import Decimal

from fmea_common.translation import decimal_separator
from reliability.solver.fault_tree import Chance

MOST_BY_HAND = 12  # components, in a system that someone might work out on paper


def localised(text: str) -> str:
    return text.replace(".", decimal_separator())


def needs_precision(components: int) -> bool:
    """In a large system one component changes too little to show in four decimals."""
    return components > MOST_BY_HAND


def shown(
    value: float, complement: float = 1.0, *, digits: bool = False, precise: bool = False
) -> str:
    """Four decimals, as the course writes them, or more where those would show only 0 or 1.

    With `digits`, a time or a rate gets five significant digits instead. With `precise`, the
    smaller of the value and its complement gets four.
    """
    if digits and 0.001 <= value < 1e15:
        return localised(f"{Decimal(f'{value:.5g}'):f}")
    if 0 < value < 0.001 or value >= 1e15:
        return localised(re.sub(r"\.?0*e([+-])0?", r"e\1", f"{value:.3e}"))
    decimals = 4 if not 0 < complement < 0.001 else 2 - math.floor(math.log10(complement))
    if precise and (smaller := min(value, complement)) > 0:
        decimals = max(4, 3 - math.floor(math.log10(smaller)))
    if decimals > 14:
        return f"(1 − {shown(complement)})"
    return localised(f"{value:.{decimals}f}".rstrip("0").rstrip("."))


def works(chance: Chance, *, precise: bool = False) -> str:
    return shown(chance.works, chance.fails, precise=precise)


def fails(chance: Chance, *, precise: bool = False) -> str:
    return shown(chance.fails, chance.works, precise=precise)


def percent(chance: Chance) -> str:
    """Empty where it would round to 0% or 100% without being so."""
    return (
        ""
        if 0 < min(chance) < 0.001
        else localised(f"{100 * chance.works:.2f}".rstrip("0").rstrip(".")) + "%"
    )
