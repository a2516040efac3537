"""The steps of an edit (set, add, move, delete, restore, undo) and their errors."""

from typing import Annotated, Any, Literal
from uuid import UUID

from django.utils.translation import gettext as _
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from fmea_common.errors import Conflict as Conflict
from fmea_common.errors import Refusal
from worksheets.domain.merging import Strategy

NodeLevel = Literal["part", "function", "mode", "effect", "cause", "control", "round", "measure"]


def _after(value: object) -> object:
    """One message, in place of one for each thing that it might have been."""
    try:
        return value if value in ("first", "last") else UUID(str(value))
    except ValueError:
        raise ValueError(_("Give the id of a sibling, “first” or “last”.")) from None


After = Annotated[UUID | Literal["first", "last"], BeforeValidator(_after)]


class _Step(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    id: UUID


class Set(_Step):
    """If `expected` is given, the field must still hold it, or else be merged as `merge` says."""

    action: Literal["set"] = "set"
    level: NodeLevel | Literal["sheet"]
    field: str
    value: Any
    expected: Any = None
    merge: Strategy | None = None


class Add(_Step):
    """`content` is the node as a document holds it, with any children. It may exist already."""

    action: Literal["add"] = "add"
    level: NodeLevel
    parent: UUID
    after: After = "last"
    content: dict[str, Any] = {}
    from_library: bool = False


class Move(_Step):
    action: Literal["move"] = "move"
    level: NodeLevel
    parent: UUID
    after: After = "last"


class Delete(_Step):
    action: Literal["delete"] = "delete"
    level: NodeLevel


class Restore(_Step):
    """Brings back the node, and any deleted node above it."""

    action: Literal["restore"] = "restore"
    level: NodeLevel


class Undo(_Step):
    """`id` is that of an earlier edit by the same person."""

    action: Literal["undo"] = "undo"


Step = Set | Add | Move | Delete | Restore | Undo


class Edit(BaseModel):
    """Steps that are applied together or not at all."""

    id: UUID
    steps: list[Annotated[Step, Field(discriminator="action")]]


class Deleted(Refusal):
    """The node that a step needs is deleted, and can be restored."""

    def __init__(self, level: str, node_id: UUID) -> None:
        super().__init__(_("This row was deleted in the meantime."))
        self.level, self.node_id = level, node_id


class Missing(Refusal):
    def __init__(self) -> None:
        super().__init__(_("This sheet has no such row."))
