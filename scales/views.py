"""Views that list, show, copy, edit and delete scale sets."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from fmea_common.errors import Invalid, Problem
from fmea_common.validation import validate
from fmea_common.web import LoggedInRequest
from scales import draft as drafts
from scales.library import available_sets, change_set, copy_set, delete_set
from scales.models import CustomScaleSet
from scales.risk import whole_number
from scales.scale_set import BUILT_IN, HIGHEST_TOP, LOWEST_TOP, SCALES, ScaleSet, shown


def _chosen_set(request: LoggedInRequest, key: str) -> ScaleSet:
    try:
        return available_sets(request.user)[key]
    except KeyError:
        raise Http404 from None


@require_safe
def set_list(request: LoggedInRequest) -> HttpResponse:
    context = {"sets": available_sets(request.user), "built_in": BUILT_IN}
    return render(request, "scales/list.html", context)


@require_safe
def set_detail(request: LoggedInRequest, key: str) -> HttpResponse:
    context = {"key": key, "scales": _chosen_set(request, key), "built_in": BUILT_IN}
    return render(request, "scales/detail.html", context)


@require_POST
def set_copy(request: LoggedInRequest, key: str) -> HttpResponse:
    copy = copy_set(scales=_chosen_set(request, key), owner=request.user)
    return redirect("scales:edit", copy.pk)


@require_POST
def set_delete(request: LoggedInRequest, set_id: UUID) -> HttpResponse:
    delete_set(set_id=get_object_or_404(CustomScaleSet, pk=set_id, owner_id=request.user.pk).pk)
    messages.success(
        request, _("The scale set has been deleted. Sheets that used it keep their copy.")
    )
    return redirect("scales:list")


@require_http_methods(["GET", "HEAD", "POST"])
def set_edit(request: LoggedInRequest, set_id: UUID) -> HttpResponse:
    stored = get_object_or_404(CustomScaleSet, pk=set_id, owner_id=request.user.pk).scales
    if request.method != "POST":
        return _form(request, set_id, stored.model_dump(mode="json"), stored.top)
    form = request.POST
    draft = drafts.read_form(form, stored)
    # The top rating that the levels and bands on the page were written for.
    fitted_top = whole_number(form.get("fitted_top")) or stored.top
    if "add" in form:
        return _form(request, set_id, drafts.with_line_added(draft, str(form["add"])), fitted_top)
    if "remove" in form:
        draft = drafts.with_line_removed(draft, str(form["remove"]))
        return _form(request, set_id, draft, fitted_top)
    try:
        scales = validate(ScaleSet, draft)
    except Invalid as invalid:
        if proposal := _proposal(draft, fitted_top):
            return _form(request, set_id, proposal, proposal["top"], proposed=True)
        return _form(request, set_id, draft, fitted_top, problems=invalid.problems)
    if "preview" in form:
        return _form(request, set_id, draft, scales.top)
    change_set(set_id=set_id, scales=scales)
    messages.success(request, _("Saved. A sheet changes only when you apply this set to it."))
    return redirect("scales:detail", set_id)


def _proposal(draft: drafts.Draft, fitted_top: int) -> drafts.Draft | None:
    """Levels and bands to match, if a new top rating is all that is wrong with the draft."""
    if draft["top"] not in range(LOWEST_TOP, HIGHEST_TOP + 1):
        return None
    try:
        return drafts.rescaled(validate(ScaleSet, draft | {"top": fitted_top}), draft["top"])
    except Invalid:
        return None


def _form(
    request: LoggedInRequest,
    set_id: UUID,
    draft: drafts.Draft,
    fitted_top: int,
    *,
    problems: tuple[Problem, ...] = (),
    proposed: bool = False,
) -> HttpResponse:
    errors = {".".join(map(str, problem.path)): problem.message for problem in problems}

    def inputs(values: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        return {
            key: {
                "name": prefix + key,
                "value": value if isinstance(value, int) else shown(value),
                "error": errors.get(prefix + key),
            }
            for key, value in values.items()
            if not isinstance(value, list)
        }

    def section(key: str) -> dict[str, Any]:
        lines = [inputs(line, f"{key}.{index}.") for index, line in enumerate(draft[key])]
        return {"key": key, "lines": lines, "error": errors.get(key)}

    context = {
        "set_id": set_id,
        "inputs": inputs(draft),
        "bands": section("bands"),
        "sections": [section(scale) for scale in SCALES],
        "tops": range(LOWEST_TOP, HIGHEST_TOP + 1),
        "fitted_top": fitted_top,
        "refused": bool(problems),
        "proposed": proposed,
    }
    return render(request, "scales/edit.html", context)
