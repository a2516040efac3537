"""Each sheet's highest risk, for lists of sheets, in two queries however many there are."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from scales.risk import rpn
from scales.scale_set import Band
from worksheets.assessment import RATINGS
from worksheets.models import Cause, Round, Sheet


@dataclass(frozen=True)
class Summary:
    sheet: Sheet
    rpn: int | None
    band: Band | None
    final_rpn: int | None
    final_band: Band | None


def summaries_of(sheets: Collection[Sheet]) -> list[Summary]:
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
    return [_summary(sheet, first[sheet.pk] or None, final[sheet.pk] or None) for sheet in sheets]


def _summary(sheet: Sheet, first: int | None, final: int | None) -> Summary:
    return Summary(sheet, first, sheet.scales.band_of(first), final, sheet.scales.band_of(final))
