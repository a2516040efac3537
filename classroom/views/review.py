"""Views for reviewing and grading one hand-in."""

from decimal import Decimal
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from classroom.access import submission_for, taught
from classroom.exercises import automatic_points, verdict_on
from classroom.forms.base import DueForm
from classroom.grades import grading
from classroom.grades.points import written
from classroom.grades.rubric import Criterion, criteria, suggested_points
from classroom.grades.student_status import authors_standings, counting_submissions, standings
from classroom.models import Remark, Submission
from classroom.submissions.downloads import handed_file
from classroom.views.exercises import answer_receipt, marked_context
from classroom.views.students import receipt
from classroom.views.submission_context import snapshot_context
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.web import LoggedInRequest, telling_refusals
from scales.risk import whole_number
from worksheets.analysis.checklist import Settings
from worksheets.analysis.differences import differences
from worksheets.exports.formats import file_name
from worksheets.views.downloads import attachment, file_response

CHANGES_LISTED = 200


def _criteria(submission: Submission) -> list[Criterion]:
    assignment, settings = (
        submission.assignment,
        Settings.model_validate(submission.checklist_settings),
    )
    return criteria(
        assignment.rubric, settings, assignment.points, submission.passed, submission.ticks
    )


def _suggested(submission: Submission) -> Decimal:
    if submission.assignment.kind == "rbd":
        return automatic_points(submission.assignment, verdict_on(submission))
    return suggested_points(_criteria(submission))


def _sheet_context(submission: Submission, earlier: Submission | None) -> dict[str, Any]:
    context = snapshot_context(submission)
    failures = {check.rule: check.todos for check in context["checks"]}
    changes = differences(earlier.document, submission.document) if earlier else ()
    return context | {
        "criteria": [(one, failures.get(one.key, ())) for one in _criteria(submission)],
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
    }
    return render(request, f"classroom/{'review' if is_sheet else 'exercise_review'}.html", context)


def _save(request: LoggedInRequest, submission: Submission, name: str, value: str) -> None:
    kind, _colon, key = name.partition(":")
    number, by = whole_number(key) or 0, request.user
    if kind == "points":
        grading.set_points(submission=submission, points=value, by=by)
    elif kind == "feedback":
        grading.set_feedback(submission=submission, text=value, by=by)
    elif kind == "adjustment":
        entry = get_object_or_404(submission.authorships, entry=number).entry
        grading.adjust(submission=submission, entry=entry, points=value, by=by)
    elif kind == "row" and number:
        grading.comment_on_row(submission=submission, row=number, text=value)
    elif kind == "tick" and key in {one.key for one in _criteria(submission)}:
        grading.tick(submission=submission, key=key, met=value == "true")
    elif kind == "remark":
        grading.keep_remark(owner=by, text=value)
    elif kind == "forget":
        Remark.objects.filter(owner_id=by.pk, pk=number).delete()
    else:
        raise Http404


@require_POST
def save(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    """One input of the review page. The answer is the text or markup of what it changes."""
    submission = taught(submission_for(request.user, submission_id))
    try:
        _save(request, submission, request.POST.get("name", ""), request.POST.get("value", ""))
    except Refusal as refusal:
        return JsonResponse({"message": refusal.brief}, status=400)
    live = _live_parts(request, submission)
    texts = {f"final-{one.entry.pk}": written(one.final_points) or "–" for one in live["versions"]}
    markup = {
        name: render_to_string(f"classroom/{name}.html", live)
        for name in ("remarks", "grade_changes")
    }
    return JsonResponse({"texts": texts | {"suggested": live["suggested"]}, "markup": markup})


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
