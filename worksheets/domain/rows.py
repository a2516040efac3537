"""Flatten the tree into table rows: one for each cause, and for each branch that ends early."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import TypeVar

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt
from worksheets.domain.assessment import Risk, RoundRisk, assess
from worksheets.domain.document import Cause, Document, Effect, Function, Mode, Node, Part
from worksheets.domain.hierarchy import ROW_LEVELS

AnyNode = TypeVar("AnyNode", bound=Node)

# These stand where a branch has ended. They have no id and no text.
NO_FUNCTION, NO_MODE, NO_EFFECT, NO_CAUSE = Function(), Mode(), Effect(), Cause()


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    path: tuple[int, int, int, int, int]  # each node's index among its siblings
    part: Part
    function: Function
    mode: Mode
    effect: Effect
    cause: Cause
    risk: Risk

    @property
    def part_number(self) -> int:
        return self.path[0] + 1

    @property
    def function_label(self) -> str:
        return "" if self.function is NO_FUNCTION else f"{self.part_number}{letters(self.path[1])}"

    @property
    def ratings(self) -> dict[str, int | None]:
        return {
            "occurrence": self.cause.occurrence,
            "severity": self.effect.severity,
            "detection": self.cause.detection,
        }

    @property
    def name(self) -> str:
        """The start of its last text, for saying which row is meant."""
        nodes = (self.cause, self.effect, self.mode, self.function, self.part)
        return excerpt(next((node.text for node in nodes if node.text.strip()), ""), 60)

    @property
    def place(self) -> str:
        numbered = _("Row %(number)s") % {"number": self.number}
        return f"{numbered} ({self.name})" if self.name else numbered

    @property
    def effects_text(self) -> str:
        """The local effect, followed by the one on the system, marked as such."""
        if not self.effect.system_text.strip():
            return self.effect.text
        on_system = _("On the system: %(text)s") % {"text": self.effect.system_text}
        return f"{self.effect.text}\n{on_system}" if self.effect.text else on_system


@dataclass(frozen=True, slots=True)
class Line:
    """A line of the printed table. A row takes one for each of its rounds."""

    row: Row
    round: RoundRisk | None
    spans: dict[str, int]  # for each level whose cell starts on this line, the lines it covers


def letters(index: int) -> str:
    """a, b, … z, aa, ab, …"""
    before, last = divmod(index, len(ascii_lowercase))
    return (letters(before - 1) if before else "") + ascii_lowercase[last]


def _each(nodes: Sequence[AnyNode], stand_in: AnyNode) -> Iterator[tuple[int, AnyNode]]:
    return enumerate(nodes or [stand_in])


def rows_of(document: Document) -> list[Row]:
    branches = (
        ((p, f, m, e, c), part, function, mode, effect, cause)
        for p, part in enumerate(document.parts)
        for f, function in _each(part.functions, NO_FUNCTION)
        for m, mode in _each(function.modes, NO_MODE)
        for e, effect in _each(mode.effects, NO_EFFECT)
        for c, cause in _each(effect.causes, NO_CAUSE)
    )
    return [
        Row(number, *branch, assess(branch[5], branch[4].severity, document.scales))
        for number, branch in enumerate(branches, start=1)
    ]


def lines_of(rows: Sequence[Row], *, with_rounds: bool = True) -> list[Line]:
    lines = [
        (row, round_)
        for row in rows
        for round_ in (row.risk.rounds if with_rounds else ()) or [None]
    ]
    depths = list(enumerate(ROW_LEVELS, start=1))
    waiting = Counter(row.path[:depth] for row, _round in lines for depth, _level in depths)
    return [
        Line(
            row,
            round_,
            {
                level.name: waiting.pop(row.path[:depth])
                for depth, level in depths
                if row.path[:depth] in waiting
            },
        )
        for row, round_ in lines
    ]
