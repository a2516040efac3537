"""Permission checks for diagrams."""

from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from reliability.models import StoredDiagram
from worksheets.access import sheet_for, sheets_of
from worksheets.collaboration.roles import ANYONE, EDITORS


def diagrams_of(user: AbstractBaseUser, *, deleted: bool = False) -> QuerySet[StoredDiagram]:
    mine = Q(owner_id=user.pk, sheet=None) | Q(sheet__in=sheets_of(user).values("pk"))
    return StoredDiagram.objects.filter(mine, deleted_at__isnull=not deleted).select_related(
        "sheet"
    )


def diagram_for(
    user: AbstractBaseUser, diagram_id: UUID, *, edit: bool = False, deleted: bool = False
) -> StoredDiagram:
    stored = get_object_or_404(StoredDiagram, pk=diagram_id, deleted_at__isnull=not deleted)
    if stored.sheet_id:
        stored.sheet = sheet_for(user, stored.sheet_id, EDITORS if edit else ANYONE)
        stored.editable = stored.sheet.editable
    elif stored.owner_id != user.pk:
        raise Http404
    return stored
