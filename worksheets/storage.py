"""Load and store sheet documents, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from worksheets.collaboration.roles import Role
from worksheets.domain.document import Author, Document, Node
from worksheets.domain.hierarchy import PART, SHEET, Level
from worksheets.models import Sheet, table

NodeData = dict[str, Any]
Read = TypeVar("Read")


def at_one_moment(sheet: Sheet, read: Callable[[Sheet], Read]) -> Read:
    """Several queries that must agree. `sheet` is brought up to the moment that they show."""
    result = read(sheet)
    if Sheet.objects.filter(pk=sheet.pk, revision=sheet.revision).exists():
        return result
    # An edit landed in between. That is rare, so only now is it worth holding edits up.
    with transaction.atomic():
        lock(sheet)
        return read(sheet)


def load_document(sheet: Sheet) -> Document:
    parts = at_one_moment(sheet, load_parts)
    return Document.model_validate(
        {field: getattr(sheet, field) for field in ("id", *SHEET.fields, "scales")}
        | {"parts": parts, "authors": authors_of(sheet)}
        | {"date": timezone.localdate(sheet.changed_at)}
    )


def lock(sheet: Sheet) -> None:
    """Hold up other edits until the transaction ends, and bring `sheet` up to date."""
    sheet.refresh_from_db(from_queryset=Sheet.objects.select_for_update())


def authors_of(sheet: Sheet) -> list[Author]:
    editors = sheet.memberships.filter(role=Role.EDITOR).select_related("user")
    users = [sheet.owner, *(member.user for member in editors)]
    return [Author(name=user.get_full_name(), student_number=user.student_number) for user in users]


def load_parts(sheet: Sheet) -> list[NodeData]:
    return _load(PART, lambda level: table(level).filter(sheet=sheet))[sheet.pk]


def below(top: Level, ids: Collection[UUID], level: Level) -> QuerySet[Any]:
    """The nodes of `level` in the branches that start at these nodes of `top`."""
    hops, above = [], level
    while above is not top and above.parent:
        hops.append("parent")
        above = above.parent
    return table(level).filter(**{"__".join([*hops, "pk", "in"]): ids})


def load_branches(top: Level, ids: Collection[UUID]) -> list[tuple[UUID, Any]]:
    """Each of these nodes that is not deleted, with its children, after its parent's id."""
    by_parent = _load(top, lambda level: below(top, ids, level))
    return [
        (parent, top.node.model_validate(data))
        for parent, nodes in by_parent.items()
        for data in nodes
    ]


def _load(level: Level, among: Callable[[Level], QuerySet[Any]]) -> dict[UUID, list[NodeData]]:
    by_parent: dict[UUID, list[NodeData]] = defaultdict(list)
    children = {child.plural: _load(child, among) for child in level.children}
    for node in among(level).filter(deleted_with=None).values("id", "parent", *level.fields):
        for plural, nodes in children.items():
            node[plural] = nodes.get(node["id"], ())
        by_parent[node.pop("parent")].append(node)
    return by_parent


def deleted_ids(sheet: Sheet) -> list[UUID]:
    first, *others = (
        table(level).filter(sheet=sheet, deleted_with__isnull=False).order_by().values_list("pk")
        for level in SHEET.descendants
    )
    return [pk for (pk,) in first.union(*others, all=True)]


def insert(sheet: Sheet, top: Level, parent: UUID, nodes: Sequence[Node], first: int = 0) -> None:
    """Store branches whose nodes all have ids, from position `first` on."""
    records: dict[Level, list[Any]] = defaultdict(list)

    def collect(level: Level, parent: UUID | None, nodes: Sequence[Node], first: int) -> None:
        model = table(level).model
        for position, node in enumerate(nodes, start=first):
            values = {field: getattr(node, field) for field in ("id", *level.fields)}
            records[level].append(
                model(sheet_id=sheet.pk, parent_id=parent, position=position, **values)
            )
            for child in level.children:
                collect(child, node.id, getattr(node, child.plural), 0)

    collect(top, parent, nodes, first)
    for level, made in records.items():
        table(level).bulk_create(made, batch_size=2_000)
