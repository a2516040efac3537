"""Solve a diagram or a fault tree: reliability, steps, cut sets, importance and MTTF."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from reliability.domain.diagram import Diagram
from reliability.domain.structure import (
    Block,
    Path,
    blocks,
    fault_tree_data,
    fault_tree_of,
    has_repeats,
    uses,
)
from reliability.domain.values import values_of
from reliability.formats.open_psa import Model
from reliability.solver.compiled import Compiled, compile_tree
from reliability.solver.cut_sets import CutSets, minimal_cut_sets
from reliability.solver.decision_diagrams import NODE_LIMITS
from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import chance_after, mean_time_to_failure
from reliability.working.reduction import Step, TooManyCases, Working, at_least
from reliability.working.unknown import SURELY_FAILS, SURELY_WORKS, find_unknown, steps_to_unknown

CURVE_POINTS = 60
MOST_ENTANGLED_GATES = 40  # each needs a decision diagram of its own


@dataclass
class Solution:
    """What does not apply, or was not asked for, is None."""

    chance: Chance
    components: dict[str, Chance]
    unknown: str | None = None
    unknown_rate: float | None = None
    steps: list[Step] | None = None
    structure: Block | None = None
    gates: dict[Path, Chance] = field(default_factory=dict)
    cut_sets: CutSets | None = None
    importance: dict[str, float] | None = None
    mttf: float | None = None
    curve: list[tuple[float, float]] | None = None

    def as_data(self) -> dict[str, Any]:
        unknown = self.unknown and {
            "name": self.unknown,
            "reliability": self.components[self.unknown].works,
            **({} if self.unknown_rate is None else {"failure_rate": self.unknown_rate}),
        }
        steps = [
            {
                "name": one.name,
                "formula": one.formula,
                "numbers": one.numbers,
                "value": one.chance.works,
            }
            for one in self.steps or ()
        ]
        return {
            "reliability": self.chance.works,
            "unreliability": self.chance.fails,
            "unknown": unknown,
            "steps": None if self.steps is None else steps,
            "fault_tree": self.structure and fault_tree_data(self.structure),
            "cut_set_count": self.cut_sets and self.cut_sets.count,
            "cut_sets": self.cut_sets and self.cut_sets.shortest,
            "importance": self.importance,
            "mttf": self.mttf,
        }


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
        _go_further(
            solution, compiled, [values.rates.get(name) for name in compiled.events], values.time
        )
    return solution


def solve_tree(
    model: Model, *, further: bool = True, node_limits: Sequence[int] = NODE_LIMITS
) -> Solution:
    compiled = compile_tree(model.tree, node_limits)
    solution = Solution(
        compiled.chance(model.chances), dict(zip(model.tree.events, model.chances, strict=True))
    )
    if further:
        _go_further(solution, compiled, model.rates, None, coherent=model.tree.is_coherent)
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


def _go_further(
    solution: Solution,
    compiled: Compiled,
    rates: Sequence[float | None],
    hours: float | None,
    *,
    coherent: bool = True,
) -> None:
    importances = compiled.importances([solution.components[name] for name in compiled.events])
    solution.importance = dict(zip(compiled.events, importances, strict=True))
    if not coherent:
        return
    solution.cut_sets = minimal_cut_sets(compiled)
    known = [rate for rate in rates if rate is not None]
    if len(known) < len(rates):
        return

    def survival(time: float) -> float:
        return compiled.chance([chance_after(rate, time) for rate in known]).works

    solution.mttf = mean_time_to_failure(survival, known)
    if end := max(2.5 * (solution.mttf or 0), 1.2 * (hours or 0)):
        times = (end * point / CURVE_POINTS for point in range(CURVE_POINTS + 1))
        solution.curve = [(time, survival(time)) for time in times]
