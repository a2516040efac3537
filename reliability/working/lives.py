"""A diagram's lives, and the steps that work out Weibull components and standby groups."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from reliability.domain.standby import switch_of, unit_names
from reliability.domain.structure import Block, Group, standby_events
from reliability.domain.values import Values, shown, works
from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import ConstantRate, Life
from reliability.solver.standby import Standby, Unit
from reliability.working.reduction import Step

MAX_TERMS = 5  # of a sum that is written out
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _units(values: Values) -> dict[str, Unit]:
    return {**{name: ConstantRate(rate) for name, rate in values.rates.items()}, **values.weibulls}


def _standby(group: Group, units: Mapping[str, Unit]) -> Standby:
    return Standby([units[name] for name in unit_names(group)], switch_of(group))


def lives_of(structure: Block, values: Values) -> dict[str, Life]:
    """Of each component that has one, and of each standby group under its event's name."""
    units = _units(values)
    groups = {event: _standby(group, units) for group, event in standby_events(structure).items()}
    return {**units, **groups}


def life_steps(
    structure: Block, values: Values, chances: Mapping[str, Chance]
) -> dict[Block, Step]:
    steps: dict[Block, Step] = {}
    for name, life in values.weibulls.items():
        numbers = f"exp(−({_plain(values.time or 0)} / {_plain(life.scale)})^{_plain(life.shape)})"
        note = _("%(name)s has a Weibull life, with shape β and scale η.") % {"name": name}
        steps[name] = Step(name, "exp(−(t / η)^β)", numbers, chances[name], name, note=note)
    units = _units(values)
    for group, event in standby_events(structure).items():
        formula, numbers, how = _standby_formula(group, values, units)
        note = _("Cold standby: %(units)s.") % {"units": event}
        if group.switch < 1:
            note += " " + _("Each switch-over works with probability p.")
        steps[group] = Step(
            event, formula, numbers, chances[event], group, shrinks=True, note=f"{note} {how}"
        )
    return steps


def _plain(value: float) -> str:
    return shown(value, digits=True)


def _standby_formula(
    group: Group, values: Values, units: Mapping[str, Unit]
) -> tuple[str, str, str]:
    """The formula, the same with numbers, and a sentence that says where it comes from."""
    names, hours = unit_names(group), values.time or 0
    rates = [values.rates[name] for name in names if name in values.rates]
    letter, switch = ("p", works(switch_of(group))) if group.switch < 1 else ("", "")
    if len(rates) == len(names) and len(set(rates)) == 1:
        return (
            _erlang("λt", letter, len(names)),
            _erlang(_plain(rates[0] * hours), switch, len(names)),
            _("The units have the same failure rate λ."),
        )
    # With nearly equal rates, the rounded numbers of this formula would cancel to nothing.
    if len(rates) == len(names) == 2 and abs(rates[0] - rates[1]) > 0.01 * max(rates):
        exponents = [_plain(rate * hours) for rate in rates]
        return (
            _two_rates(["λ₁", "λ₂"], ["λ₁t", "λ₂t"], letter),
            _two_rates([*map(_plain, rates)], exponents, switch),
            _("λ₁ and λ₂ are the units’ failure rates."),
        )
    return (
        _in_turn([f"q({name})" for name in names], letter),
        _in_turn([*map(shown, _standby(group, units).running(hours))], switch),
        _(
            "q is the probability that a unit is the one running at time t, with a perfect "
            "switch. It is computed numerically."
        ),
    )


def _power(base: str, exponent: int) -> str:
    return base if exponent == 1 else base + str(exponent).translate(_SUPERSCRIPTS)


def _sum(terms: list[str]) -> str:
    return " + ".join(terms if len(terms) <= MAX_TERMS else [*terms[:2], "…", terms[-1]])


def _erlang(exponent: str, switch: str, units: int) -> str:
    mean = f"{switch} · {exponent}" if switch else exponent
    terms = ["1", mean, *(_power(f"({mean})", count) + f" / {count}!" for count in range(2, units))]
    return f"exp(−{exponent}) · ({_sum(terms)})"


def _two_rates(rates: list[str], exponents: list[str], switch: str) -> str:
    first, second = (f"exp(−{exponent})" for exponent in exponents)
    factors = (switch, f"{rates[0]} / ({rates[1]} − {rates[0]})", f"({first} − {second})")
    return f"{first} + {' · '.join(filter(None, factors))}"


def _in_turn(terms: list[str], switch: str) -> str:
    return _sum(
        [
            f"{_power(switch, count)} · {term}" if switch and count else term
            for count, term in enumerate(terms)
        ]
    )
