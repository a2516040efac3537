"""Views that open an uploaded diagram or fault tree."""

from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.validation import excerpt
from fmea_common.web import LoggedInRequest, page_with_form
from reliability.domain.values import fails, shown, works
from reliability.opening import File, TreeResults, check_sizes, open_files
from reliability.storage import create_diagram
from reliability.views.results import LISTED
from worksheets.imports.files import read_limited

CUT_SETS_LISTED = 20


@page_with_form
def open_file(request: LoggedInRequest) -> HttpResponse:
    """Results are not stored, so coming back to their address leads to the list."""
    return open_uploads(request) if request.method == "POST" else redirect("reliability:list")


@costly
def open_uploads(request: LoggedInRequest) -> HttpResponse:
    files = request.FILES.getlist("file")
    names = excerpt(", ".join(file.name or "" for file in files), 120)
    try:
        check_sizes([file.size or 0 for file in files])
        opened = open_files([_read(file, named=len(files) > 1) for file in files])
    except Refusal as refusal:
        # Among several files, the refusal itself names the one at fault.
        messages.error(request, f"{names}: {refusal}" if len(files) == 1 else str(refusal))
        return redirect("reliability:list")
    if isinstance(opened.content, TreeResults):
        context = _context(opened.content, names) | {"remarks": opened.remarks}
        return render(request, "reliability/tree_results.html", context)
    stored = create_diagram(diagram=opened.content, owner=request.user)
    for remark in opened.remarks:
        messages.info(request, remark)
    return redirect(stored)


def _read(file: "UploadedFile[bytes]", *, named: bool) -> File:
    try:
        return file.name or "", read_limited(file)
    except Refusal as refusal:
        raise Refusal(f"{excerpt(file.name, 120)}: {refusal}") if named else refusal from None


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
        "works": works(results.chance),
        "hours": [shown(hours, digits=True) for hours in results.hours],
        "shortest": results.cut_sets.shortest[:CUT_SETS_LISTED] if results.cut_sets else [],
        "lines": lines,
        "more": len(results.events) - len(lines),
    }
