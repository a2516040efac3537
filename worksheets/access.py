"""Who may open which sheet."""

from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from worksheets.models import Sheet


def sheets_of(user: AbstractBaseUser, *, deleted: bool = False) -> QuerySet[Sheet]:
    return Sheet.objects.filter(owner_id=user.pk, deleted_at__isnull=not deleted)


def sheet_for(user: AbstractBaseUser, sheet_id: UUID, *, deleted: bool = False) -> Sheet:
    """Someone else's sheet is a 404, like one that does not exist."""
    return get_object_or_404(sheets_of(user, deleted=deleted), pk=sheet_id)
