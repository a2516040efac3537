"""Views for reviewing and grading one hand-in."""

from collections import defaultdict
from itertools import chain, islice, repeat
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from classroom.access import submission_for, taught
from classroom.forms.base import DueForm
from classroom.grades import grading, queue
from classroom.grades.breakdown import remarks_of, rubric_of, scores_of, suggestion_for
from classroom.grades.points import written
from classroom.grades.regrading import outdated
from classroom.grades.review_fields import change_field, review_fields, set_field
from classroom.grades.shortfalls import distinct, is_rated_low, shortfalls
from classroom.grades.student_status import authors_standings
from classroom.models import Remark, Submission
from classroom.submissions.downloads import EXTENSIONS, check_has_sheet, handed_file
from classroom.submissions.flags import flags_on
from classroom.views import stories
from classroom.views.exercises import answer_receipt, marked_context
from classroom.views.form_targets import posted_from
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
from worksheets.analysis.checklist import Settings
from worksheets.analysis.differences import differences
from worksheets.collaboration.dismissals import hidden_keys, key_of
from worksheets.exports.formats import FORMATS, file_name
from worksheets.views.downloads import attachment, file_response

_RECEIPTS = {"fmea": receipt, "rbd": answer_receipt, "story": stories.receipt}
CHANGES_LISTED = 200
REMARK_KEYS = (
    "ASDFGHJKLQWEUIOXVBM"  # not those that the page uses, nor Y and Z, which change places
)


def _sheet_context(
    submission: Submission, earlier: Submission | None, *, names_hidden: bool
) -> dict[str, Any]:
    context = snapshot_context(submission)
    document, rows = submission.document, context["rows"]
    settings = Settings.model_validate(submission.checklist_settings)
    lacking = shortfalls(document, rows, settings) if submission.has_sheet else []
    private = ["owner"] if names_hidden else []  # a measure's owner is usually an author
    changes = differences(earlier.document, document, private) if earlier else ()
    sheet = submission.team.live_sheet if submission.team else None
    hidden, questions = hidden_keys(sheet) if sheet else set(), defaultdict(list)
    for finding in context["findings"]:
        if finding.row and key_of(finding) not in hidden:
            questions[str(finding.row.number)].append(finding.question)
    return context | {
        "follows_brief": rubric_of(submission)[0].follows_brief,
        "criteria": [
            (score, distinct(one for one in lacking if one.rule in score.rules))
            for score in scores_of(submission)
        ],
        "is_rated_low": is_rated_low(document, rows),
        "row_comments": submission.row_comments,
        "questions": {row: list(dict.fromkeys(asked)) for row, asked in questions.items()},
        "earlier": earlier,
        "changes": list(islice(changes, CHANGES_LISTED)),
    }


def _live_parts(request: LoggedInRequest, submission: Submission) -> dict[str, Any]:
    """What a save may change on the page."""
    versions = [one.version_of(submission) for one in authors_standings(submission)]
    course = submission.assignment.course
    return {
        "submission": submission,
        "versions": versions,
        "suggested": written(suggestion_for(submission)),
        "remarks": Remark.objects.filter(owner_id=request.user.pk),
        "shared_remarks": list(
            zip(course.remarks.all(), chain(REMARK_KEYS, repeat("")), strict=False)
        ),
        "given_remarks": remarks_of(submission),
        "grade_changes": submission.grade_changes.select_related("by", "entry__user"),
        "course": course,
        "names_hidden": request.session.get("names_hidden", False),
    }


@require_safe
def submission_page(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission, me = submission_for(request.user, submission_id)
    assignment, is_sheet = submission.assignment, submission.assignment.kind == "fmea"
    if me:
        return _RECEIPTS[assignment.kind](request, submission, me)
    standing = authors_standings(submission)[0]
    number = standing.version_of(submission).number
    earlier = standing.versions[number - 2].submission if number > 1 else None
    counting = standing.counting.submission if standing.counting else submission
    others = assignment.submissions.exclude(authorships__entry=standing.entry).values_list(
        "pk", flat=True
    )
    is_mine = queue.claim(submission=submission, by=request.user)
    if is_sheet:
        hidden = request.session.get("names_hidden", False)
        template, context = "review", _sheet_context(submission, earlier, names_hidden=hidden)
    elif assignment.kind == "story":
        template, context = "story/review", stories.marked_context(submission)
    else:
        template, context = "exercise_review", marked_context(submission, with_solution=True)
    context |= _live_parts(request, submission) | {
        "standing": standing,
        "counts": counting == submission and standing.state != "returned",
        "flags": flags_on(submission, request.user),
        "is_outdated": outdated(assignment).filter(pk=submission.pk).exists(),
        "other_grader": None if is_mine else submission.opened_by,
        "group": request.session.get(f"group-{assignment.pk}", ""),
        "previous": others.filter(pk__lt=submission.pk).order_by("-pk").first(),
        "following": others.filter(pk__gt=submission.pk).order_by("pk").first(),
        "due_form": DueForm(),
        "stored_fields": stored_fields(review_fields(submission)),
        "save_url": reverse("classroom:save_review", args=[submission.pk]),
        "poll_url": reverse("classroom:poll_review", args=[submission.pk]),
    }
    return render(request, f"classroom/{template}.html", context)


def _news(request: LoggedInRequest, submission: Submission, result: Result) -> HttpResponse:
    return fragments(result, "classroom/review_news.html", _live_parts(request, submission))


def _save_field(request: LoggedInRequest, submission: Submission) -> HttpResponse:
    refused, moved = None, {}
    try:
        change = cleaned(FieldChange(request.POST))
        with transaction.atomic():
            grading.lock(submission)
            before = written(submission.points)
            values = change_field(submission=submission, by=request.user, **change)
        moved = {} if change["name"] == "points" else {"points": before}
    except Refusal as refusal:
        values, refused = review_fields(submission), refusal
    return _news(request, submission, outcome(refused) | stored_fields(values) | {"moved": moved})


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
    if submission.opened_by_id == request.user.pk:
        queue.claim(submission=submission, by=request.user)
    stored = stored_fields(review_fields(submission))
    if is_current(request, stored):
        return HttpResponse(status=204)
    return _news(request, submission, stored)


@posted_from("classroom:submission", "submission_id")
def pick(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = taught(submission_for(request.user, submission_id))
    grading.pick(submission=submission, by=request.user)
    return redirect(submission)


@posted_from("classroom:submission", "submission_id")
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
    check_has_sheet(submission)
    if submission.assignment.kind == "fmea":
        return file_response(submission.document, extension, request.GET.get("language"))
    assignment = submission.assignment
    if extension not in EXTENSIONS[assignment.kind]:
        raise Http404
    content = handed_file(submission, extension, get_language() or "en")
    name = file_name(assignment.title, extension, assignment.kind.upper())
    return attachment(content, name, FORMATS[extension].content_type)
