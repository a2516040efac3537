"""Parse components' values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from django.utils.translation import gettext as _

from fmea_common.errors import Invalid, Path, Problem
from fmea_common.validation import excerpt
from reliability.domain.diagram import Component, Diagram
from reliability.domain.figures import fails as fails
from reliability.domain.figures import localised as localised
from reliability.domain.figures import percent as percent
from reliability.domain.figures import shown as shown
from reliability.domain.figures import works as works
from reliability.domain.standby import unit_names
from reliability.domain.structure import standby_groups, uses
from reliability.domain.typed_numbers import LARGEST as LARGEST
from reliability.domain.typed_numbers import SMALLEST as SMALLEST
from reliability.domain.typed_numbers import Lacking as Lacking
from reliability.domain.typed_numbers import amount as amount
from reliability.domain.typed_numbers import number as number
from reliability.domain.typed_numbers import probability as probability
from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import Weibull, chance_after

# Far beyond any real life. Outside them, a mean life no longer fits in floating point.
MIN_SHAPE, MAX_SHAPE = Decimal("0.02"), Decimal(1000)
T = TypeVar("T")


@dataclass(frozen=True)
class Values:
    chances: dict[str, Chance]  # of all but the unknown one
    rates: dict[str, float]
    time: float | None
    unknown: str | None
    target: Chance | None
    weibulls: dict[str, Weibull] = field(default_factory=dict)
    mttrs: dict[str, float] = field(default_factory=dict)


def rate_of(component: Component) -> float:
    if component.kind == "mtbf":
        return float(1 / amount(component.value, positive=True))
    return float(amount(component.value))


def _hours(text: str) -> float:
    return float(amount(text, positive=True))


def _shape(text: str) -> float:
    if not MIN_SHAPE <= (shape := number(text)) <= MAX_SHAPE:
        message = _(
            "%(value)s is out of range. A shape must be positive, from %(low)s to %(high)s."
        )
        bounds = {"low": localised(str(MIN_SHAPE)), "high": MAX_SHAPE}
        raise ValueError(message % {"value": excerpt(text), **bounds})
    return float(shape)


def _standby_problems(diagram: Diagram, *, complete: bool) -> Iterator[Problem]:
    counts, groups = uses(diagram.structure), standby_groups(diagram.structure).values()
    for name in dict.fromkeys(name for group in groups for name in unit_names(group)):
        unit, path = diagram.components[name], ("components", name)
        if counts[name] > 1:
            yield Problem(path, _("A standby unit cannot be used twice in the diagram."))
        is_blank = unit.kind == "reliability" and not unit.value
        if not unit.has_life and (complete or not is_blank):
            message = _("A standby unit needs a life: a failure rate, an MTBF or a Weibull life.")
            yield Problem(path, message)


def _tested(component: Component) -> Chance:
    successes, trials = amount(component.value), amount(component.trials, positive=True)
    if successes > trials or any(one != one.to_integral_value() for one in (successes, trials)):
        raise ValueError(
            _("Successes and trials must be whole numbers, and successes cannot exceed trials.")
        )
    return Chance(float((trials - successes) / trials), float(successes / trials))


def values_of(diagram: Diagram, *, complete: bool = True) -> Values:
    """Raises Invalid, naming each component at fault. Unless `complete`, gaps are let pass."""
    problems = list(_standby_problems(diagram, complete=complete))
    faulty_units = {problem.path for problem in problems}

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
    timed = ""
    if any(one.has_rate for one in used.values()):
        timed = _("Enter a time to use a failure rate.")
    elif any(one.has_life for one in used.values()):
        timed = _("Enter a time to use a Weibull life.")
    hours = read(("time",), amount, diagram.time, needed=timed)
    wanted = _("To find the unknown component, enter the system’s reliability.") if unknowns else ""
    target = read(("target",), probability, diagram.target, needed=wanted)
    chances, rates, weibulls, mttrs = {}, {}, {}, {}
    for name, one in used.items():
        path, chance = ("components", name), None
        if path in faulty_units:
            continue
        if one.has_rate and (mttr := read((*path, "mttr"), _hours, one.mttr)):
            mttrs[name] = mttr
        if one.kind == "weibull":
            shape = read((*path, "weibull", "shape"), _shape, one.shape, needed=missing)
            scale = read((*path, "weibull", "scale"), _hours, one.value, needed=missing)
            if shape and scale:
                weibulls[name] = Weibull(shape, scale)
                chance = weibulls[name].chance(float(hours or 0))
        elif one.kind == "reliability":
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
        chances,
        rates,
        None if hours is None else float(hours),
        next(iter(unknowns), None),
        target,
        weibulls,
        mttrs,
    )
