"""Permission checks for sheets, used by both the pages and the API."""

from collections.abc import Set
from typing import Any
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404

from fmea_common.plain_sql import columns_of, fetch, instance
from worksheets.collaboration.roles import ANYONE, INVITED, Role
from worksheets.models import Membership, Sheet

_WITH_ROLE = """
    SELECT {columns}, CASE WHEN s.owner_id = %s THEN 'owner' ELSE m.role END AS role
    FROM worksheets_sheet s
    LEFT JOIN worksheets_membership m ON m.sheet_id = s.id AND m.user_id = %s
    WHERE s.id = %s AND s.deleted_at IS {deleted} NULL
"""


def sheet_for(
    user: AbstractBaseUser, sheet_id: UUID, allowed: Set[Role] = ANYONE, *, deleted: bool = False
) -> Sheet:
    """The sheet, with the user's `role` on it. An outsider gets 404, and a lesser role 403."""
    query = _WITH_ROLE.format(columns=columns_of(Sheet, "s"), deleted="NOT" if deleted else "")
    found = fetch(query, user.pk, user.pk, sheet_id)
    if not found or found[0][-1] is None:
        raise Http404
    sheet = instance(Sheet, found[0][:-1])
    sheet.role = found[0][-1]
    if sheet.role not in allowed:
        raise PermissionDenied
    return sheet


def counters_for(user: AbstractBaseUser, sheet_id: UUID) -> dict[str, Any]:
    """All that an idle poll needs to know."""
    names = ("revision", "presence_revision", "comment_revision", "role")
    query = _WITH_ROLE.format(columns=", ".join(f"s.{name}" for name in names[:-1]), deleted="")
    found = fetch(query, user.pk, user.pk, sheet_id)
    if not found or found[0][-1] is None:
        raise Http404
    return dict(zip(names, found[0], strict=True))


def sheets_of(user: AbstractBaseUser) -> QuerySet[Sheet]:
    """The user's own and those shared with them, last changed first."""
    shared = Membership.objects.filter(user_id=user.pk, role__in=INVITED).values("sheet")
    mine = Sheet.objects.filter(Q(owner_id=user.pk) | Q(pk__in=shared), deleted_at=None)
    return mine.select_related("owner").order_by("-changed_at", "pk")


def deleted_sheets_of(user: AbstractBaseUser) -> QuerySet[Sheet]:
    return Sheet.objects.filter(owner_id=user.pk, deleted_at__isnull=False).order_by("-deleted_at")
