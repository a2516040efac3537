"""Parse components' values, and format numbers for display."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from fmea_common.errors import Invalid, Path, Problem
from fmea_common.validation import excerpt
from reliability.domain.diagram import Component, Diagram
from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import chance_after

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
SMALLEST, LARGEST = Decimal("1e-100"), Decimal("1e100")
T = TypeVar("T")


class Lacking(ValueError):
    """Nothing is wrong, but something is not filled in yet."""


@dataclass(frozen=True)
class Values:
    chances: dict[str, Chance]  # of all but the unknown one
    rates: dict[str, float]
    time: float | None
    unknown: str | None
    target: Chance | None


def number(text: str) -> Decimal:
    """With a decimal point or a decimal comma. Raises ValueError."""
    compact = text.replace(" ", "").replace("\u00a0", "").replace("−", "-")
    if not compact:
        raise Lacking(_("The value is missing."))
    if not _NUMBER.fullmatch(compact):
        raise ValueError(_("“%(value)s” is not a number.") % {"value": excerpt(text)})
    return Decimal(compact.replace(",", "."))


def probability(text: str) -> Chance:
    """`0.95`, `0,95` or `95%`. Its complement is taken in decimal, so it keeps all its digits."""
    percent = text.endswith("%") and len(text) > 1
    value = number(text[:-1]) / 100 if percent else number(text)
    if not 0 <= value <= 1:
        message = _("%(value)s is not between 0 and 1.") % {"value": excerpt(text)}
        if not percent and 1 < value <= 100:
            message += " " + _("Did you mean %(value)s?") % {"value": f"{excerpt(text)}%"}
        raise ValueError(message)
    return Chance(float(1 - value), float(value))


def amount(text: str, *, positive: bool = False) -> Decimal:
    if _THOUSANDS.fullmatch(text):
        message = _(
            "%(value)s is ambiguous: it could mean thousands or a decimal. Write "
            "%(whole)s or %(fraction)s."
        )
        raise ValueError(
            message % {"value": text, "whole": re.sub("[.,]", "", text), "fraction": f"{text}0"}
        )
    value = number(text)
    if not (SMALLEST <= value <= LARGEST or (value == 0 and not positive)):
        raise ValueError(
            _("%(value)s is out of range. It must be above 0, and not extremely small or large.")
            % {"value": excerpt(text)}
        )
    return value


def rate_of(component: Component) -> float:
    if component.kind == "mtbf":
        return float(1 / amount(component.value, positive=True))
    return float(amount(component.value))


def _tested(component: Component) -> Chance:
    successes, trials = amount(component.value), amount(component.trials, positive=True)
    if successes > trials or any(one != one.to_integral_value() for one in (successes, trials)):
        raise ValueError(
            _("Successes and trials must be whole numbers, and successes cannot exceed trials.")
        )
    return Chance(float((trials - successes) / trials), float(successes / trials))


def values_of(diagram: Diagram, *, complete: bool = True) -> Values:
    """Raises Invalid, naming each component at fault. Unless `complete`, gaps are let pass."""
    problems: list[Problem] = []

    def read(
        path: Path, reader: Callable[..., T], *arguments: object, needed: str = ""
    ) -> T | None:
        try:
            return reader(*arguments)
        except Lacking:
            if complete and needed:
                problems.append(Problem(path, needed))
        except ValueError as error:
            problems.append(Problem(path, str(error)))
        return None

    used, missing = diagram.used, _("The value is missing.")
    unknowns = [name for name, one in used.items() if one.kind == "unknown"]
    timed = any(one.kind in ("failure_rate", "mtbf") for one in used.values())
    hours = read(
        ("time",),
        amount,
        diagram.time,
        needed=_("Enter a time to use a failure rate.") if timed else "",
    )
    wanted = _("To find the unknown component, enter the system’s reliability.") if unknowns else ""
    target = read(("target",), probability, diagram.target, needed=wanted)
    chances, rates = {}, {}
    for name, one in used.items():
        path, chance = ("components", name), None
        if one.kind == "reliability":
            chance = read(path, probability, one.value, needed=missing)
        elif one.kind == "test":
            chance = read(path, _tested, one, needed=missing)
        elif (
            one.kind != "unknown" and (rate := read(path, rate_of, one, needed=missing)) is not None
        ):
            rates[name], chance = rate, chance_after(rate, float(hours or 0))
        if chance:
            chances[name] = chance
    if len(unknowns) > 1:
        message = _("Only one component can be unknown. Unknown now: %(names)s.")
        problems.append(
            Problem(("components", unknowns[1]), message % {"names": ", ".join(unknowns[:10])})
        )
    if problems:
        raise Invalid(problems)
    return Values(
        chances, rates, None if hours is None else float(hours), next(iter(unknowns), None), target
    )


def localised(text: str) -> str:
    return text.replace(".", str(get_format("DECIMAL_SEPARATOR")))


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
