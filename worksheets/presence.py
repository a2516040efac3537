"""Who has a sheet open, and in which cell. It has a counter of its own, apart from the edits'."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone

from worksheets.models import Presence, Sheet

GONE_AFTER = timedelta(seconds=75)  # an open tab reports every 30 s


def _announce(sheet_id: UUID) -> None:
    Sheet.objects.filter(pk=sheet_id).update(presence_revision=F("presence_revision") + 1)


@transaction.atomic
def report(*, sheet_id: UUID, user: AbstractBaseUser, tab: UUID, cell: str) -> bool:
    """Returns whether that is news to the others."""
    now = timezone.now()
    here = Presence.objects.filter(sheet_id=sheet_id)
    mine = {"sheet_id": sheet_id, "user_id": user.pk, "tab": tab}
    if here.filter(**mine, cell=cell, seen_at__gte=now - GONE_AFTER).update(seen_at=now):
        return False
    # The sheet's row is locked first, as everywhere, so that no two requests wait for each other.
    _announce(sheet_id)
    here.filter(Q(**mine) | Q(seen_at__lt=now - GONE_AFTER)).delete()
    Presence.objects.create(**mine, cell=cell, seen_at=now)
    return True


@transaction.atomic
def remove_user(*, sheet_id: UUID, user: AbstractBaseUser, tab: UUID | None = None) -> None:
    _announce(sheet_id)
    tabs = Presence.objects.filter(sheet_id=sheet_id, user_id=user.pk)
    (tabs.filter(tab=tab) if tab else tabs).delete()


def people_on(sheet_id: UUID) -> list[dict[str, Any]]:
    here = Presence.objects.filter(sheet_id=sheet_id, seen_at__gte=timezone.now() - GONE_AFTER)
    return [
        {"user": user, "name": full_name or username, "tab": tab, "cell": cell}
        for user, full_name, username, tab, cell in here.values_list(
            "user", "user__full_name", "user__username", "tab", "cell"
        )
    ]
