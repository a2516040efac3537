"""Views round the review: the next hand-in, releasing, checking again, remarks and appeals."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from classroom.access import assignment_for, attended, course_for, submission_for, taught
from classroom.forms.base import PointsField, TextField
from classroom.grades import appeals, queue, regrading
from classroom.grades.points import MOST_POINTS
from classroom.grades.student_status import standing_of, standings
from classroom.models import Assignment
from classroom.views.form_targets import posted_from
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.validation import CELL_LIMIT
from fmea_common.web import LoggedInRequest, page_with_form
from scales.risk import whole_number


class RemarkForm(forms.Form):
    text = TextField(
        label=gettext_lazy("Remark"), max_length=CELL_LIMIT, widget=forms.Textarea({"rows": 2})
    )
    points = PointsField(label=gettext_lazy("Points"), lowest=-MOST_POINTS)


@require_safe
def next_hand_in(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    """The lab group that was last asked for holds until another is."""
    assignment = taught(assignment_for(request.user, assignment_id))
    key = f"group-{assignment.pk}"
    if "group" in request.GET:
        request.session[key] = request.GET["group"][:200].replace("\0", "")
    after = whole_number(request.GET.get("after")) or 0
    found = queue.take_next(
        assignment=assignment, by=request.user, after=after, group=request.session.get(key, "")
    )
    if not found:
        messages.info(request, _("No other hand-in is waiting for you."))
    return redirect(found or assignment)


@posted_from("classroom:submission", "submission_id")
def hide_names(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = taught(submission_for(request.user, submission_id))
    request.session["names_hidden"] = "show" not in request.POST
    return redirect(submission)


def release_preview(request: LoggedInRequest, assignment: Assignment) -> HttpResponse:
    everyone, now = standings(assignment), timezone.now()
    in_time = [one for one in everyone if one.due > now]
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "graded": sum(one.state == "graded" for one in everyone),
        "ungraded": sum(one.state in ("handed_in", "late") for one in everyone),
        "missing": sum(not one.versions for one in everyone),
        "in_time": len(in_time),
        "closed": [one.entry for one in everyone if one.versions and assignment.kind != "fmea"],
        "outdated": regrading.outdated(assignment).count(),
    }
    return render(request, "classroom/release_preview.html", context)


def _effects(effects: list[regrading.Effect]) -> dict[str, Any]:
    changed = [
        one
        for one in effects
        if one.changes_grade or one.passed_before != len(one.submission.passed)
    ]
    return {
        "affected": len(effects),
        "changed": changed,
        "grades_changed": sum(one.changes_grade for one in effects),
        "typed": sum(
            one.points_before is not None and not one.submission.follows_rubric for one in effects
        ),
    }


@page_with_form
@costly
def check_again(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment, confirmed = (
        taught(assignment_for(request.user, assignment_id)),
        request.method == "POST",
    )
    effects = regrading.check_again(assignment=assignment, by=request.user, confirmed=confirmed)
    if confirmed:
        messages.success(request, _("Hand-ins checked again: %(count)d.") % {"count": len(effects)})
        return redirect(assignment)
    context = {"course": assignment.course, "assignment": assignment}
    return render(request, "classroom/check_again.html", context | _effects(effects))


@page_with_form
def edit_remark(request: LoggedInRequest, course_id: int, remark_id: int) -> HttpResponse:
    """A change is carried out when it is posted a second time, as it was previewed."""
    course = taught(course_for(request.user, course_id))
    remark = get_object_or_404(course.remarks, pk=remark_id)
    data = request.POST if request.method == "POST" else None
    form = RemarkForm(data, initial={"text": remark.text, "points": remark.points})
    context = {"course": course, "form": form, "back": whole_number(request.GET.get("from"))}
    if form.is_valid():
        deleting, confirmed = "delete" in request.POST, "confirm" in request.POST
        text, points = None if deleting else form.cleaned_data["text"], form.cleaned_data["points"]
        effects = regrading.change_remark(
            remark=remark, text=text, points=points, by=request.user, confirmed=confirmed
        )
        if confirmed:
            messages.success(request, _("Saved."))
            return (
                redirect("classroom:submission", context["back"])
                if context["back"]
                else redirect(course)
            )
        context |= _effects(effects) | {"previewed": True, "deleting": deleting}
    return render(request, "classroom/remark.html", context)


@posted_from("classroom:submission", "submission_id")
def appeal(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission, me = attended(submission_for(request.user, submission_id))
    reason = request.POST.get("reason", "")
    try:
        appeals.ask_again(standing=standing_of(submission.assignment, me), reason=reason)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        request.session["appeal"] = reason.replace("\0", "")  # so that the form has it again
    return redirect(submission)


@posted_from("classroom:submission", "submission_id")
def answer_appeal(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = taught(submission_for(request.user, submission_id))
    appeals.mark_answered(submission=submission)
    messages.success(
        request, _("The request is answered. The student sees that you have looked again.")
    )
    return redirect(submission)
