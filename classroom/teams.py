"""Services for teams. A team is the students who own or edit a sheet, up to the size limit."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from classroom.models import Assignment, Course, RosterEntry, Seat, Team
from fmea_common.errors import Refusal, invalid
from fmea_common.language import Language
from worksheets import assignment_rules
from worksheets.collaboration.roles import EDITORS, Role
from worksheets.collaboration.sharing import people_of, share
from worksheets.domain.document import Document
from worksheets.models import Membership, Sheet
from worksheets.sheets import create_sheet
from worksheets.storage import lock


def lock_teams(assignment: Assignment) -> None:
    """Changes to an assignment's teams take turns. This is always locked before any sheet."""
    Assignment.objects.select_for_update(no_key=True).only("pk").get(pk=assignment.pk)


def check_open(assignment: Assignment, kind: str = "fmea") -> None:
    if assignment.kind != kind:
        raise Refusal(_("This action is not available for this type of assignment."))
    if assignment.course.archived:
        raise Refusal(_("This course is archived and no longer accepts hand-ins."))


def team_of(assignment: Assignment, entry: RosterEntry) -> Team | None:
    return assignment.teams.filter(seats__entry=entry).select_related("sheet").first()


def members_of(team: Team) -> list[RosterEntry]:
    return [seat.entry for seat in team.seats.select_related("entry__user")]


def editors_left_out(team: Team, sheet: Sheet) -> list[tuple[str, str]]:
    """The names of the sheet's editors who are not on its team, each with why."""
    members = {one.user_id for one in members_of(team)}
    editors = [
        user for user, role in people_of(sheet) if role in EDITORS and user.pk not in members
    ]
    roster = team.assignment.course.roster.filter(user__in=editors, removed=False)
    enrolled = set(roster.values_list("user", flat=True))

    def why(user_id: int) -> str:
        if user_id not in enrolled:
            return _("They must join the course first.")
        if len(members) >= team.assignment.team_size:
            return _("The team is full.")
        return _("They must click “Join that team” on the assignment’s page.")

    return [(user.get_full_name(), why(user.pk)) for user in editors]


def _seat(team: Team, entry: RosterEntry) -> None:
    Seat.objects.update_or_create(assignment=team.assignment, entry=entry, defaults={"team": team})


@transaction.atomic
def start(*, assignment: Assignment, entry: RosterEntry, language: Language) -> Sheet:
    """The team's sheet, which is made if there is none. A double click makes one."""
    lock_teams(assignment)
    team = team_of(assignment, entry)
    if team and team.live_sheet:
        return team.live_sheet
    check_open(assignment)
    begun = assignment.starter or Document()
    own = {"scales": assignment.scales, "language": language}
    sheet = create_sheet(document=begun.model_copy(update=own), owner=_account(entry))
    for mate in members_of(team) if team else []:
        if mate != entry and mate.user:
            share(sheet=sheet, user=mate.user, role=Role.EDITOR)
    _give_sheet(team or assignment.teams.create(), sheet, entry)
    return sheet


@transaction.atomic
def attach(*, assignment: Assignment, entry: RosterEntry, sheet: Sheet) -> Team:
    """Work on this sheet, which the student owns or edits. If a team has it, join that team."""
    check_open(assignment)
    lock_teams(assignment)
    mine = team_of(assignment, entry)
    if (
        mine and mine.sheet_id == sheet.pk
    ):  # as at nearly every hand-in, when the whole class is waiting
        lock(sheet)
        if sheet.scales_locked and sheet.scales == assignment.scales:
            return mine
    team = assignment.teams.filter(sheet=sheet).first()
    if team and team != mine and team.seats.count() >= assignment.team_size:
        raise invalid("sheet", _("This sheet’s team is full."))
    if team is None:
        team = mine if mine and mine.seats.count() == 1 else assignment.teams.create()
    _give_sheet(team, sheet, entry)
    return team


