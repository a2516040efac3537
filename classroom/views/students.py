"""Students' views of an assignment: start it, hand it in and see the receipt."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from classroom import teams
from classroom.access import assignment_for, attended
from classroom.grades.grading import feedback_is_shown
from classroom.grades.shortfalls import distinct, shortfalls
from classroom.grades.student_status import authors_standings, standing_of
from classroom.models import Assignment, RosterEntry, Submission
from classroom.submissions.handing_in import hand_in
from classroom.views.form_targets import posted_from
from classroom.views.submission_context import grade_context, snapshot_context
from fmea_common.language import known_language
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from worksheets.access import sheet_for, sheets_of
from worksheets.collaboration.roles import EDITORS, Role
from worksheets.domain.rows import rows_of
from worksheets.storage import load_document
from worksheets.views.coaching import coach_context


def student_page(request: LoggedInRequest, assignment: Assignment, me: RosterEntry) -> HttpResponse:
    standing = standing_of(assignment, me)
    team = standing.team
    sheet, members = (team.live_sheet, teams.members_of(team)) if team else (None, [])
    mine = sheets_of(request.user)
    editable = mine.filter(owner=request.user.pk) | mine.filter(
        memberships__user=request.user.pk, memberships__role=Role.EDITOR
    )
    others = [one for one in editable.distinct() if one != sheet]
    taken = set(assignment.teams.exclude(seats=None).values_list("sheet", flat=True))
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "standing": standing,
        "sheet": sheet,
        "members": members,
        "not_on_team": teams.editors_left_out(team, sheet) if team and sheet else [],
        "other_sheets": others,
        "choosing": others and "mine" in request.GET,
        "other_teams": [one for one in others if one.pk in taken],
    }
    return render(request, "classroom/assignment_student.html", context)


@posted_from("classroom:assignment", "assignment_id")
def start(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment, me = attended(assignment_for(request.user, assignment_id))
    if assignment.kind != "fmea":
        return redirect(assignment)
    with telling_refusals(request):
        sheet = teams.start(
            assignment=assignment, entry=me, language=known_language(get_language())
        )
        messages.info(request, _("The course’s instructors can read this sheet."))
        if not sheet.title:
            messages.info(request, _("What are you analysing? Type it as the title, above."))
        return redirect("worksheets:editor", sheet.pk)
    return redirect(assignment)


@posted_from("classroom:assignment", "assignment_id")
def attach(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment, me = attended(assignment_for(request.user, assignment_id))
    try:
        sheet = sheet_for(request.user, UUID(request.POST.get("sheet", "")), EDITORS)
    except ValueError:
        raise Http404 from None
    with telling_refusals(request):
        teams.attach(assignment=assignment, entry=me, sheet=sheet)
    return redirect(assignment)


@page_with_form
def handing_in(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    """Shows what is missing and what lateness would cost, and allows it anyway."""
    assignment, me = attended(assignment_for(request.user, assignment_id))
    standing = standing_of(assignment, me)
    if not (standing.team and (sheet := standing.team.live_sheet)):
        return redirect(assignment)
    if request.method == "POST":
        with telling_refusals(request):
            submission = hand_in(
                assignment=assignment, entry=me, sheet=sheet_for(request.user, sheet.pk, EDITORS)
            )
            if any(submission == one.submission for one in standing.versions):
                messages.info(
                    request,
                    _("Nothing has changed since this hand-in, so no new version was created."),
                )
            return redirect(submission)
    document = load_document(sheet)
    if document.scales.top <= assignment.scales.top:
        document = document.model_copy(update={"scales": assignment.scales})
    rows = rows_of(document)
    context = coach_context(document, rows, sheet) | {
        "course": assignment.course,
        "assignment": assignment,
        "standing": standing,
        "sheet": sheet,
        "new_scales": sheet.scales != assignment.scales,
        "members": teams.members_of(standing.team),
        "not_on_team": teams.editors_left_out(standing.team, sheet),
        "missing": distinct(shortfalls(document, rows, assignment.checklist)),
    }
    return render(request, "classroom/hand_in.html", context)


def receipt(request: LoggedInRequest, submission: Submission, me: RosterEntry) -> HttpResponse:
    standing = next(one for one in authors_standings(submission) if one.entry == me)
    context = snapshot_context(submission) | grade_context(request, submission, standing)
    context["row_comments"] = submission.row_comments if feedback_is_shown(submission) else {}
    return render(request, "classroom/receipt.html", context)
