"""Expand a common-cause group into one event for each set of members that can fail together."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from xml.etree.ElementTree import Element

from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _
from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.definitions import Definition, content
from reliability.formats.open_psa.expressions import Expressions
from reliability.formats.open_psa.gates import whole_number
from reliability.formats.open_psa.model import MOST_EVENTS, Failure
from reliability.solver.fault_tree import Chance

_LOWEST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}
_MOST_NAMED = 4


def _inside(holder: Element, group: Definition) -> Element:
    if len(holder) != 1:
        raise group.refusal(refusals.wrong_inputs(holder))
    return holder[0]


def _parts(group: Definition) -> tuple[Element, list[Element]]:
    """The distribution's expression, and the factors."""
    distributions, factors = [], []
    for part in content(group.element):
        if part.tag == "distribution":
            distributions.append(_inside(part, group))
        elif part.tag != "members":
            factors += list(part) if part.tag == "factors" else [part]
    for factor in factors:
        if factor.tag != "factor":
            raise refusals.unsupported(group.place, factor)
    if len(distributions) != 1 or not factors:
        raise group.refusal(_("A common-cause group needs one distribution, and its factors."))
    return distributions[0], factors


def _by_level(
    factors: Sequence[Element], model: str, size: int, group: Definition
) -> list[Element]:
    """A factor with no level follows the one before it. The highest levels may be left out."""
    if model == "beta-factor":  # files give its level as 2, or as the group's size
        if len(factors) > 1:
            raise group.refusal(_("The beta-factor model has exactly one factor."))
        return list(factors)
    lowest, levels = _LOWEST_LEVEL[model], list[int]()
    for factor in factors:
        following = levels[-1] + 1 if levels else lowest
        levels.append(whole_number(factor.get("level", str(following))))
    if sorted(levels) != list(range(lowest, lowest + len(levels))) or max(levels) > size:
        message = _("Give one factor for each level, from %(lowest)d up to at most %(size)d.")
        raise group.refusal(message % {"lowest": lowest, "size": size})
    at = dict(zip(levels, factors, strict=True))
    return [at[level] for level in sorted(levels)]


def _shares(model: str, factors: Sequence[float], size: int, group: Definition) -> dict[int, float]:
    """For each number of members that fail together, a part of one member's probability."""
    if model == "beta-factor":
        return {1: 1 - factors[0], size: factors[0]}
    if model == "MGL":
        shares, reached = {}, 1.0
        for level, further in enumerate([*factors, 0], 1):
            shares[level], reached = reached * (1 - further), reached * further
        return shares
    if model == "phi-factor":
        if not math.isclose(sum(factors), 1, abs_tol=1e-4):
            raise group.refusal(_("The factors of the phi-factor model must add up to 1."))
        return dict(enumerate(factors, 1))
    if not (total := sum(level * factor for level, factor in enumerate(factors, 1))):
        raise group.refusal(_("At least one factor must be above 0."))
    return {level: level * factor / total for level, factor in enumerate(factors, 1)}


def _name(group: Definition, members: Sequence[Definition], size: int) -> str:
    if len(members) == 1:
        return members[0].name
    if len(members) == size > _MOST_NAMED:
        members, separator = (members[0], members[-1]), " … "
    else:
        separator = " "
    names = separator.join(excerpt(one.element.get("name", "")) for one in members)
    return f"{excerpt(group.name, 80)}[{names}]"


def expanded(
    group: Definition, members: Sequence[Definition], expressions: Expressions, room: int
) -> Iterator[tuple[str, Sequence[Definition], Failure]]:
    """Each event's name, the members that it fails, and its chance. There may be `room` events."""
    model, size = group.element.get("model", ""), len(members)
    if model not in _LOWEST_LEVEL:
        message = _("The model must be one of these: %(names)s.")
        raise group.refusal(message % {"names": ", ".join(_LOWEST_LEVEL)})
    if size < 2:
        raise group.refusal(_("A common-cause group needs at least two members."))
    distribution, elements = _parts(group)
    total = expressions.failure(distribution, group)
    factors = [
        expressions.failure(_inside(one, group), group)
        for one in _by_level(elements, model, size, group)
    ]
    taken = total.distributions.union(*(one.distributions for one in factors))
    is_converted = any(one.is_converted for one in (total, *factors))
    for level, share in _shares(model, [one.chance.fails for one in factors], size, group).items():
        if level > 1 and not share:
            continue
        if (room := room - math.comb(size, level)) < 0:
            message = _(
                "This common-cause group is too large. Each combination of its members is an "
                "event, and the limit is %(limit)d events in all."
            )
            raise group.refusal(message % {"limit": MOST_EVENTS})
        # A phi factor is that of one event, as in SCRAM. The others are spread over the level.
        part = share if model == "phi-factor" else share / math.comb(size - 1, level - 1)
        chance = Chance(part * total.chance.fails, 1 - part + part * total.chance.works)
        for together in combinations(members, level):
            failure = Failure(chance, total.hours, distributions=taken, is_converted=is_converted)
            yield _name(group, together, size), together, failure
