"""Undo a user's own edit by applying its opposite steps. Redo is the undo of an undo."""

from collections.abc import Iterator
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from worksheets import storage
from worksheets.domain.hierarchy import LEVELS, SHEET, walk
from worksheets.domain.steps import Delete, Move, Restore, Set, Step
from worksheets.models import Change, Sheet, table

ESSAYS = ("explanation", "rpn_comment")


class Overtaken(Refusal):
    def __init__(self) -> None:
        super().__init__(_("This cannot be undone, because it was changed again afterwards."))


def undo_steps(sheet: Sheet, edit_id: UUID, author_id: int) -> Iterator[Step]:
    """Each step is worked out when the one before has been applied.

    An edit that changed nothing left nothing in the log, and has nothing to take back.
    """
    for change in sheet.changes.filter(edit_id=edit_id, author_id=author_id).reverse():
        later = sheet.changes.filter(revision__gt=change.revision).exclude(author_id=author_id)
        yield from _reversed(sheet, change, later)


def _reversed(sheet: Sheet, change: Change, later: QuerySet[Change]) -> Iterator[Step]:
    """`later` is what others have changed since."""
    level, node = LEVELS[change.level], {"level": change.level, "id": change.node_id}
    if change.field == "scales" and sheet.scales.model_dump(mode="json") != change.new:
        raise Overtaken
    if change.action == "set":
        merge = "clean" if change.field in ESSAYS else None
        values = {"field": change.field, "value": change.old, "expected": change.new}
        yield Set.model_validate(node | values | {"merge": merge})
    elif change.action == "move":
        if later.filter(node_id=change.node_id, action="move").exists():
            raise Overtaken
        yield Move.model_validate(node | change.old)
    elif change.action == "delete":
        above = level.parent
        parent = table(level).get(pk=change.node_id).parent_id
        if above and above is not SHEET and table(above).get(pk=parent).deleted_with:
            raise Overtaken
        yield Restore.model_validate(node)
    else:  # it was added or restored, and others may have worked in it since
        branches = storage.load_branches(level, [change.node_id])
        inside = {one.id for _parent, top in branches for _level, one, _path in walk(level, top)}
        if not inside.isdisjoint(later.values_list("node_id", flat=True)):
            raise Overtaken
        yield Delete.model_validate(node)
