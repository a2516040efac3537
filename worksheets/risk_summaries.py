"""Each sheet's highest risk, for lists of sheets, in a few queries however many there are."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser

from scales.risk import rpn
from scales.scale_set import Band
from worksheets.collaboration.comments import unread_counts
from worksheets.collaboration.roles import Role
from worksheets.domain.assessment import RATINGS
from worksheets.models import Cause, Membership, Round, Sheet


@dataclass(frozen=True)
class Summary:
    sheet: Sheet
    rpn: int | None
    band: Band | None
    final_rpn: int | None
    final_band: Band | None
    unread: int
    editable: bool


def summaries_of(sheets: Collection[Sheet], user: AbstractBaseUser) -> list[Summary]:
    live = {"sheet__in": sheets, "deleted_with": None}
    rerated = {
        cause: after
        for cause, *ratings in Round.objects.filter(**live).values_list("parent", *RATINGS)
        if (after := rpn(*ratings))
    }
    first: dict[UUID, int] = defaultdict(int)
    final: dict[UUID, int] = defaultdict(int)
    columns = ("sheet", "id", "occurrence", "parent__severity", "detection")
    for sheet_id, cause, *ratings in Cause.objects.filter(**live).values_list(*columns):
        before = rpn(*ratings) or 0
        first[sheet_id] = max(first[sheet_id], before)
        final[sheet_id] = max(final[sheet_id], rerated.get(cause, before))
    unread = unread_counts(sheets, user)
    edited = set(
        Membership.objects.filter(user_id=user.pk, role=Role.EDITOR).values_list("sheet", flat=True)
    )

    def summary(sheet: Sheet) -> Summary:
        before, after = first[sheet.pk] or None, final[sheet.pk] or None
        band_of, editable = sheet.scales.band_of, sheet.owner_id == user.pk or sheet.pk in edited
        return Summary(
            sheet, before, band_of(before), after, band_of(after), unread[sheet.pk], editable
        )

    return [summary(sheet) for sheet in sheets]


def highest_rpn_by_part(sheet: Sheet) -> dict[UUID | None, int | None]:
    highest: dict[UUID | None, int | None] = dict.fromkeys(
        sheet.parts.filter(deleted_with=None).values_list("pk", flat=True)
    )
    columns = ("parent__parent__parent__parent", "occurrence", "parent__severity", "detection")
    for part, *ratings in Cause.objects.filter(sheet=sheet, deleted_with=None).values_list(
        *columns
    ):
        highest[part] = max(highest.get(part) or 0, rpn(*ratings) or 0) or None
    return highest
