"""Evaluate the expressions of parameters and basic events."""

import math
from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from fmea_common.errors import Refusal
from fmea_common.translation import gettext as _
from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.arguments import BadArgument
from reliability.formats.open_psa.definitions import Definition, Namespace, truth
from reliability.formats.open_psa.distributions import MEANS, histogram
from reliability.formats.open_psa.lives import LIVES
from reliability.formats.open_psa.model import DEEPEST, Failure
from reliability.formats.open_psa.numbers import chance_of, number
from reliability.formats.open_psa.operations import FIXED, OF_MANY
from reliability.formats.open_psa.units import Value, check_units, with_unit

_PARAMETER = ("parameter",)


class Expressions:
    def __init__(self, parameters: Namespace, hours: float) -> None:
        self.parameters, self.hours = parameters, hours
        # A parameter's error counts only once it is used: a condition may guard against it.
        self.known: dict[Definition, Value | Refusal] = {}
        for parameter in self._in_order():
            try:
                value, unit = self.value(parameter.body, parameter), parameter.element.get("unit")
                self.known[parameter] = with_unit(value, unit, parameter)
            except Refusal as error:
                self.known[parameter] = error

    def _in_order(self) -> list[Definition]:
        """Each parameter after those that it uses, so that a long chain takes no recursion."""
        needs = {
            one: [
                found
                for reference in one.element.iter("parameter")
                if (found := self.parameters.find(reference.get("name", ""), one.scope, _PARAMETER))
            ]
            for one in self.parameters.by_name.values()
        }
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            names = refusals.listed([one.name for one in cycle], " → ", 20)
            message = _("These parameters form a cycle: %(names)s.") % {"names": names}
            raise cycle[0].refusal(message) from None

    def failure(self, element: Element, owner: Definition) -> Failure:
        value = self.value(element, owner)
        check_units("", [value], owner)
        failure = value.life or Failure(chance_of(value.number, owner))
        return failure._replace(distributions=value.distributions, is_converted=value.is_converted)

    def value(self, element: Element, owner: Definition, depth: int = 0) -> Value:
        if depth > DEEPEST:
            raise owner.refusal(refusals.too_deep())
        unit = element.get("unit")
        if element.tag == "system-mission-time":  # which is the same time in either unit
            time = Value(self.hours, unit="years" if unit == "years" else "hours")
            return with_unit(time._replace(is_converted=unit == "years"), unit, owner)
        return with_unit(self._evaluated(element, owner, depth), unit, owner)

    def _evaluated(self, element: Element, owner: Definition, depth: int) -> Value:
        tag = element.tag
        if tag in ("float", "int"):
            return Value(number(element, owner))
        if tag == "bool":
            return Value(float(truth(element, owner)))
        if tag == "parameter":
            known = self.known[self.parameters.referred_to(element, owner, _PARAMETER)]
            if isinstance(known, Refusal):
                raise known.with_traceback(None)
            return known
        if tag in ("ite", "switch"):
            return self._chosen(element, owner, depth + 1)
        function, arguments = _function(element, owner)
        values = [self.value(one, owner, depth + 1) for one in arguments]
        check_units(tag, values, owner)
        taken = frozenset([tag] if tag in MEANS or tag == "histogram" else ())
        result = _applied(function, [one.number for one in values], tag, owner)
        return result._replace(
            distributions=taken.union(*(one.distributions for one in values)),
            is_converted=any(one.is_converted for one in values),
        )

    def _chosen(self, element: Element, owner: Definition, depth: int) -> Value:
        """Only the branch that is taken is evaluated."""
        if element.tag == "ite" and len(element) == 3:
            cases = [element[:2]]
        elif element.tag == "switch" and len(element):
            cases = [_pair(one, "case", owner) for one in element[:-1]]
        else:
            raise owner.refusal(refusals.wrong_inputs(element))
        chosen, taken = element[-1], frozenset[str]()
        for condition, outcome in cases:
            holds = self.value(condition, owner, depth)
            taken |= holds.distributions
            if holds.number:
                chosen = outcome
                break
        value = self.value(chosen, owner, depth)
        return value._replace(distributions=taken | value.distributions)


def _pair(element: Element, tag: str, owner: Definition) -> list[Element]:
    if element.tag != tag:
        raise refusals.unsupported(owner.place, element)
    if len(element) != 2:
        raise owner.refusal(refusals.wrong_inputs(element))
    return list(element)


def _function(
    element: Element, owner: Definition
) -> tuple[Callable[..., float | Failure], list[Element]]:
    tag, arguments = element.tag, list(element)
    function: Callable[..., float | Failure] | None
    if tag == "histogram":
        function = histogram if arguments[1:] else None
        arguments[1:] = [half for one in arguments[1:] for half in _pair(one, "bin", owner)]
    elif tag in OF_MANY:
        function = OF_MANY[tag] if arguments else None
    elif forms := FIXED.get(tag) or LIVES.get(tag) or MEANS.get(tag):
        function = forms.get(len(arguments))
    else:
        raise refusals.unsupported(owner.place, element)
    if function is None:
        raise owner.refusal(refusals.wrong_inputs(element))
    return function, arguments


def _applied(
    function: Callable[..., float | Failure], numbers: Sequence[float], tag: str, owner: Definition
) -> Value:
    try:
        result = function(*numbers)
        life = result if isinstance(result, Failure) else None
        value = result.chance.fails if isinstance(result, Failure) else float(result)
        if not math.isfinite(value):
            raise OverflowError
        return Value(value, life=life)
    except BadArgument as error:
        message = f"<{tag}>: {error}"
    except ZeroDivisionError:
        message = _("<%(tag)s> divides by zero.") % {"tag": tag}
    except OverflowError:
        message = _("<%(tag)s> gives a number that is too large.") % {"tag": tag}
    except ValueError:
        values = refusals.listed([f"{one:.15g}" for one in numbers])
        message = _("<%(tag)s> is not defined for %(values)s.") % {"tag": tag, "values": values}
    raise owner.refusal(message)
