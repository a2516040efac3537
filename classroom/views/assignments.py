"""Instructors' views of an assignment: its form, class table and statistics."""

from collections import Counter, defaultdict
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from classroom import assignments, teams
from classroom.access import assignment_for, course_for, taught
from classroom.forms.base import END_OF_DAY, AssignmentForm, DueForm, show_refusal
from classroom.forms.exercise_assignment import ExerciseAssignmentForm
from classroom.forms.sheet_assignment import SheetAssignmentForm
from classroom.forms.story_assignment import StoryAssignmentForm
from classroom.grades.class_table import arranged
from classroom.grades.points import ZERO
from classroom.grades.queue import ungraded
from classroom.grades.regrading import grade_shifts, outdated
from classroom.grades.student_status import STATES, Standing, counting_submissions, standings
from classroom.live.progress import commonest_mistakes, started_count
from classroom.lti.views.context import class_context
from classroom.models import Assignment, RosterEntry, Team
from classroom.submissions.class_flags import flag_marks
from classroom.submissions.class_summary import alike, failed_rules
from classroom.submissions.uploads import is_half_recorded
from classroom.views.evidence import comparison
from classroom.views.exercises import answer_page
from classroom.views.form_targets import posted_from
from classroom.views.grading import release_preview
from classroom.views.stories import story_page
from classroom.views.students import student_page
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.saving import version_of
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number

PAIRS_LISTED = 100
_FORMS: dict[str, tuple[type[AssignmentForm], str]] = {
    "fmea": (SheetAssignmentForm, "classroom/sheet_form.html"),
    "rbd": (ExerciseAssignmentForm, "classroom/exercise_form.html"),
    "story": (StoryAssignmentForm, "classroom/story/form.html"),
}
_STUDENT_PAGES = {"fmea": student_page, "rbd": answer_page, "story": story_page}


def _warning_of_shifts(
    request: LoggedInRequest, assignment: Assignment, form: AssignmentForm
) -> dict[str, Any]:
    """Empty once these were shown. A program sends no `last_seen`, and is not asked."""
    shifts = grade_shifts(assignment, form.details()) if "last_seen" in request.POST else []
    shown = version_of(str([(one.entry.pk, one.after) for one in shifts]))
    is_new = shifts and request.POST.get("shifts_shown") != shown
    return {"shifts": shifts, "shifts_shown": shown} if is_new else {}


def _edit(request: LoggedInRequest, assignment: Assignment) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form_class, template = _FORMS[assignment.kind]
    form = form_class(data, assignment=assignment, user=request.user)
    context = {"course": assignment.course, "assignment": assignment, "form": form}
    if form.is_valid():
        try:
            if assignment.pk:
                if warning := _warning_of_shifts(request, assignment, form):
                    return render(request, template, context | warning)
                version = assignment.rules_version
                assignments.change_assignment(assignment=assignment, **form.details())
                if version != assignment.rules_version and outdated(assignment).exists():
                    return redirect("classroom:check_again", assignment.pk)
                return redirect(assignment)
            return redirect(
                assignments.create_assignment(
                    course=assignment.course, kind=assignment.kind, **form.details()
                )
            )
        except Refusal as refusal:
            show_refusal(form, refusal)
    return render(request, template, context)


