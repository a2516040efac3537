"""Views of the checklist, the overview, the measures and the guide."""

from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from fmea_common.web import LoggedInRequest
from scales.scale_set import built_in
from worksheets.access import sheet_for
from worksheets.analysis import charts
from worksheets.analysis.overview import band_counts, by_rpn, ranked_measures, uses_follow_up
from worksheets.domain.headings import follow_up_headings, measure_headings
from worksheets.domain.rows import rows_of
from worksheets.examples import ILLUSTRATIVE
from worksheets.storage import load_document
from worksheets.views.coaching import checklist_fragment

WORST_LISTED = 10


@require_safe
def checklist_pane(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    return checklist_fragment(request, sheet_for(request.user, sheet_id))


@require_safe
def overview(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    document = load_document(sheet)
    rows, scales = rows_of(document), document.scales
    url = reverse("worksheets:editor", args=[sheet.pk])
    context = {
        "sheet": sheet,
        "illustrative": sheet.example in ILLUSTRATIVE,
        "counts": band_counts(rows, scales),
        "unrated": sum(row.risk.rpn is None for row in rows),
        "worst": by_rpn(rows)[:WORST_LISTED],
        "pareto": charts.pareto(rows, scales, url),
        "narrow_pareto": charts.pareto(rows, scales, url, narrow=True),
        "before": charts.matrix(rows, scales, url, after=False),
        "after": charts.matrix(rows, scales, url, after=True),
    }
    return render(request, "worksheets/overview.html", context)


@require_safe
def measures(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    ranked = ranked_measures(rows_of(load_document(sheet)))
    context = {
        "sheet": sheet,
        "illustrative": sheet.example in ILLUSTRATIVE,
        "ranked": ranked,
        "headings": measure_headings(),
        "follow_up": follow_up_headings() if uses_follow_up(ranked) else {},
        "today": timezone.localdate(),
    }
    return render(request, "worksheets/measures.html", context)


@require_safe
def guide(request: LoggedInRequest) -> HttpResponse:
    context = {"frame": "base.html", "scales": built_in("classroom")}
    return render(request, "worksheets/guide.html", context)


@require_safe
def sheet_guide(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """The guide beside a sheet, with that sheet's scales."""
    sheet = sheet_for(request.user, sheet_id)
    context = {"frame": "worksheets/frame.html", "sheet": sheet, "scales": sheet.scales}
    return render(request, "worksheets/guide.html", context)
