"""Generate exercises: a diagram with one unknown component, and fair numbers."""

from random import Random
from typing import Literal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fmea_common.errors import Refusal
from reliability.domain.diagram import Component, Diagram
from reliability.domain.structure import Block, Group, fault_tree_of, mapped, uses
from reliability.solver.compiled import compile_tree
from reliability.solver.fault_tree import Chance

Difficulty = Literal["easy", "medium", "hard"]
DIFFICULTIES = {
    "easy": gettext_lazy("Easy: 4 components"),
    "medium": gettext_lazy("Medium: 5 or 6 components"),
    "hard": gettext_lazy("Hard: 7 or 8 components"),
}
TOLERANCE = 0.005
MOST_IN_AN_EXERCISE = 12  # which lets a fault tree be checked in every state

_SIZES = {"easy": (4, 4), "medium": (5, 6), "hard": (7, 8)}
_ROUNDING = 0.00005
_TRIES = 400


def _shape(rng: Random, size: int, series: bool, *, top: bool = False) -> Block:
    if size == 1:
        return ""
    parts = rng.randint(2, min(3, size - top))  # the top keeps a group, so both kinds appear
    cuts = [0, *sorted(rng.sample(range(1, size), parts - 1)), size]
    members = (_shape(rng, cuts[n + 1] - cuts[n], not series) for n in range(parts))
    return Group("series" if series else "parallel", tuple(members))


def _with_numbers(
    rng: Random, structure: Block, unknown: str | None, tolerance: float
) -> Diagram | None:
    """None if no numbers were found at which the unknown matters enough.

    A working has about one rounding for each block, and an error of ε in any step moves the
    answer by at most ε over the unknown's importance. So that importance must be large enough.
    """
    compiled, blocks = compile_tree(fault_tree_of(structure)), uses(structure).total()
    least = (blocks + 1) * _ROUNDING / tolerance
    for _attempt in range(_TRIES):
        name = unknown or rng.choice(compiled.events)
        values = {one: rng.randint(50, 97) / 100 for one in compiled.events}
        # Not near 0.5, where giving F in place of R would pass for the right answer.
        values[name] = 0.5 + rng.choice((-1, 1)) * rng.uniform(0.03, 0.42)
        chances = [Chance(1 - values[one], values[one]) for one in compiled.events]
        if compiled.importances(chances)[compiled.events.index(name)] >= least:
            components = {one: Component(value=f"{value:.2f}") for one, value in values.items()}
            target = f"{compiled.chance(chances).works:.4f}"
            return Diagram(
                target=target,
                components=components | {name: Component(kind="unknown")},
                structure=structure,
            )
    return None


def _unfair() -> Refusal:
    return Refusal(
        _(
            "No suitable numbers were found: the unknown component affects the system too "
            "little for this tolerance."
        )
    )


def generate(rng: Random, difficulty: str, tolerance: float = TOLERANCE) -> Diagram:
    """Series and parallel only, with components named R1, R2, … from left to right."""
    for _attempt in range(20):
        numbers = iter(range(1, MOST_IN_AN_EXERCISE))
        shape = _shape(rng, rng.randint(*_SIZES[difficulty]), rng.random() < 0.5, top=True)
        structure = mapped(shape, lambda _blank: f"R{next(numbers)}")  # noqa: B023 - used at once
        if diagram := _with_numbers(rng, structure, None, tolerance):
            return diagram
    raise _unfair()


def vary(rng: Random, model: Diagram, tolerance: float = TOLERANCE) -> Diagram:
    """The same diagram with other numbers. If it marks no unknown, any component may be."""
    counts = uses(model.structure)
    if not 2 <= len(counts) <= MOST_IN_AN_EXERCISE or counts.total() > 3 * MOST_IN_AN_EXERCISE:
        raise Refusal(
            _("A diagram for an exercise must have 2 to %(most)d components.")
            % {"most": MOST_IN_AN_EXERCISE}
        )
    unknown = next((name for name, one in model.used.items() if one.kind == "unknown"), None)
    varied = _with_numbers(rng, model.structure, unknown, tolerance)
    if varied is None:
        raise _unfair()
    labelled = {
        name: one.model_copy(update={"label": model.components[name].label})
        for name, one in varied.used.items()
    }
    return varied.changed(components=labelled)


def unknown_of(exercise: Diagram) -> str:
    return next(name for name, one in exercise.used.items() if one.kind == "unknown")
