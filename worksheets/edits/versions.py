"""Rebuild and restore an earlier revision of a sheet, by playing the change log backwards."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone

from worksheets import storage
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import LEVELS, SHEET, Level, walk
from worksheets.domain.steps import Delete, Move, Restore, Set, Step
from worksheets.edits.apply import apply_edit
from worksheets.models import Change, Sheet, table


@dataclass
class Everything:
    """Every node that the sheet ever had, deleted or not."""

    nodes: dict[UUID, dict[str, Any]]
    lists: dict[tuple[UUID, Level], list[UUID]]

    def take_back(self, change: Change) -> None:
        node, level = self.nodes[change.node_id], LEVELS[change.level]
        if change.field != "place":
            node[change.field] = change.old
            return
        self.lists[node["parent"], level].remove(change.node_id)
        node["parent"], after = UUID(change.old["parent"]), change.old["after"]
        siblings = self.lists[node["parent"], level]
        siblings.insert(0 if after == "first" else siblings.index(UUID(after)) + 1, change.node_id)

    def branch(self, level: Level, node_id: UUID) -> dict[str, Any]:
        node = self.nodes[node_id]
        children = {
            below.plural: [
                self.branch(below, child)
                for child in self.lists[node_id, below]
                if not self.nodes[child]["deleted"]
            ]
            for below in level.children
        }
        return {"id": node_id, **{field: node[field] for field in level.fields}, **children}


def _everything(sheet: Sheet) -> Everything:
    own = {field: getattr(sheet, field) for field in (*SHEET.fields, "scales")}
    everything = Everything({sheet.pk: own}, defaultdict(list))
    for level in SHEET.descendants:
        columns = ("id", "parent", "deleted_with", *level.fields)
        for node in table(level).filter(sheet=sheet).values(*columns):
            everything.nodes[node["id"]] = node | {"deleted": node["deleted_with"] == node["id"]}
            everything.lists[node["parent"], level].append(node["id"])
    return everything


def revision_at(sheet: Sheet, moment: datetime) -> int:
    last = sheet.changes.filter(at__lte=moment).last()
    return last.revision if last else 0


def time_of(sheet: Sheet, revision: int) -> datetime:
    last = sheet.changes.filter(revision__lte=revision).last()
    return last.at if last else sheet.created_at


def document_at(sheet: Sheet, revision: int) -> Document:
    everything = storage.at_one_moment(sheet, _everything)
    later = sheet.changes.filter(revision__gt=revision, revision__lte=sheet.revision)
    for change in later.reverse().iterator():
        everything.take_back(change)
    about = {
        "scales": everything.nodes[sheet.pk]["scales"],
        "authors": storage.authors_of(sheet),
        "date": timezone.localdate(time_of(sheet, revision)),
    }
    return Document.model_validate(everything.branch(SHEET, sheet.pk) | about)


@transaction.atomic
def restore_version(*, sheet: Sheet, revision: int, by: AbstractBaseUser) -> list[Change]:
    """As one new edit, so the history keeps what it replaces. Nodes keep their ids."""
    storage.lock(sheet)
    target = document_at(sheet, revision)
    if sheet.scales_locked:
        target = target.model_copy(update={"scales": sheet.scales})
    return apply_edit(sheet=sheet, steps=_steps_to(sheet, target), by=by)


def _live(sheet: Sheet) -> dict[UUID, Any]:
    document = Document.model_validate({"id": sheet.pk, "parts": storage.load_parts(sheet)})
    return {node.id: node for _level, node, _path in walk(SHEET, document)}


def _steps_to(sheet: Sheet, target: Document) -> Iterator[Step]:
    """The tables are read again between the stages, as each stage is applied before the next."""
    wanted = {node.id: (level, node) for level, node, _path in walk(SHEET, target)}
    scales = Set(level="sheet", id=sheet.pk, field="scales", value=target.scales)
    # Ratings must be in range at every step, so a wider scale comes first and a narrower last.
    if target.scales.top >= sheet.scales.top:
        yield scales
    live = _live(sheet)
    for node_id, (level, _node) in wanted.items():
        if node_id not in live:
            yield Restore.model_validate({"level": level.name, "id": node_id})
    live = _live(sheet)
    for node_id, (level, node) in wanted.items():
        for field in level.fields:
            if level is SHEET or getattr(node, field) != getattr(live[node_id], field):
                values = {"field": field, "value": getattr(node, field)}
                yield Set.model_validate({"level": level.name, "id": node_id} | values)
        for below in level.children:
            order = [child.id for child in getattr(node, below.plural)]
            if order != [
                one.id for one in getattr(live[node_id], below.plural) if one.id in wanted
            ]:
                for after, child in zip(["first", *order], order, strict=False):
                    place = {"parent": node_id, "after": after}
                    yield Move.model_validate({"level": below.name, "id": child} | place)
    live = _live(sheet)
    for node_id, (level, _node) in wanted.items():
        for below in level.children:
            for child in getattr(live[node_id], below.plural):
                if child.id not in wanted:
                    yield Delete.model_validate({"level": below.name, "id": child.id})
    yield scales