def _account(entry: RosterEntry) -> Any:
    if entry.user is None:
        raise Refusal(_("This student has no account."))
    return entry.user


def _give_sheet(team: Team, sheet: Sheet, entry: RosterEntry) -> None:
    earlier, team.sheet = team.sheet, sheet
    team.save(update_fields=["sheet"])
    assignment_rules.impose_scales(sheet=sheet, scales=team.assignment.scales, by=_account(entry))
    give_terms(team.assignment, [team])
    _seat(team, entry)
    _reseat(team, sheet)
    _set_reviewers(sheet)
    if earlier and earlier != sheet:
        release_sheet(earlier)


def give_terms(assignment: Assignment, teams: Iterable[Team]) -> None:
    url = reverse("classroom:hand_in", args=[assignment.pk])
    sheets = [team.sheet for team in teams if team.sheet]
    assignment_rules.set_terms(
        sheets=sheets,
        checklist=assignment.checklist,
        hand_in_url=url,
        shows_marks=assignment.shows_marks,
        offers_library=assignment.offers_library,
    )


def release_sheet(sheet: Sheet) -> None:
    """After it has left an assignment. It may still belong to another."""
    _set_reviewers(sheet)
    if team := Team.objects.filter(sheet=sheet).last():
        give_terms(team.assignment, [team])
    else:
        assignment_rules.lift_terms(sheet=sheet)


def _set_reviewers(sheet: Sheet) -> None:
    courses = Course.objects.filter(assignments__teams__sheet=sheet)
    assignment_rules.set_reviewers(
        sheet=sheet, user_ids=set(courses.values_list("instructors", flat=True))
    )


def refresh_reviewers(course: Course) -> None:
    for team in Team.objects.filter(assignment__course=course).select_related("sheet"):
        if team.sheet:
            _set_reviewers(team.sheet)


def _reseat(team: Team, sheet: Sheet) -> None:
    """Nobody is taken out of another team by this, or sharing could pull a stranger in."""
    assignment = team.assignment
    editors: list[int | None] = [
        sheet.owner_id,
        *sheet.memberships.filter(role=Role.EDITOR).values_list("user", flat=True),
    ]
    team.seats.exclude(entry__user__in=editors).delete()
    enrolled = assignment.course.roster.filter(user__in=editors, removed=False)
    free = enrolled.exclude(pk__in=assignment.seats.values("entry"))
    room = max(0, assignment.team_size - team.seats.count())
    for entry in sorted(free, key=lambda one: editors.index(one.user_id))[:room]:
        _seat(team, entry)


def follow_sheet(sheet: Sheet, **signal: object) -> None:
    """Keep a sheet's teams in step with who may edit it."""
    for team in Team.objects.filter(sheet=sheet).select_related("assignment__course"):
        with transaction.atomic():
            lock_teams(team.assignment)
            _reseat(team, sheet)
            _set_reviewers(sheet)


def seat_newcomer(entry: RosterEntry) -> None:
    """A team's sheet may have been shared with them before they joined the course."""
    if entry.user_id is None:
        return
    edited = Membership.objects.filter(user_id=entry.user_id, role=Role.EDITOR).values("sheet")
    theirs = Q(sheet__in=edited) | Q(sheet__owner=entry.user_id)
    for team in Team.objects.filter(theirs, assignment__course=entry.course):
        if team.live_sheet:
            follow_sheet(team.live_sheet)


@transaction.atomic
def move(*, assignment: Assignment, entry: RosterEntry, to: Team | None) -> None:
    """By an instructor, who may overfill a team. With no `to`, the student goes on alone.

    They keep their access to the old sheet, and their past hand-ins.
    """
    check_open(assignment)
    lock_teams(assignment)
    team = to or assignment.teams.create()
    _seat(team, entry)
    if team.sheet and entry.user and entry.user_id != team.sheet.owner_id:
        share(sheet=team.sheet, user=entry.user, role=Role.EDITOR)