@page_with_form
def create(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    if request.GET.get("kind") == "rbd":
        return _edit(request, Assignment(course=course, kind="rbd", title=_("Reliability")))
    if request.GET.get("kind") == "story":
        today = timezone.localtime(timezone=ZoneInfo(course.time_zone))
        due = datetime.combine(today, END_OF_DAY, today.tzinfo)
        title = _("From a story to a sheet")
        lesson = {"is_lesson": True, "points": ZERO}
        return _edit(
            request, Assignment(course=course, kind="story", title=title, due=due, **lesson)
        )
    instructions = _(
        "Pick an everyday product or an industrial machine, fill in its FMEA sheet, and explain it."
    )
    return _edit(
        request, Assignment(course=course, title=_("FMEA of a product"), instructions=instructions)
    )


@page_with_form
def edit(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    return _edit(request, taught(assignment_for(request.user, assignment_id)))


@posted_from("classroom:assignment", "assignment_id")
def delete(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    with telling_refusals(request):
        assignments.delete_assignment(assignment=assignment)
    return redirect(assignment.course)


@page_with_form
def release(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    if request.method != "POST":
        return release_preview(request, assignment)
    assignments.set_released(assignment=assignment, released="hide" not in request.POST)
    if request.htmx:
        return render(request, "classroom/release.html", {"assignment": assignment})
    return redirect(assignment)


def _by_team(everyone: list[Standing]) -> dict[Team | None, list[RosterEntry]]:
    members = defaultdict(list)
    for standing in everyone:
        if standing.team:
            members[standing.team].append(standing.entry)
    return dict(members.items())


@require_safe
def assignment_page(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment, me = assignment_for(request.user, assignment_id)
    if me:
        return _STUDENT_PAGES[assignment.kind](request, assignment, me)
    everyone = standings(assignment)
    members, asked = _by_team(everyone), request.GET
    in_group = [one for one in everyone if asked.get("group", "") in ("", one.entry.group)]
    counts = Counter(one.state for one in in_group)
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "lines": [
            (one, [mate for mate in members.get(one.team, []) if mate != one.entry])
            for one in arranged(
                in_group, asked.get("q", ""), asked.get("state"), asked.get("sort", "")
            )
        ],
        "flags": flag_marks(assignment, counting_submissions(everyone)),
        "students": len(everyone),
        "in_group": len(in_group),
        "groups": sorted({one.entry.group for one in everyone} - {""}),
        "counts": [(key, label, counts[key]) for key, label in STATES.items() if counts[key]],
        "waiting": len(ungraded(in_group)),
        "outdated": outdated(assignment).count(),
        "is_uploading": is_half_recorded(assignment, request.user),
    }
    template = "class_list" if request.htmx else "class_table"
    return render(request, f"classroom/{template}.html", context | class_context(assignment))


@page_with_form
def one_student(request: LoggedInRequest, assignment_id: int, entry_id: int) -> HttpResponse:
    """Their extension and their team."""
    assignment = taught(assignment_for(request.user, assignment_id))
    entry = get_object_or_404(assignment.course.roster, pk=entry_id, removed=False)
    everyone, action = standings(assignment), request.POST.get("action")
    standing = next(one for one in everyone if one.entry == entry)
    form = DueForm(request.POST if action == "extend" else None)
    whom = standing.team if standing.team and "whole_team" in request.POST else entry
    with telling_refusals(request):
        if action == "move":
            team = assignment.teams.filter(pk=whole_number(request.POST.get("team")) or 0).first()
            teams.move(assignment=assignment, entry=entry, to=team)
        elif action == "withdraw":
            assignments.extend(assignment=assignment, to=entry, due=None)
            assignments.extend(assignment=assignment, to=standing.team or entry, due=None)
        elif form.is_valid():
            assignments.extend(
                assignment=assignment, to=whom, due=form.due_in(assignment.course.time_zone)
            )
        if action and not form.errors:
            messages.success(request, _("Saved."))
            return redirect(assignment)
    context = {"course": assignment.course, "assignment": assignment, "standing": standing}
    return render(
        request, "classroom/one_student.html", context | {"form": form, "teams": _by_team(everyone)}
    )


@require_safe
@costly
def insight(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    counted = counting_submissions(standings(assignment))
    names, pairs = {one.pk: entries for one, entries in counted.items()}, alike(assignment, counted)
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "handed_in": len(counted),
        "failed": failed_rules(assignment, counted),
        "pairs": [(pair, names[pair.first], names[pair.second]) for pair in pairs[:PAIRS_LISTED]],
        "more": max(0, len(pairs) - PAIRS_LISTED),
        "names_hidden": request.session.get("names_hidden"),
    }
    if assignment.kind == "story":
        context |= {
            "mistakes": commonest_mistakes(assignment),
            "started": started_count(assignment),
        }
    return render(request, "classroom/insight.html", context)


@require_safe
def compare(
    request: LoggedInRequest, assignment_id: int, first_id: int, second_id: int
) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    first, second = (
        get_object_or_404(assignment.submissions, pk=pk, assignment__kind="fmea", has_sheet=True)
        for pk in (first_id, second_id)
    )
    return comparison(request, first, second)
