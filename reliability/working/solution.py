"""Solve a diagram: reliability, steps, cut sets, importance, MTTF and availability."""

import math
from collections.abc import Mapping, Sequence
from decimal import Context, Decimal

from django.utils.translation import gettext as _

from reliability.domain.diagram import Component, Diagram
from reliability.domain.structure import (
    Block,
    Path,
    as_events,
    blocks,
    fault_tree_of,
    has_repeats,
    standby_events,
    uses,
)
from reliability.domain.values import Values, values_of
from reliability.solver.compiled import Compiled, compile_tree
from reliability.solver.decision_diagrams import NODE_LIMITS
from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import long_run
from reliability.working.lives import life_steps, lives_of
from reliability.working.outcome import CURVE_POINTS as CURVE_POINTS
from reliability.working.outcome import Solution as Solution
from reliability.working.outcome import add_lifetime, add_weak_points
from reliability.working.outcome import solve_tree as solve_tree
from reliability.working.reduction import LifeSteps, Step, TooManyCases, Working, at_least
from reliability.working.unknown import SURELY_FAILS, SURELY_WORKS, find_unknown, steps_to_unknown

MOST_ENTANGLED_GATES = 40  # each needs a decision diagram of its own
MAX_DIGITS = 96  # which fit in a typed value


def solve(
    diagram: Diagram,
    *,
    working: bool = True,
    further: bool = True,
    node_limits: Sequence[int] = NODE_LIMITS,
    lifetime: bool = False,
) -> Solution:
    """`further` is cut sets, importance and lifetime, which can take far longer.

    `lifetime` asks for the last of them alone. Raises Refusal.
    """
    values, structure = values_of(diagram), diagram.structure
    events, lives = as_events(structure), lives_of(structure, values)
    compiled, chances = compile_tree(fault_tree_of(events), node_limits), dict(values.chances)
    for name in standby_events(structure).values():
        chances[name] = lives[name].chance(values.time or 0)
    known = life_steps(structure, values, chances) if working else {}
    steps = rate = None
    if values.unknown and values.target:
        found = find_unknown(compiled, chances, values.unknown, values.target)
        steps = (
            steps_to_unknown(structure, chances, found, values.target, known) if working else None
        )
        chances[found.name] = found.chance
        if values.time and found.chance.works:
            lost = found.chance.fails
            rate = (
                -(math.log1p(-lost) if lost < 0.5 else math.log(found.chance.works)) / values.time
            )
    ordered = [chances[name] for name in compiled.events]
    solution = Solution(compiled.chance(ordered), chances, values.unknown, rate)
    if working:
        solution.steps = steps or _steps(structure, chances, compiled, known)
        solution.structure = structure
        solution.gates = _gates(events, chances, node_limits) | {(): solution.chance}
    if further:
        add_weak_points(solution, compiled)
    if further or lifetime:
        add_lifetime(solution, compiled, [lives.get(name) for name in compiled.events], values.time)
    if further or working:
        solution.long_run = _long_run(compiled, values)
    return solution


def without_standby(diagram: Diagram) -> Diagram:
    """Each standby group becomes one component, with its reliability at the diagram's time.

    Raises Refusal.
    """
    if not (events := standby_events(diagram.structure)):
        return diagram
    values = values_of(diagram)
    lives, components = lives_of(diagram.structure, values), dict(diagram.components)
    for name in events.values():
        label = _("Cold standby: %(units)s") % {"units": name}
        components[name] = Component(
            label=label, value=_typed(lives[name].chance(values.time or 0))
        )
    plain = diagram.changed(structure=as_events(diagram.structure), components=components)
    return plain.changed(components=plain.used)


def _typed(chance: Chance) -> str:
    """The reliability, with enough nines to keep the digits of a tiny unreliability."""
    if chance.works < 0.5:
        return repr(chance.works)
    return f"{Context(prec=MAX_DIGITS).subtract(1, Decimal(repr(chance.fails))):f}"


def _long_run(compiled: Compiled, values: Values) -> Chance | None:
    """A standby group has none: its units do not fail and get repaired independently."""
    if not all(name in values.mttrs for name in compiled.events):
        return None
    return compiled.chance(
        [long_run(values.rates[name], values.mttrs[name]) for name in compiled.events]
    )


def _steps(
    structure: Block, chances: Mapping[str, Chance], compiled: Compiled, lives: LifeSteps
) -> list[Step]:
    working = Working(structure, chances, lives)
    try:
        working.reduce(structure)
    except TooManyCases:
        working = Working(structure, chances, lives)
        for path, block in blocks(structure):
            if lives and block in lives:
                working.shrunk(block, structure, set(), path)
        [(pivot, _count)] = uses(structure).most_common(1)
        notes = (
            _("The system’s exact reliability if %(name)s works."),
            _("The system’s exact reliability if %(name)s fails."),
        )
        sides = []
        for end, note in zip((SURELY_WORKS, SURELY_FAILS), notes, strict=True):
            chance = compiled.chance(
                [end if name == pivot else chances[name] for name in compiled.events]
            )
            step = Step(
                working.new_name(structure), "", "", chance, structure, note=note % {"name": pivot}
            )
            sides.append((working.add(step), chance))
        working.combine(structure, pivot, sides)
    return working.steps


def _gates(
    structure: Block, chances: Mapping[str, Chance], limits: Sequence[int]
) -> dict[Path, Chance]:
    """Of every block but the whole. Past a number of entangled ones, the deepest are left out."""
    found: dict[Path, Chance] = {}
    entangled, repeats = [], has_repeats(structure)
    for path, block in blocks(structure):
        if isinstance(block, str):
            found[path] = chances[block]
        elif repeats and has_repeats(block):
            entangled.append((path, block))
        else:
            found[path] = at_least(
                block.needed, (found[*path, n] for n in range(len(block.members)))
            )
    for path, group in sorted(entangled, key=lambda one: len(one[0]))[1:MOST_ENTANGLED_GATES]:
        compiled = compile_tree(fault_tree_of(group), limits)
        found[path] = compiled.chance([chances[name] for name in compiled.events])
    return found
