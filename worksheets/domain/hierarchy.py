"""The levels of a sheet, described once. Editing, loading and copying all follow this."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID, uuid4

from fmea_common.errors import Path
from scales.scale_set import SCALES
from worksheets.domain import document
from worksheets.domain.document import Node


@dataclass(frozen=True, eq=False)
class Level:
    name: str
    plural: str  # the key under which a parent holds these nodes
    parent: "Level | None"
    node: type[Node]
    fields: tuple[str, ...]  # those that can be edited

    @cached_property
    def children(self) -> tuple["Level", ...]:
        return tuple(level for level in LEVELS.values() if level.parent is self)

    @cached_property
    def descendants(self) -> tuple["Level", ...]:
        """Parents come before their children."""
        return tuple(below for child in self.children for below in (child, *child.descendants))

    @cached_property
    def ratings(self) -> tuple[str, ...]:
        return tuple(field for field in self.fields if field in SCALES)


SHEET = Level(
    "sheet", "sheets", None, document.Document, ("title", "language", "explanation", "rpn_comment")
)
PART = Level("part", "parts", SHEET, document.Part, ("text",))
FUNCTION = Level("function", "functions", PART, document.Function, ("text",))
MODE = Level("mode", "modes", FUNCTION, document.Mode, ("text",))
EFFECT = Level("effect", "effects", MODE, document.Effect, ("text", "system_text", "severity"))
CAUSE = Level(
    "cause", "causes", EFFECT, document.Cause, ("text", "occurrence", "detection", "notes")
)
CONTROL = Level("control", "controls", CAUSE, document.Control, ("text", "kind"))
ROUND = Level("round", "rounds", CAUSE, document.Round, ("occurrence", "severity", "detection"))
MEASURE = Level(
    "measure",
    "measures",
    ROUND,
    document.Measure,
    ("text", "rationale", "efficiency", "cost", "chosen", "owner", "due", "status"),
)

LEVELS = {
    level.name: level
    for level in (SHEET, PART, FUNCTION, MODE, EFFECT, CAUSE, CONTROL, ROUND, MEASURE)
}
ROW_LEVELS = (PART, FUNCTION, MODE, EFFECT, CAUSE)

AnyNode = TypeVar("AnyNode", bound=Node)


def walk(level: Level, node: Node, path: Path = ()) -> Iterator[tuple[Level, Any, Path]]:
    """The node and everything below it, in the sheet's order."""
    yield level, node, path
    for child_level in level.children:
        for index, child in enumerate(getattr(node, child_level.plural)):
            yield from walk(child_level, child, (*path, child_level.plural, index))


def count_rows(level: Level, node: Node) -> int:
    """A branch that ends early is a row too. Controls, rounds and measures make none."""
    if level is CAUSE:
        return 1
    if level is not SHEET and level not in ROW_LEVELS:
        return 0
    [below] = level.children
    rows = sum(count_rows(below, child) for child in getattr(node, below.plural))
    return rows if level is SHEET else max(rows, 1)


def with_ids(level: Level, node: AnyNode, *, keep: bool) -> AnyNode:
    """The branch with an id on every node: a new one, or with `keep` its own if that is unique."""
    taken: set[UUID] = set()

    def identify(level: Level, node: Any) -> Any:
        own = node.id if keep and node.id and node.id not in taken else uuid4()
        taken.add(own)
        children = {
            below.plural: tuple(identify(below, child) for child in getattr(node, below.plural))
            for below in level.children
        }
        return node.model_copy(update={"id": own, **children})

    identified: AnyNode = identify(level, node)
    return identified
