"""Finding the one unknown component. The system's reliability is linear in it, so this is exact."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from fmea_common.errors import Invalid, Problem, invalid
from reliability.domain.structure import Block, Group, Path, block_at, blocks, has_repeats, uses
from reliability.domain.values import works
from reliability.solver.compiled import Compiled
from reliability.solver.fault_tree import Chance
from reliability.working.reduction import LifeSteps, Step, Working, at_least

SURELY_WORKS, SURELY_FAILS = Chance(0.0, 1.0), Chance(1.0, 0.0)
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Found:
    name: str
    chance: Chance
    without: Chance  # the system's, if the component surely fails
    with_it: Chance


def _rise(low: Chance, high: Chance) -> float:
    """From whichever pair of numbers is smaller, and so has the more exact difference."""
    return low.fails - high.fails if low.fails < high.works else high.works - low.works


def find_unknown(
    compiled: Compiled, known: Mapping[str, Chance], name: str, target: Chance
) -> Found:
    low, high = (
        compiled.chance([known.get(event, end) for event in compiled.events])
        for end in (SURELY_FAILS, SURELY_WORKS)
    )
    reach = _rise(low, high)
    if reach <= _ROUNDING * min(low.fails, high.works):
        message = _("This component has no effect: the system’s reliability is always %(value)s.")
        raise Invalid([Problem(("components", name), message % {"value": works(low)})])
    share, rest = _rise(low, target) / reach, _rise(target, high) / reach
    if min(share, rest) < -1e-9:
        message = _(
            "No value of %(name)s gives this reliability. The system’s reliability can be "
            "from %(low)s to %(high)s."
        )
        raise invalid("target", message % {"name": name, "low": works(low), "high": works(high)})
    return Found(name, Chance(min(max(rest, 0.0), 1.0), min(max(share, 0.0), 1.0)), low, high)


def steps_to_unknown(
    structure: Block,
    known: Mapping[str, Chance],
    found: Found,
    target: Chance,
    lives: LifeSteps | None = None,
) -> list[Step]:
    """The known groups are reduced first, and then the equation is undone from the outside in."""
    working = Working(structure, known, lives)
    repeated = {name for name, count in uses(structure).items() if count > 1}
    rest = working.shrunk(structure, structure, repeated | {found.name})
    whole = found.name if isinstance(structure, str) else working.new_name(structure)
    working.add(
        Step(whole, "", "", target, structure, note=_("The system’s reliability is given."))
    )
    if has_repeats(structure):
        for step in _by_two_cases(working, structure, whole, found, target):
            working.add(step)
        return working.steps
    path = next(path for path, block in blocks(structure) if block == found.name)
    # Each group's value follows exactly from the answer, so no step's rounding is carried on.
    chances = [found.chance]
    for depth in reversed(range(len(path))):
        group = block_at(rest, path[:depth])
        assert isinstance(group, Group)
        members = (
            chances[0] if n == path[depth] else working.chances[str(one)]
            for n, one in enumerate(group.members)
        )
        chances.insert(0, at_least(group.needed, members))
    for depth in range(len(path)):
        whole = _undo(working, structure, rest, path[: depth + 1], whole, chances[depth + 1])
    return working.steps


def _undo(
    working: Working, scene: Block, rest: Block, path: Path, whole: str, chance: Chance
) -> str:
    group, inner = block_at(rest, path[:-1]), block_at(scene, path)
    assert isinstance(group, Group)
    name = inner if isinstance(inner, str) else working.new_name(inner)
    others = [str(one) for index, one in enumerate(group.members) if index != path[-1]]
    known, given = [working.chances[one] for one in others], working.chances[whole]

    def product(factors: list[str]) -> str:
        return factors[0] if len(factors) == 1 else f"({' · '.join(factors)})"

    note = ""
    if group.fatal == 1:
        formula, numbers = (
            f"{whole} / {product(others)}",
            f"{working.works(given)} / {product([*map(working.works, known)])}",
        )
    elif group.needed == 1:
        formula = f"1 − (1 − {whole}) / {product([f'(1 − {one})' for one in others])}"
        numbers = f"1 − {working.fails(given)} / {product([*map(working.fails, known)])}"
    else:
        low, high = (working.works(at_least(group.k - spare, known)) for spare in (0, 1))
        formula, numbers = (
            f"({whole} − a) / (b − a)",
            f"({working.works(given)} − {low}) / ({high} − {low})",
        )
        note = _("a is the group’s reliability if %(name)s fails, and b if it works.") % {
            "name": name
        }
    return working.add(Step(name, formula, numbers, chance, scene, path, note=note))


def _by_two_cases(
    working: Working, scene: Block, whole: str, found: Found, target: Chance
) -> list[Step]:
    low, high = working.works(found.without), working.works(found.with_it)
    names = {"name": found.name}
    numbers = f"({working.works(target)} − {low}) / ({high} − {low})"
    return [
        Step(
            "a",
            "",
            "",
            found.without,
            scene,
            note=_("The system’s exact reliability if %(name)s fails.") % names,
        ),
        Step(
            "b",
            "",
            "",
            found.with_it,
            scene,
            note=_("The system’s exact reliability if %(name)s works.") % names,
        ),
        Step(found.name, f"({whole} − a) / (b − a)", numbers, found.chance, scene),
    ]
