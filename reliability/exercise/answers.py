"""A student's answer to an exercise: a value, and a fault tree that may be unfinished.

The tree is held as the structure that it describes: OR is series, and AND is parallel.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from fmea_common.errors import Invalid, Path, Problem, invalid
from fmea_common.validation import clean_text, excerpt
from reliability.domain.diagram import Diagram
from reliability.domain.notation import bad_k
from reliability.domain.structure import Block, Group, blocks, fault_tree_data
from reliability.domain.values import probability

MOST_NODES, DEEPEST_TREE = 200, 15
EMPTY_TREE = Group("series", ())


@dataclass(frozen=True)
class Answer:
    typed: str = ""
    working: str = ""
    tree: Block = EMPTY_TREE

    @property
    def value(self) -> float | None:
        """Raises Invalid."""
        try:
            return probability(self.typed).works if self.typed else None
        except ValueError as error:
            raise invalid("value", str(error)) from None

    @property
    def has_empty_gate(self) -> bool:
        return any(isinstance(one, Group) and not one.members for _path, one in blocks(self.tree))

    def as_data(self) -> dict[str, Any]:
        return {
            "value": self.typed,
            "working": self.working,
            "fault_tree": fault_tree_data(self.tree),
        }


def _tree(data: object, names: Collection[str], path: Path) -> Block:
    def refused(message: str) -> Invalid:
        return Invalid([Problem(path, message)])

    if isinstance(data, str):
        if data not in names:
            raise refused(_("There is no component named “%(name)s”.") % {"name": excerpt(data)})
        return data
    if not isinstance(data, dict) or len(data) != 1 or not data.keys() <= {"or", "and", "at_least"}:
        raise refused(_("This must be a component’s name, or one of: or, and, at_least."))
    [(kind, inputs)] = data.items()
    if kind == "at_least" and not (isinstance(inputs, dict) and inputs.keys() == {"k", "of"}):
        raise refused(_("This must have the keys k and of."))
    k, inputs = (inputs["k"], inputs["of"]) if kind == "at_least" else (0, inputs)
    if not isinstance(inputs, list):
        raise refused(_("This must be a list."))
    if len(path) > 2 * DEEPEST_TREE:
        raise _too_large()
    members = tuple(_tree(one, names, (*path, kind, index)) for index, one in enumerate(inputs))
    if kind != "at_least":
        return Group("series" if kind == "or" else "parallel", members)
    if type(k) is not int or not 1 <= k <= max(len(members), 1):
        raise refused(bad_k(k, len(members)))
    return Group("k_of_n", members, len(members) - k + 1)


def _too_large() -> Invalid:
    message = _("A fault tree can have %(nodes)d gates and events, nested %(deep)d deep.")
    return invalid("fault_tree", message % {"nodes": MOST_NODES, "deep": DEEPEST_TREE})


def _text(field: str, value: object, limit: int) -> str:
    try:
        return clean_text(str(value) if type(value) in (int, float) else value or "", limit)
    except ValueError as error:
        raise invalid(field, str(error)) from None


def read_answer(data: dict[str, Any], exercise: Diagram) -> Answer:
    """Its value stays as it was typed, so that a draft can hold a wrong one. Raises Invalid."""
    given = data.get("fault_tree")
    tree = EMPTY_TREE if given is None else _tree(given, exercise.used, ("fault_tree",))
    if sum(1 for _block in blocks(tree)) > MOST_NODES:
        raise _too_large()
    return Answer(
        _text("value", data.get("value"), 100).strip(),
        _text("working", data.get("working"), 5000),
        tree,
    )
