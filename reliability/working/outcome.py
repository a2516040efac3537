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
from reliability.solver.lifetime import ConstantRate, Life, Weibull, mean_life, mean_time_to_failure

if TYPE_CHECKING:
    from reliability.formats.open_psa.model import Model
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
    curve: list[tuple[float, float]] | None = None
    long_run: Chance | None = None  # unavailability and availability

    @property
    def availability(self) -> float | None:
        return None if self.long_run is None else self.long_run.works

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
        add_weak_points(solution, compiled, coherent=model.tree.is_coherent)
        if model.tree.is_coherent:
            lives: list[Life | None] = [
                None if rate is None else ConstantRate(rate) for rate in model.rates
            ]
            for event, life in model.weibulls.items():
                lives[event] = Weibull(*life)
            add_lifetime(solution, compiled, lives, None)
    return solution


def add_weak_points(solution: Solution, compiled: Compiled, *, coherent: bool = True) -> None:
    """Importance and minimal cut sets."""
    importances = compiled.importances([solution.components[name] for name in compiled.events])
    solution.importance = dict(zip(compiled.events, importances, strict=True))
    if coherent:
        solution.cut_sets = minimal_cut_sets(compiled)


def add_lifetime(
    solution: Solution, compiled: Compiled, lives: Sequence[Life | None], hours: float | None
) -> None:
    """MTTF and R(t), if every event has a life."""
    known = [life for life in lives if life is not None]
    if len(known) < len(lives):
        return

    def survival(time: float) -> float:
        return compiled.chance([life.chance(time) for life in known]).works

    rates = [life.rate for life in known if isinstance(life, ConstantRate)]
    if len(rates) == len(known):
        solution.mttf, points = mean_time_to_failure(survival, rates), CURVE_POINTS
    else:  # wear-out can make the curve far steeper
        solution.mttf, points = mean_life(survival, known), 2 * CURVE_POINTS
    if end := max(2.5 * (solution.mttf or 0), 1.2 * (hours or 0)):
        times = (end * point / points for point in range(points + 1))
        solution.curve = [(time, survival(time)) for time in times]
