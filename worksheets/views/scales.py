"""The view that shows and replaces a sheet's scale set."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from fmea_common.errors import Refusal
from fmea_common.web import LoggedInRequest
from scales.library import available_sets
from worksheets.access import sheet_for
from worksheets.collaboration.roles import ANYONE, EDITORS
from worksheets.edits.apply import apply_scales


@require_http_methods(["GET", "HEAD", "POST"])
def sheet_scales(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """Show the sheet's own scale set, and apply another."""
    sheet = sheet_for(request.user, sheet_id, EDITORS if request.method == "POST" else ANYONE)
    sets = available_sets(request.user)
    refused: list[str] = []
    if request.method == "POST":
        if (chosen := sets.get(request.POST.get("set", ""))) is None:
            raise Http404
        try:
            apply_scales(sheet=sheet, scales=chosen, by=request.user)
        except Refusal as refusal:
            refused = refusal.brief.split("\n")
        else:
            return redirect("worksheets:editor", sheet.pk)
    context = {"sheet": sheet, "scales": sheet.scales, "sets": sets, "refused": refused}
    return render(request, "worksheets/scales.html", context)
