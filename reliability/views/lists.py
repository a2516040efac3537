"""Views that list, create, delete and download diagrams."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from reliability.access import diagram_for, diagrams_of
from reliability.domain.diagram import Diagram
from reliability.drawing.thumbnail import thumbnail
from reliability.examples import examples
from reliability.formats.downloads import FILES
from reliability.models import StoredDiagram
from reliability.storage import create_diagram, load_diagram, set_deleted, start_from_sheet
from reliability.views.opening import open_uploads
from worksheets.access import sheet_for
from worksheets.collaboration.roles import ANYONE, EDITORS
from worksheets.exports.formats import file_name
from worksheets.views.downloads import attachment

PAGE_SIZE = 25


def _listed(request: LoggedInRequest, diagrams: QuerySet[StoredDiagram]) -> dict[str, Any]:
    """One page at a time, because each row loads and draws its structure."""
    page = Paginator(diagrams, PAGE_SIZE).get_page(request.GET.get("page"))
    return {"diagrams": page, "rows": [(stored, thumbnail(stored.structure)) for stored in page]}


@require_safe
def diagram_list(request: LoggedInRequest) -> HttpResponse:
    context = _listed(request, diagrams_of(request.user)) | {
        "deleted": diagrams_of(request.user, deleted=True).defer("structure"),
        "examples": examples(),
    }
    return render(request, "reliability/list.html", context)


@require_POST
def create(request: LoggedInRequest) -> HttpResponse:
    """An empty one, an example, or the one in an uploaded document."""
    if "file" in request.FILES:
        return open_uploads(request)
    diagram = examples().get(request.POST.get("example", ""), Diagram())
    return redirect(create_diagram(diagram=diagram, owner=request.user))


@page_with_form
def of_sheet(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id, EDITORS if request.method == "POST" else ANYONE)
    if request.method == "POST":
        with telling_refusals(request):
            return redirect(start_from_sheet(sheet=sheet, owner=request.user))
    diagrams = StoredDiagram.objects.filter(sheet=sheet, deleted_at=None).select_related("sheet")
    context = _listed(request, diagrams) | {"sheet": sheet}
    return render(request, "reliability/of_sheet.html", context)


@require_POST
def delete(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    stored = diagram_for(request.user, diagram_id, edit=True)
    set_deleted(stored=stored, deleted=True)
    messages.success(request, _("Deleted. You can restore it at the bottom of this page."))
    return redirect("reliability:list")


@require_POST
def restore(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    set_deleted(
        stored=diagram_for(request.user, diagram_id, edit=True, deleted=True), deleted=False
    )
    return redirect("reliability:list")


@require_safe
@costly
def download(request: LoggedInRequest, diagram_id: UUID, extension: str) -> HttpResponse:
    stored = diagram_for(request.user, diagram_id)
    if extension not in FILES:
        raise Http404
    content_type, write = FILES[extension]
    try:
        content = write(load_diagram(stored))
    except Refusal as refusal:
        messages.error(
            request,
            _("This file cannot be downloaded until the diagram can be solved.") + f"\n{refusal}",
        )
        return redirect(stored)
    return attachment(content, file_name(str(stored), extension, "RBD"), content_type)
