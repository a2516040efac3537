"""The steps that lead to an exercise's unknown, and what each gives when worked on paper.

On paper every result is rounded, and a division magnifies that. So a step gives a range of values,
not one value.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from reliability.domain.diagram import Diagram
from reliability.domain.structure import Group, block_at
from reliability.domain.values import probability
from reliability.working.solution import solve

SYSTEM = ""  # no component can have this name
DECIMALS = 4


class Range(NamedTuple):
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Range":
        return cls(value, value)

    def holds(self, value: float, margin: float) -> bool:
        return self.low - margin <= value <= self.high + margin

    def complement(self) -> "Range":
        return Range(1 - self.high, 1 - self.low)


def half_unit(decimals: int) -> float:
    """The most that rounding to so many decimals changes a number."""
    return 0.5 * 10.0**-decimals + 1e-12


def _rounded(results: list[float], decimals: int) -> Range:
    return Range(min(results) - half_unit(decimals), max(results) + half_unit(decimals))


@dataclass(frozen=True)
class PaperStep:
    """Reduces `members` to one block. With `whole`, it finds the member that they leave out."""

    name: str
    in_series: bool
    members: tuple[str, ...]
    whole: str | None = None

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.members if self.whole is None else (self.whole, *self.members)

    @property
    def source(self) -> str:
        """What it is calculated from, but not how."""
        names = [name or _("the system’s reliability") for name in self.inputs]
        return _("From %(names)s") % {"names": get_text_list(list(names), _("and"))}

    def result(self, values: Mapping[str, Range | None], decimals: int = DECIMALS) -> Range | None:
        """None if an input has no value, or if it would divide by zero."""
        given = [value for name in self.inputs if (value := values[name])]
        if len(given) < len(self.inputs):
            return None
        # In series reliabilities multiply, and in parallel unreliabilities do.
        factors = given if self.in_series else [value.complement() for value in given]
        whole = None if self.whole is None else factors.pop(0)
        found = factors[0]
        for factor in factors[1:]:
            found = _rounded([a * b for a in found for b in factor], decimals)
        if whole:
            if found.holds(0, 1e-9):
                return None
            found = _rounded([a / b for a in whole for b in found], decimals)
        return found if self.in_series else found.complement()


def given_values(exercise: Diagram) -> dict[str, Range | None]:
    known = {name: one.value for name, one in exercise.used.items() if one.kind != "unknown"}
    return {
        name: Range.exactly(probability(text).works)
        for name, text in (known | {SYSTEM: exercise.target}).items()
    }


def paper_steps(exercise: Diagram) -> list[PaperStep]:
    """For a generated exercise, in the order and with the names of its hints.

    The last step finds the unknown.
    """
    structure = exercise.structure
    worked = [step for step in solve(exercise, further=False).steps or () if step.path]
    names = {(): SYSTEM} | {step.path: step.name for step in worked}
    steps = []
    for step in worked:
        path = step.path if step.shrinks else step.path[:-1]
        group = block_at(structure, path)
        assert isinstance(group, Group)
        members = tuple(
            member if isinstance(member, str) else names[*path, index]
            for index, member in enumerate(group.members)
            if (*path, index) != step.path
        )
        whole = None if step.shrinks else names[path]
        steps.append(PaperStep(step.name, group.kind == "series", members, whole))
    return steps
