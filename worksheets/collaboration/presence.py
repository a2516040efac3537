"""Presence: who has a sheet open, and in which cell. It has its own change counter."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone

from fmea_common.plain_sql import execute, fetch
from worksheets.models import Presence

GONE_AFTER = timedelta(seconds=75)  # an open tab reports every 30 s

_MINE = "sheet_id = %s AND user_id = %s AND tab = %s"
_STILL_THERE = (
    f"UPDATE worksheets_presence SET seen_at = %s WHERE {_MINE} AND cell = %s AND seen_at >= %s"
)
_MOVED = f"UPDATE worksheets_presence SET seen_at = %s, cell = %s WHERE {_MINE}"
_ANNOUNCE = "UPDATE worksheets_sheet SET presence_revision = presence_revision + 1 WHERE id = %s"
_PEOPLE = """
    SELECT p.user_id, u.full_name, u.username, p.tab, p.cell
    FROM worksheets_presence p JOIN accounts_user u ON u.id = p.user_id
    WHERE p.sheet_id = %s AND p.seen_at >= %s ORDER BY p.id
"""


@transaction.atomic
def report(*, sheet_id: UUID, user: AbstractBaseUser, tab: UUID, cell: str) -> bool:
    """Returns whether that is news to the others."""
    now, mine = timezone.now(), (sheet_id, user.pk, tab)
    if execute(_STILL_THERE, now, *mine, cell, now - GONE_AFTER):
        return False
    # The sheet's row is locked first, as everywhere, so that no two requests wait for each other.
    execute(_ANNOUNCE, sheet_id)
    if not execute(_MOVED, now, cell, *mine):
        Presence.objects.filter(sheet_id=sheet_id, seen_at__lt=now - GONE_AFTER).delete()
        Presence.objects.create(sheet_id=sheet_id, user_id=user.pk, tab=tab, cell=cell, seen_at=now)
    return True


@transaction.atomic
def remove_user(*, sheet_id: UUID, user: AbstractBaseUser, tab: UUID | None = None) -> None:
    execute(_ANNOUNCE, sheet_id)
    tabs = Presence.objects.filter(sheet_id=sheet_id, user_id=user.pk)
    (tabs.filter(tab=tab) if tab else tabs).delete()


def people_on(sheet_id: UUID) -> list[dict[str, Any]]:
    here = fetch(_PEOPLE, sheet_id, timezone.now() - GONE_AFTER)
    return [
        {"user": user, "name": full_name or username, "tab": UUID(str(tab)), "cell": cell}
        for user, full_name, username, tab, cell in here
    ]
