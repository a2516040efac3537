"""Views that open an uploaded diagram or fault tree."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.validation import excerpt
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from reliability.domain.values import fails, shown, works
from reliability.opening import File, TopGates, TreeResults, check_sizes, open_files
from reliability.storage import create_diagram
from reliability.views.results import LISTED
from reliability.waiting_models import WaitingModel, find_model, keep_model
from scales.risk import whole_number
from worksheets.imports.files import read_limited

CUT_SETS_LISTED = 20


@page_with_form
def open_file(request: LoggedInRequest) -> HttpResponse:
    """Results are not stored, so coming back to their address leads to the list."""
    return open_uploads(request) if request.method == "POST" else redirect("reliability:list")


@costly
def open_uploads(request: LoggedInRequest) -> HttpResponse:
    uploads = request.FILES.getlist("file")
    with telling_refusals(request):
        check_sizes([upload.size or 0 for upload in uploads])
        return _open(request, [_read(upload) for upload in uploads])
    return redirect("reliability:list")


@page_with_form
@costly
def choose_top(request: LoggedInRequest, upload_id: UUID) -> HttpResponse:
    if not (model := find_model(upload_id, request.user)):
        raise Http404
    place = whole_number(request.POST.get("top"))
    if place is not None and place < len(model.tops):
        with telling_refusals(request):
            return _open(request, model.files, model.tops[place])
    context = {"tops": model.tops, "chosen": place, "file_names": _names(model.files)}
    return render(request, "reliability/choose_top.html", context)


def _names(files: Sequence[File]) -> str:
    return excerpt(", ".join(name for name, _content in files), 120)


def _open(request: LoggedInRequest, files: Sequence[File], top: str | None = None) -> HttpResponse:
    """Raises Refusal."""
    names = _names(files)
    try:
        opened = open_files(files, top)
    except Refusal as refusal:
        # Among several files, the refusal itself names the one at fault.
        raise Refusal(f"{names}: {refusal}") if len(files) == 1 else refusal from None
    if isinstance(opened.content, TopGates):
        model = WaitingModel(files=files, tops=opened.content.names)
        return redirect("reliability:choose_top", keep_model(model=model, owner=request.user))
    if isinstance(opened.content, TreeResults):
        context = _context(opened.content, names) | {"remarks": opened.remarks}
        return render(request, "reliability/tree_results.html", context)
    stored = create_diagram(diagram=opened.content, owner=request.user)
    for remark in opened.remarks:
        messages.info(request, remark)
    return redirect(stored)


def _read(file: "UploadedFile[bytes]") -> File:
    try:
        return file.name or "", read_limited(file)
    except Refusal as refusal:
        raise Refusal(f"{excerpt(file.name, 120)}: {refusal}") from None


def _context(results: TreeResults, file_names: str) -> dict[str, Any]:
    greatest = max((abs(event.importance) for event in results.events), default=0) or 1
    lines = [
        (
            event,
            fails(event.chance),
            ("−" if event.importance < 0 else "") + shown(abs(event.importance)),
            f"{abs(event.importance) / greatest:.3f}",
        )
        for event in results.events[:LISTED]
    ]
    return {
        "title": results.title or file_names,
        "file_names": file_names,
        "results": results,
        "fails": shown(*results.chance, digits=results.chance.fails < 0.5),
        "works": works(results.chance, precise=True),
        "hours": [shown(hours, digits=True) for hours in results.hours],
        "shortest": results.cut_sets.shortest[:CUT_SETS_LISTED] if results.cut_sets else [],
        "lines": lines,
        "more": len(results.events) - len(lines),
    }
