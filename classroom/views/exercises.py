"""Views of the reliability assignment."""

from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from classroom import exercises
from classroom.access import assignment_for, attended, taught
from classroom.grades.points import written
from classroom.grades.student_status import standing_of
from classroom.models import Assignment, Exercise, RosterEntry, Submission
from classroom.views.form_targets import posted_from
from classroom.views.submission_context import grade_context
from fmea_common.errors import Conflict, Refusal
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
from reliability.drawing.answers import bare_tree_picture
from reliability.exercise.answer_fields import answer_fields
from reliability.exercise.answers import Answer
from reliability.exercise.gaps import gaps_in
from reliability.formats.pdf import write_answer
from reliability.views import answering
from worksheets.exports.formats import file_name
from worksheets.views.downloads import attachment

SAMPLES = 6


def _my_exercise(request: LoggedInRequest, assignment_id: int) -> Exercise:
    assignment, me = attended(assignment_for(request.user, assignment_id))
    if assignment.kind != "rbd":
        raise Http404
    try:
        return exercises.exercise_for(assignment=assignment, entry=me)
    except Refusal:
        raise Http404 from None


def answer_page(
    request: LoggedInRequest, assignment: Assignment, me: RosterEntry, **more: Any
) -> HttpResponse:
    with telling_refusals(request):
        exercise = exercises.exercise_for(assignment=assignment, entry=me)
        url, for_value = (
            reverse("classroom:draft", args=[assignment.pk]),
            exercises.value_points(assignment),
        )
        context = answering.form_context(exercise.diagram, exercise.answer, draft_url=url)
        closed = exercises.is_closed(exercise)
        context |= {
            "save_url": None if closed else url,
            "poll_url": reverse("classroom:poll_answer", args=[assignment.pk]),
            "page_url": assignment.get_absolute_url(),
            "course": assignment.course,
            "assignment": assignment,
            "standing": standing_of(assignment, me),
            "closed": closed,
            "value_points": for_value,
            "tree_points": assignment.points - for_value,
            "tolerance": written(assignment.tolerance),
        }
        return render(request, "classroom/exercise.html", context | more)
    return redirect(assignment.course)


def _news(exercise: Exercise, result: Result) -> HttpResponse:
    answer = exercise.answer
    return fragments(
        result | stored_fields(answer_fields(answer)),
        "reliability/answer_news.html",
        {"tree_picture": bare_tree_picture(answer.tree), "gaps": gaps_in(exercise.diagram, answer)},
    )


def _save_field(request: LoggedInRequest, exercise: Exercise) -> HttpResponse:
    try:
        change = cleaned(FieldChange(request.POST))
        texts, expected = ({change["name"]: change[key]} for key in ("value", "expected"))
        exercises.change_draft(exercise=exercise, texts=texts, expected=expected)
    except Refusal as refusal:
        return _news(exercise, outcome(refusal))
    return _news(exercise, outcome(None))


@require_safe
def poll(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    exercise = _my_exercise(request, assignment_id)
    if is_current(request, stored_fields(answer_fields(exercise.answer))):
        return HttpResponse(status=204)
    return _news(exercise, {})


@require_POST
def draft(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    """htmx saves one field. Any other client saves the whole answer, and gets JSON."""
    exercise = _my_exercise(request, assignment_id)
    if request.htmx:
        return _save_field(request, exercise)
    try:
        answer = answering.posted_answer(request.POST, exercise.diagram)
    except Refusal as refusal:
        return JsonResponse({"message": refusal.brief}, status=400)
    exercises.save_draft(exercise=exercise, answer=answer)
    return JsonResponse({"picture": bare_tree_picture(answer.tree), "stored": True})


def _keep_as_draft(request: LoggedInRequest, exercise: Exercise, answer: Answer) -> None:
    texts = answer_fields(answer)
    expected = {name: request.POST.get(f"expected_{name}") for name in texts}
    if None in expected.values():
        exercises.save_draft(exercise=exercise, answer=answer)
        return
    try:
        exercises.change_draft(exercise=exercise, texts=texts, expected=expected)
    except Conflict:
        message = _("Your answer was changed elsewhere. Check it, and then hand it in.")
        raise Refusal(message) from None


@posted_from("classroom:assignment", "assignment_id")
def hand_in(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    """The answer is kept as the draft first, so that a refusal loses none of it."""
    exercise, gaps = _my_exercise(request, assignment_id), None
    with telling_refusals(request):
        answer = answering.posted_answer(request.POST, exercise.diagram)
        _keep_as_draft(request, exercise, answer)
        gaps = gaps_in(exercise.diagram, answer)
        if not gaps.messages or (gaps.can_hand_in and "anyway" in request.POST):
            return redirect(exercises.hand_in_answer(exercise=exercise, answer=answer))
    return answer_page(request, exercise.assignment, exercise.entry, gaps=gaps)


@require_safe
@costly
def download(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    exercise = _my_exercise(request, assignment_id)
    content = write_answer(exercise.diagram, exercise.answer, str(exercise.entry))
    return attachment(
        content, file_name(exercise.assignment.title, "pdf", "RBD"), "application/pdf"
    )


@require_safe
def samples(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    if assignment.kind != "rbd":
        raise Http404
    with telling_refusals(request):
        drawn = [answering.task_context(exercises.new_diagram(assignment)) for _n in range(SAMPLES)]
        return render(
            request,
            "reliability/samples.html",
            {"groups": {assignment.title: drawn}, "back": assignment},
        )
    return redirect(assignment)


def marked_context(submission: Submission, *, with_solution: bool) -> dict[str, Any]:
    work, assignment = exercises.handed_in_of(submission), submission.assignment
    context = {"course": assignment.course, "assignment": assignment, "submission": submission}
    context |= answering.answer_context(work.diagram, work.answer)
    if with_solution:
        context |= answering.solution_context(work.diagram)
        context |= answering.verdict_context(work.diagram, exercises.verdict_on(submission))
    return context


def answer_receipt(
    request: LoggedInRequest, submission: Submission, me: RosterEntry
) -> HttpResponse:
    assignment = submission.assignment
    standing = standing_of(assignment, me)
    if assignment.released:
        exercises.note_solution_seen(assignment=assignment, entry=me)
    context = marked_context(submission, with_solution=assignment.released)
    context |= grade_context(request, submission, standing)
    return render(request, "classroom/exercise_receipt.html", context)
