"""Write the steps of one edit to the tables. `apply_edit` holds the lock and keeps the log."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import F, Max, QuerySet
from django.utils.translation import gettext as _

from fmea_common.errors import Invalid, Problem, Refusal, invalid
from fmea_common.plain_sql import execute
from fmea_common.validation import excerpt, validate
from scales.scale_set import ScaleSet
from worksheets import storage
from worksheets.domain.document import ROW_LIMIT, Document
from worksheets.domain.hierarchy import (
    FUNCTION,
    LEVELS,
    ROW_LEVELS,
    SHEET,
    Level,
    count_rows,
    walk,
    with_ids,
)
from worksheets.domain.merging import merge_texts
from worksheets.domain.rescaling import check_ratings_fit
from worksheets.domain.steps import (
    Add,
    After,
    Conflict,
    Delete,
    Deleted,
    Missing,
    Move,
    Restore,
    Set,
    Step,
    Undo,
)
from worksheets.edits.undo import Overtaken, undo_steps
from worksheets.imports.readers.json_file import too_many_rows
from worksheets.library_use import remember_texts
from worksheets.models import Change, Sheet, table


@dataclass
class Writer:
    sheet: Sheet  # changed in memory only; `touched` names the columns to save
    author_id: int
    changes: list[Change] = field(default_factory=list)
    touched: set[str] = field(default_factory=set)

    def apply(self, step: Step) -> None:
        if isinstance(step, Undo):
            self._undo(step.id)
            return
        level = LEVELS[step.level]
        match step:
            case Set() if level is SHEET:
                self._set_on_sheet(step)
            case Set():
                self._set(level, step)
            case Add():
                self._add(level, step)
            case Move():
                self._move(level, step)
            case Delete():
                self._delete(level, step.id)
            case Restore():
                self._restore(level, step.id)

    def _undo(self, edit_id: UUID) -> None:
        try:
            for step in undo_steps(self.sheet, edit_id, self.author_id):
                self.apply(step)
        except (Conflict, Deleted):
            raise Overtaken from None

    def _log(self, action: str, level: Level, node_id: UUID, name: str, old: Any, new: Any) -> None:
        old, new = (one.isoformat() if isinstance(one, date) else one for one in (old, new))
        self.changes.append(
            Change(action=action, level=level.name, node_id=node_id, field=name, old=old, new=new)
        )

    def _update_sheet(self, column: str, value: object) -> None:
        setattr(self.sheet, column, value)
        self.touched.add(column)

    def _nodes(self, level: Level) -> QuerySet[Any]:
        return table(level).filter(sheet_id=self.sheet.pk)

    def _find(self, level: Level, node_id: UUID) -> Any:
        node = self._nodes(level).filter(pk=node_id).first()
        if node is None:
            raise Missing
        return node

    def _find_live(self, level: Level, node_id: UUID) -> Any:
        node = self._find(level, node_id)
        if node.deleted_with:
            raise Deleted(level.name, node_id)
        return node

    def _check_parent(self, level: Level, parent: UUID) -> None:
        if level.parent and level.parent is not SHEET:
            self._find_live(level.parent, parent)
        elif parent != self.sheet.pk:
            raise Missing

    # Values

    def _clean(self, level: Level, name: str, value: object) -> Any:
        if name not in level.fields:
            raise Invalid([Problem((excerpt(name),), _("This key is not allowed here."))])
        return getattr(validate(level.node, {name: value}, top=self.sheet.scales.top), name)

    def _expected(self, level: Level, step: Set) -> Any:
        """Cleaned as the value was, or text with a stray control character would never match."""
        try:
            return self._clean(level, step.field, step.expected)
        except Invalid:
            return step.expected

    def _reconciled(self, level: Level, step: Set, present: Any, value: Any) -> Any:
        """The value to store, given that the field may have changed since its editor saw it."""
        if present == value or "expected" not in step.model_fields_set:
            return value
        expected = self._expected(level, step)
        if present == expected:
            return value
        if step.merge and all(isinstance(text, str) for text in (expected, value, present)):
            merged = merge_texts(expected, value, present, step.merge)
            if merged is not None:
                return self._clean(level, step.field, merged)
        raise Conflict(present)

    def _set(self, level: Level, step: Set) -> None:
        value = self._clean(level, step.field, step.value)
        # Nearly always the cell holds what was expected, and one query both compares and writes.
        with suppress(Invalid):
            old = self._clean(level, step.field, step.expected)
            if old != value and self._swap(level, step, old, value):
                self._log("set", level, step.id, step.field, old, value)
                return
        present = getattr(self._find_live(level, step.id), step.field)
        value = self._reconciled(level, step, present, value)
        if value != present:
            self._nodes(level).filter(pk=step.id).update(**{step.field: value})
            self._log("set", level, step.id, step.field, present, value)

    def _swap(self, level: Level, step: Set, old: Any, new: Any) -> bool:
        """The field's name is one of the level's own, since its value has been cleaned."""
        test, expected = ("IS NULL", ()) if old is None else ("= %s", (old,))
        statement = (
            f"UPDATE {table(level).model._meta.db_table} SET {step.field} = %s "
            f"WHERE id = %s AND sheet_id = %s AND deleted_with IS NULL AND {step.field} {test}"
        )
        return bool(execute(statement, new, step.id, self.sheet.pk, *expected))

    def _set_on_sheet(self, step: Set) -> None:
        if step.id != self.sheet.pk:
            raise Missing
        if step.field == "scales":
            self._set_scales(validate(Document, {"scales": step.value}).scales)
            return
        value = self._clean(SHEET, step.field, step.value)
        present = getattr(self.sheet, step.field)
        value = self._reconciled(SHEET, step, present, value)
        if value != present:
            self._update_sheet(step.field, value)
            self._log("set", SHEET, step.id, step.field, present, value)

    def _set_scales(self, scales: ScaleSet) -> None:
        present = self.sheet.scales
        if scales == present:
            return
        if self.sheet.scales_locked:
            raise invalid("scales", _("The assignment sets this sheet’s scales."))
        if scales.top < present.top:
            parts = storage.load_parts(self.sheet)
            check_ratings_fit(Document.model_validate({"parts": parts}), scales.top)
        self._update_sheet("scales_json", scales.model_dump_json())
        old, new = (one.model_dump(mode="json") for one in (present, scales))
        self._log("set", SHEET, self.sheet.pk, "scales", old, new)

    # Structure

    def _make_room(self, level: Level, parent: UUID, after: After) -> int:
        """A free position. After a sibling that has moved away, it is the last."""
        siblings = table(level).filter(parent_id=parent)
        before = siblings.filter(pk=after).first() if isinstance(after, UUID) else None
        if before is None and after != "first":
            last: int | None = siblings.aggregate(last=Max("position"))["last"]
            return 0 if last is None else last + 1
        position: int = before.position + 1 if before else 0
        siblings.filter(position__gte=position).update(position=F("position") + 1)
        return position

    def _rows_gained(self, level: Level, parent: UUID, node_id: UUID, rows: int) -> int:
        """What a branch of `rows` adds: an only child takes over the row that its parent had."""
        if level not in ROW_LEVELS[ROW_LEVELS.index(FUNCTION) :]:
            return rows
        siblings = table(level).filter(parent_id=parent, deleted_with=None).exclude(pk=node_id)
        return rows if siblings.exists() else rows - 1

    def _count(self, rows: int) -> None:
        if rows > 0 and self.sheet.row_count + rows > ROW_LIMIT:
            raise Refusal(too_many_rows())
        self._update_sheet("row_count", self.sheet.row_count + rows)

    def _add(self, level: Level, step: Add) -> None:
        node = validate(level.node, step.content | {"id": step.id}, top=self.sheet.scales.top)
        self._check_parent(level, step.parent)
        # Two people who type into the same empty row both add its nodes, with the same ids.
        if not step.content and self._nodes(level).filter(pk=step.id).exists():
            self._find_live(level, step.id)
            return
        node = with_ids(level, node, keep=True)
        self._count(self._rows_gained(level, step.parent, step.id, count_rows(level, node)))
        position = self._make_room(level, step.parent, step.after)
        storage.insert(self.sheet, level, step.parent, [node], position)
        if step.from_library:
            remember_texts(sheet=self.sheet, level=level, node=node)
        self._log("add", level, step.id, "deleted", True, False)

    def _place_of(self, level: Level, node: Any) -> dict[str, str]:
        earlier = table(level).filter(parent_id=node.parent_id, position__lt=node.position).last()
        return {"parent": str(node.parent_id), "after": str(earlier.pk) if earlier else "first"}

    def _move(self, level: Level, step: Move) -> None:
        node = self._find_live(level, step.id)
        self._check_parent(level, step.parent)
        old = self._place_of(level, node)
        self._count(
            self._rows_gained(level, step.parent, step.id, 1)
            - self._rows_gained(level, node.parent_id, step.id, 1)
        )
        node.parent_id, node.position = step.parent, self._make_room(level, step.parent, step.after)
        node.save(update_fields=["parent", "position"])
        self._log("move", level, step.id, "place", old, self._place_of(level, node))

    def _mark(self, top: Level, node_id: UUID, *, old: UUID | None, new: UUID | None) -> None:
        for level in (top, *top.descendants):
            storage.below(top, [node_id], level).filter(deleted_with=old).update(deleted_with=new)

    def _delete(self, level: Level, node_id: UUID) -> None:
        if self._find(level, node_id).deleted_with:
            return
        [(parent, branch)] = storage.load_branches(level, [node_id])
        self._count(-self._rows_gained(level, parent, node_id, count_rows(level, branch)))
        self._mark(level, node_id, old=None, new=node_id)
        self._log("delete", level, node_id, "deleted", False, True)

    def _restore(self, level: Level, node_id: UUID) -> None:
        node = self._find(level, node_id)
        if node.deleted_with and level.parent and level.parent is not SHEET:
            self._restore(level.parent, node.parent_id)
        if node.deleted_with != node_id:
            return
        self._mark(level, node_id, old=node_id, new=None)
        [(parent, branch)] = storage.load_branches(level, [node_id])
        top = self.sheet.scales.top
        ratings = (
            getattr(one, name) for at, one, _path in walk(level, branch) for name in at.ratings
        )
        if any(rating and rating > top for rating in ratings):
            message = _(
                "This row has ratings above %(top)d. Switch back to the previous scales first."
            )
            raise Refusal(message % {"top": top})
        self._count(self._rows_gained(level, parent, node_id, count_rows(level, branch)))
        self._log("restore", level, node_id, "deleted", True, False)
