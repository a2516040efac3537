"""Views for reviewing and grading one hand-in."""

from decimal import Decimal
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from classroom.access import submission_for, taught
from classroom.exercises import automatic_points, verdict_on
from classroom.forms.base import DueForm
from classroom.grades import grading
from classroom.grades.points import written
from classroom.grades.review_fields import change_field, criteria_of, review_fields, set_field
from classroom.grades.rubric import suggested_points
from classroom.grades.student_status import authors_standings, counting_submissions, standings
from classroom.models import Remark, Submission
from classroom.submissions.downloads import handed_file
from classroom.views.exercises import answer_receipt, marked_context
from classroom.views.students import receipt
from classroom.views.submission_context import snapshot_context
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.saving import (
    FieldChange,
    Result,
    cleaned,
    fragments,
    is_current,
    outcome,
    stored_fields,
)
from fmea_common.web import LoggedInRequest, telling_refusals
from worksheets.analysis.differences import differences
from worksheets.exports.formats import file_name
from worksheets.views.downloads import attachment, file_response

CHANGES_LISTED = 200


def _suggested(submission: Submission) -> Decimal:
    if submission.assignment.kind == "rbd":
        return automatic_points(submission.assignment, verdict_on(submission))
    return suggested_points(criteria_of(submission))


def _sheet_context(submission: Submission, earlier: Submission | None) -> dict[str, Any]:
    context = snapshot_context(submission)
    failures = {check.rule: check.todos for check in context["checks"]}
    changes = differences(earlier.document, submission.document) if earlier else ()
    return context | {
        "criteria": [(one, failures.get(one.key, ())) for one in criteria_of(submission)],
        "row_comments": submission.row_comments,
        "earlier": earlier,
        "changes": list(islice(changes, CHANGES_LISTED)),
    }


def _live_parts(request: LoggedInRequest, submission: Submission) -> dict[str, Any]:
    """What a save may change on the page."""
    versions = [one.version_of(submission) for one in authors_standings(submission)]
    return {
        "versions": versions,
        "suggested": written(_suggested(submission)),
        "remarks": Remark.objects.filter(owner_id=request.user.pk),
        "grade_changes": submission.grade_changes.select_related("by", "entry__user"),
        "course": submission.assignment.course,
    }


@require_safe
def submission_page(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission, me = submission_for(request.user, submission_id)
    is_sheet = submission.assignment.kind == "fmea"
    if me:
        return (receipt if is_sheet else answer_receipt)(request, submission, me)
    standing = authors_standings(submission)[0]
    number = standing.version_of(submission).number
    earlier = standing.versions[number - 2].submission if number > 1 else None
    queue = list(counting_submissions(standings(submission.assignment)))
    counting = standing.counting.submission if standing.counting else submission
    place = queue.index(counting) if counting in queue else -1
    context = (
        _sheet_context(submission, earlier)
        if is_sheet
        else marked_context(submission, with_solution=True)
    )
    context |= _live_parts(request, submission) | {
        "standing": standing,
        "counts": counting == submission and standing.state != "returned",
        "place": place + 1,
        "queue": len(queue),
        "previous": queue[place - 1] if place > 0 else None,
        "next": queue[place + 1] if place + 1 < len(queue) else None,
        "due_form": DueForm(),
        "stored_fields": stored_fields(review_fields(submission)),
        "save_url": reverse("classroom:save_review", args=[submission.pk]),
        "poll_url": reverse("classroom:poll_review", args=[submission.pk]),
    }
    return render(request, f"classroom/{'review' if is_sheet else 'exercise_review'}.html", context)


def _news(request: LoggedInRequest, submission: Submission, result: Result) -> HttpResponse:
    return fragments(result, "classroom/review_news.html", _live_parts(request, submission))


def _save_field(request: LoggedInRequest, submission: Submission) -> HttpResponse:
    refused = None
    try:
        change = cleaned(FieldChange(request.POST))
        values = change_field(submission=submission, by=request.user, **change)
    except Refusal as refusal:
        values, refused = review_fields(submission), refusal
    return _news(request, submission, outcome(refused) | stored_fields(values))


@require_POST
def save(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    """One input of the review page. htmx gets fragments, and any other client JSON."""
    submission = taught(submission_for(request.user, submission_id))
    if request.htmx:
        return _save_field(request, submission)
    name, value = (request.POST.get(key, "") for key in ("name", "value"))
    try:
        set_field(submission=submission, name=name, value=value, by=request.user)
    except Refusal as refusal:
        return JsonResponse({"message": refusal.brief}, status=400)
    live = _live_parts(request, submission)
    texts = {f"final-{one.entry.pk}": written(one.final_points) or "–" for one in live["versions"]}
    markup = {
        name: render_to_string(f"classroom/{name}.html", live)
        for name in ("remarks", "grade_changes")
    }
    return JsonResponse({"texts": texts | {"suggested": live["suggested"]}, "markup": markup})


@require_safe
def poll(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = taught(submission_for(request.user, submission_id))
    stored = stored_fields(review_fields(submission))
    if is_current(request, stored):
        return HttpResponse(status=204)
    return _news(request, submission, stored)


@require_POST
def pick(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = taught(submission_for(request.user, submission_id))
    grading.pick(submission=submission, by=request.user)
    return redirect(submission)


@require_POST
def give_back(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission, form = taught(submission_for(request.user, submission_id)), DueForm(request.POST)
    with telling_refusals(request):
        if not form.is_valid():
            raise Refusal(_("Enter a date and a time."))
        due = form.due_in(submission.assignment.course.time_zone)
        grading.return_for_revision(submission=submission, due=due, by=request.user)
        messages.success(
            request,
            _("Returned for revision. The students can now see your feedback, but not the points."),
        )
    return redirect(submission)


@require_safe
@costly
def download(request: LoggedInRequest, submission_id: int, extension: str) -> HttpResponse:
    submission, _me = submission_for(request.user, submission_id)
    if submission.assignment.kind == "fmea":
        return file_response(submission.document, extension, request.GET.get("language"))
    if extension != "pdf":
        raise Http404
    content = handed_file(submission, extension, get_language() or "en")
    return attachment(
        content, file_name(submission.assignment.title, "pdf", "RBD"), "application/pdf"
    )
