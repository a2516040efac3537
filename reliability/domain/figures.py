"""Format numbers for display."""

import math
import re
from decimal import Decimal

from fmea_common.translation import decimal_separator
from reliability.solver.fault_tree import Chance


def localised(text: str) -> str:
    return text.replace(".", decimal_separator())


def shown(value: float, complement: float = 1.0, *, digits: bool = False) -> str:
    """Four decimals, as the course writes them, or more where those would show only 0 or 1.

    With `digits`, a time or a rate gets five significant digits instead.
    """
    if digits and 0.001 <= value < 1e15:
        return localised(f"{Decimal(f'{value:.5g}'):f}")
    if 0 < value < 0.001 or value >= 1e15:
        return localised(re.sub(r"\.?0*e([+-])0?", r"e\1", f"{value:.3e}"))
    decimals = 4 if not 0 < complement < 0.001 else 2 - math.floor(math.log10(complement))
    if decimals > 14:
        return f"(1 − {shown(complement)})"
    return localised(f"{value:.{decimals}f}".rstrip("0").rstrip("."))


def works(chance: Chance) -> str:
    return shown(chance.works, chance.fails)


def fails(chance: Chance) -> str:
    return shown(chance.fails, chance.works)


def percent(chance: Chance) -> str:
    """Empty where it would round to 0% or 100% without being so."""
    return (
        ""
        if 0 < min(chance) < 0.001
        else localised(f"{100 * chance.works:.2f}".rstrip("0").rstrip(".")) + "%"
    )
