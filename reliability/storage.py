"""Services that load, create, change and delete stored diagrams."""

from collections.abc import Callable

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.errors import Conflict, Refusal
from fmea_common.validation import excerpt
from reliability.domain.diagram import Component, Diagram, check_size
from reliability.domain.structure import Group, structure_data
from reliability.formats.json_file import read_structure
from reliability.models import StoredComponent, StoredDiagram
from worksheets.domain.document import TITLE_LIMIT
from worksheets.models import Part, Sheet


class Stale(Conflict):
    def __init__(self) -> None:
        super().__init__(present=None)


def _read(stored: StoredDiagram) -> Diagram:
    rows = stored.components.values("name", *Component.model_fields)
    components = {row.pop("name"): Component(**row) for row in rows}
    structure = read_structure(stored.structure, components)
    return Diagram(
        title=stored.title,
        time=stored.time,
        target=stored.target,
        components=components,
        structure=structure,
    )


def _locked(stored: StoredDiagram) -> Diagram:
    columns = ["title", "time", "target", "structure", "revision"]
    stored.refresh_from_db(fields=columns, from_queryset=StoredDiagram.objects.select_for_update())
    return _read(stored)


@transaction.atomic
def load_diagram(stored: StoredDiagram) -> Diagram:
    """Under its lock, so that the structure and the components are of one revision."""
    return _locked(stored)


def _write(stored: StoredDiagram, diagram: Diagram, earlier: dict[str, Component]) -> None:
    changed = {name: one for name, one in diagram.components.items() if earlier.get(name) != one}
    linked = {one.part for one in changed.values() if one.part}
    if linked and Part.objects.filter(pk__in=linked, sheet=stored.sheet_id).count() < len(linked):
        raise Refusal(_("This sheet has no such row."))
    stored.title, stored.time, stored.target = diagram.title, diagram.time, diagram.target
    stored.structure, stored.changed_at = structure_data(diagram.structure), timezone.now()
    stored.save()
    stored.components.filter(
        name__in=changed.keys() | (earlier.keys() - diagram.components.keys())
    ).delete()
    StoredComponent.objects.bulk_create(
        StoredComponent(
            diagram=stored, name=name, part_id=one.part, **one.model_dump(exclude={"part"})
        )
        for name, one in changed.items()
    )


@transaction.atomic
def create_diagram(
    *, diagram: Diagram, owner: AbstractBaseUser, sheet: Sheet | None = None
) -> StoredDiagram:
    _write(stored := StoredDiagram(owner_id=owner.pk, sheet=sheet), diagram, {})
    return stored


def start_from_sheet(*, sheet: Sheet, owner: AbstractBaseUser) -> StoredDiagram:
    """Its parts in series, each linked to its rows."""
    parts = enumerate(sheet.parts.filter(deleted_with=None), start=1)
    components = {
        f"R{number}": Component(label=excerpt(part.text, TITLE_LIMIT), part=part.pk)
        for number, part in parts
    }
    diagram = Diagram(title=sheet.title)
    if components:
        diagram = diagram.changed(
            components=components, structure=Group("series", ()).having(list(components))
        )
    check_size(diagram.structure)
    return create_diagram(diagram=diagram, owner=owner, sheet=sheet)


@transaction.atomic
def change_diagram(*, stored: StoredDiagram, change: Callable[[Diagram], Diagram]) -> Diagram:
    """`change` gets the diagram as it now stands, and raises Stale if it expected another."""
    earlier = _locked(stored)
    later = change(earlier)
    if later != earlier:
        stored.revision += 1
        _write(stored, later, earlier.components)
    return later


def set_deleted(*, stored: StoredDiagram, deleted: bool) -> None:
    StoredDiagram.objects.filter(pk=stored.pk).update(
        deleted_at=timezone.now() if deleted else None
    )
