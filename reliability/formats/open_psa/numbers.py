"""Numbers as they are written in a file."""

import math
from xml.etree.ElementTree import Element

from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.definitions import Definition
from reliability.solver.fault_tree import Chance


def number(constant: Element, owner: Definition) -> float:
    text = constant.get("value", "")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise owner.refusal(refusals.not_valid(text))
    return value


def chance_of(fails: float, owner: Definition) -> Chance:
    """The complement is taken in decimal, so that of 0.999999 is 1e-6 to the last digit."""
    if not 0 <= fails <= 1:
        raise owner.refusal(refusals.not_a_probability(fails))
    mantissa, _e, exponent = repr(fails).partition("e")
    whole, _point, decimals = mantissa.partition(".")
    one = 10 ** (len(decimals) - int(exponent or 0))
    return Chance(abs(fails), (one - int(whole + decimals)) / one)
