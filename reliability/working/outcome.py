"""What solving gives, and how a fault tree is solved.

`fmea rbd` starts quickly because this module imports neither Django nor pydantic.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from reliability.domain.structure import Block, Path, fault_tree_data
from reliability.solver.compiled import Compiled, compile_tree
from reliability.solver.cut_sets import CutSets, minimal_cut_sets
from reliability.solver.decision_diagrams import NODE_LIMITS
from reliability.solver.fault_tree import Chance
from reliability.solver.lifetime import chance_after, mean_time_to_failure

if TYPE_CHECKING:
    from reliability.formats.open_psa import Model
    from reliability.working.reduction import Step

CURVE_POINTS = 60


@dataclass
class Solution:
    """What does not apply, or was not asked for, is None."""

    chance: Chance
    components: dict[str, Chance]
    unknown: str | None = None
    unknown_rate: float | None = None
    steps: "list[Step] | None" = None
    structure: Block | None = None
    gates: dict[Path, Chance] = field(default_factory=dict)
    cut_sets: CutSets | None = None
    importance: dict[str, float] | None = None
    mttf: float | None = None
    availability: float | None = None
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
            "availability": self.availability,
        }


def solve_tree(
    model: "Model", *, further: bool = True, node_limits: Sequence[int] = NODE_LIMITS
) -> Solution:
    compiled = compile_tree(model.tree, node_limits)
    solution = Solution(
        compiled.chance(model.chances), dict(zip(model.tree.events, model.chances, strict=True))
    )
    if further:
        go_further(solution, compiled, model.rates, None, coherent=model.tree.is_coherent)
    return solution


def go_further(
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
