"""Convert years and FIT to hours.

The format lists these units without saying whether a program converts them, so a model may do that
itself. They are therefore read only where nothing else can be meant: straight in a life whose
other times and rates have units too.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fmea_common.translation import gettext as _
from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.definitions import Definition
from reliability.formats.open_psa.model import Failure

YEAR = 8760.0
FACTORS = {"years": YEAR, "years-1": 1 / YEAR, "fit": 1e-9}
_PLAIN = (None, "bool", "int", "float", "demands")
_KINDS = {"hours": "t", "years": "t", "hours-1": "r", "years-1": "r", "fit": "r"}
# What each argument of a life is: a time, a rate, or neither.
_ARGUMENTS = {
    "exponential": {2: "rt"},
    "GLM": {4: "-rrt"},
    "Weibull": {4: "t-tt"},
    "periodic-test": {4: "rttt", 5: "rrttt", 11: "rrrtt-t---t"},
}


class Value(NamedTuple):
    number: float  # in hours or per hour, whatever its unit
    distributions: frozenset[str] = frozenset()  # the tags of those whose mean was taken
    life: Failure | None = None  # if the number comes straight from one
    unit: str | None = None  # as the model declares it
    is_converted: bool = False  # whether it depends on a value in years or FIT


def with_unit(value: Value, unit: str | None, owner: Definition) -> Value:
    if unit not in _PLAIN and unit not in _KINDS:
        raise owner.refusal(refusals.not_valid(unit or ""))
    if unit in (None, value.unit):
        return value
    if value.unit and (unit in FACTORS or value.unit in FACTORS):
        message = _("The same value is given in two units: %(first)s and %(second)s.")
        raise owner.refusal(message % {"first": value.unit, "second": unit})
    if unit in FACTORS:
        return Value(value.number * FACTORS[unit], value.distributions, None, unit, True)
    return value._replace(unit=unit if unit in _KINDS else value.unit)


def check_units(tag: str, arguments: Sequence[Value], owner: Definition) -> None:
    """Refuses years and FIT where converting them might change what the model means."""
    if not (unit := next((one.unit for one in arguments if one.unit in FACTORS), None)):
        return
    if tag not in _ARGUMENTS:
        message = _(
            "A value in “%(unit)s” can be used only directly, as a time or a rate of a life. "
            "Give it in hours or per hour."
        )
        raise owner.refusal(message % {"unit": unit})
    kinds = _ARGUMENTS[tag][len(arguments)]
    for place, (kind, one) in enumerate(zip(kinds, arguments, strict=True), start=1):
        if one.number and _KINDS.get(one.unit or "", "-") != kind:
            message = _(
                "<%(tag)s> has a value in “%(unit)s”, but the unit of its argument %(place)d is "
                "missing or does not fit. Give each time and rate as a parameter with a unit."
            )
            raise owner.refusal(message % {"tag": tag, "unit": unit, "place": place})
