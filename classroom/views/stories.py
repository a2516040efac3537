"""Views of the story assignment, and the parts that practice shares with it."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.http import require_POST, require_safe

from classroom import exercises
from classroom.access import assignment_for, attended, course_for, taught
from classroom.forms.story_assignment import StoryAssignmentForm
from classroom.grades.student_status import standing_of
from classroom.models import Assignment, Exercise, RosterEntry, Submission
from classroom.stories import attempts
from classroom.stories.answers import (
    FIELDS,
    MAX_PAGE_ROWS,
    AnswerRow,
    last_row,
    right_rows,
    rows_in,
)
from classroom.stories.attempts import Attempt, HandedIn
from classroom.stories.feedback import notes_on, part_titles
from classroom.stories.story import COLUMNS
from classroom.views.form_targets import posted_from
from classroom.views.submission_context import grade_context
from fmea_common.errors import Refusal
from fmea_common.saving import FieldChange, cleaned, fragments, is_current, outcome, stored_fields
from fmea_common.web import LoggedInRequest, telling_refusals
from scales.risk import whole_number
from worksheets.domain.headings import classroom_headings

FIRST_ROWS = 3


def columns() -> list[tuple[str, str, bool]]:
    """Each field with its heading, and whether it holds a phrase."""
    return [(field, classroom_headings()[field], field in COLUMNS) for field in FIELDS]


def sheet_context(attempt: Attempt) -> dict[str, Any]:
    """Nothing in it tells a phrase's column."""

    def cells(number: object) -> list[tuple[str, str, bool, str]]:
        return [(*one, attempt.draft.get(f"cell:{number}:{one[0]}", "")) for one in columns()]

    count = min(max(last_row(attempt.draft) + 1, FIRST_ROWS), MAX_PAGE_ROWS)
    return {
        "prose": attempt.story.prose(get_language()),
        "columns": columns(),
        "rows": [cells(number) for number in range(1, count + 1)],
        "new_row": cells("#"),
        "max_rows": MAX_PAGE_ROWS,
        "stored_fields": stored_fields(attempt.draft),
    }


def shown_rows(rows: Sequence[AnswerRow]) -> list[list[tuple[str, bool, object]]]:
    return [
        [(heading, is_text, getattr(row, field)) for field, heading, is_text in columns()]
        for row in rows[:MAX_PAGE_ROWS]
    ]


def feedback_context(work: HandedIn) -> dict[str, Any]:
    shares = work.result.shares
    return {
        "result": work.result,
        "shares": [(title, int(shares[part] * 100)) for part, title in part_titles().items()],
        "notes": notes_on(work.story, work.rows, work.result),
    }


def save_cell(request: LoggedInRequest, attempt: Attempt) -> HttpResponse:
    refused = None
    try:
        attempts.change_cell(attempt=attempt, **cleaned(FieldChange(request.POST)))
    except Refusal as refusal:
        refused = refusal
    return fragments(outcome(refused) | stored_fields(attempt.draft))


def news_of(request: LoggedInRequest, attempt: Attempt) -> HttpResponse:
    stored = stored_fields(attempt.draft)
    return HttpResponse(status=204) if is_current(request, stored) else fragments(stored)


def checked(request: LoggedInRequest, attempt: Attempt) -> HttpResponse:
    context = feedback_context(attempts.check(attempt=attempt))
    return render(request, "classroom/story/feedback.html", context | {"links": True})


def _my_exercise(request: LoggedInRequest, assignment_id: int) -> Exercise:
    assignment, me = attended(assignment_for(request.user, assignment_id))
    if assignment.kind != "story":
        raise Http404
    return attempts.exercise_for(assignment=assignment, entry=me)


def story_page(
    request: LoggedInRequest, assignment: Assignment, me: RosterEntry, **more: Any
) -> HttpResponse:
    with telling_refusals(request):
        exercise = attempts.exercise_for(assignment=assignment, entry=me)
        closed = exercises.is_closed(exercise)
        context = sheet_context(exercise) | {
            "save_url": None if closed else reverse("classroom:story_cell", args=[assignment.pk]),
            "poll_url": reverse("classroom:poll_story", args=[assignment.pk]),
            "page_url": assignment.get_absolute_url(),
            "course": assignment.course,
            "assignment": assignment,
            "standing": standing_of(assignment, me),
            "closed": closed,
        }
        if assignment.is_lesson:
            context["check_url"] = reverse("classroom:check_story", args=[assignment.pk])
        return render(request, "classroom/story/assignment.html", context | more)
    return redirect(assignment.course)


@require_POST
def cell(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    return save_cell(request, _my_exercise(request, assignment_id))


@require_safe
def poll(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    return news_of(request, _my_exercise(request, assignment_id))


@require_POST
def check(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    exercise = _my_exercise(request, assignment_id)
    if not exercise.assignment.is_lesson:
        raise PermissionDenied
    return checked(request, exercise)


@posted_from("classroom:assignment", "assignment_id")
def hand_in(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    """It asks first if phrases are left over or numbers are missing, which gives nothing away."""
    exercise = _my_exercise(request, assignment_id)
    rows = rows_in(exercise.draft)
    gaps = {
        "unused": exercise.story.unused(row.texts for row in rows),
        "unrated": [at for at, row in enumerate(rows, 1) if row.cause and not all(row.numbers)],
    }
    if any(gaps.values()) and "anyway" not in request.POST:
        return story_page(request, exercise.assignment, exercise.entry, **gaps)
    with telling_refusals(request):
        return redirect(attempts.hand_in_rows(exercise=exercise))
    return redirect(exercise.assignment)


def marked_context(
    submission: Submission, *, with_feedback: bool = True, with_solution: bool = True
) -> dict[str, Any]:
    work, assignment = attempts.handed_in_of(submission), submission.assignment
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "submission": submission,
        "prose": work.story.prose(get_language()),
        "columns": columns(),
        "rows": shown_rows(work.rows),
        "more_rows": max(len(work.rows) - MAX_PAGE_ROWS, 0),
    }
    if with_feedback:
        context |= feedback_context(work)
    if with_solution:
        context["solution"] = shown_rows(right_rows(work.story, get_language()))
    return context


def receipt(request: LoggedInRequest, submission: Submission, me: RosterEntry) -> HttpResponse:
    assignment = submission.assignment
    if assignment.released:
        exercises.note_solution_seen(assignment=assignment, entry=me)
    context = marked_context(
        submission,
        with_feedback=assignment.released or assignment.is_lesson,
        with_solution=assignment.released,
    )
    context |= grade_context(request, submission, standing_of(assignment, me))
    return render(request, "classroom/story/receipt.html", context)


@require_safe
def first_text(request: LoggedInRequest, course_id: int) -> HttpResponse:
    """The part of the form that follows the choice of a story."""
    course = taught(course_for(request.user, course_id))
    stories = course.assignments.filter(kind="story")
    assignment = stories.filter(pk=whole_number(request.GET.get("assignment")) or 0).first()
    form = StoryAssignmentForm(
        None, assignment=assignment or Assignment(course=course), user=request.user
    )
    context: dict[str, Any] = {"form": form}
    try:
        story = form.story_of(request.GET.get("source", ""))
        form.initial.update(source=story.name, text=story.telling(None).text)
    except Refusal as refusal:
        context["refusal"] = refusal.brief
    return render(request, "classroom/story/text_field.html", context)
