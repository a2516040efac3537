"""Solve a diagram: reliability, steps, cut sets, importance and MTTF."""

import math
from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from reliability.domain.diagram import Diagram
from reliability.domain.structure import (
    Block,
    Path,
    blocks,
    fault_tree_of,
    has_repeats,
    uses,
)
from reliability.domain.values import values_of
from reliability.solver.compiled import Compiled, compile_tree
from reliability.solver.decision_diagrams import NODE_LIMITS
from reliability.solver.fault_tree import Chance
from reliability.working.outcome import Solution as Solution
from reliability.working.outcome import go_further
from reliability.working.outcome import solve_tree as solve_tree
from reliability.working.reduction import Step, TooManyCases, Working, at_least
from reliability.working.unknown import SURELY_FAILS, SURELY_WORKS, find_unknown, steps_to_unknown

MOST_ENTANGLED_GATES = 40  # each needs a decision diagram of its own


def solve(
    diagram: Diagram,
    *,
    working: bool = True,
    further: bool = True,
    node_limits: Sequence[int] = NODE_LIMITS,
) -> Solution:
    """`further` is cut sets, importance and lifetime, which can take far longer. Raises Refusal."""
    values, structure = values_of(diagram), diagram.structure
    compiled, chances = compile_tree(fault_tree_of(structure), node_limits), dict(values.chances)
    steps = rate = None
    if values.unknown and values.target:
        found = find_unknown(compiled, chances, values.unknown, values.target)
        steps = steps_to_unknown(structure, chances, found, values.target) if working else None
        chances[found.name] = found.chance
        if values.time and found.chance.works:
            lost = found.chance.fails
            rate = (
                -(math.log1p(-lost) if lost < 0.5 else math.log(found.chance.works)) / values.time
            )
    ordered = [chances[name] for name in compiled.events]
    solution = Solution(compiled.chance(ordered), chances, values.unknown, rate)
    if working:
        solution.steps = steps or _steps(structure, chances, compiled)
        solution.structure = structure
        solution.gates = _gates(structure, chances, node_limits) | {(): solution.chance}
    if further:
        go_further(
            solution, compiled, [values.rates.get(name) for name in compiled.events], values.time
        )
    return solution


def _steps(structure: Block, chances: Mapping[str, Chance], compiled: Compiled) -> list[Step]:
    working = Working(structure, chances)
    try:
        working.reduce(structure)
    except TooManyCases:
        working = Working(structure, chances)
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
