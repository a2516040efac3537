"""Each student's status on an assignment: the version that counts, its lateness and its grade."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from classroom.courses import roster_of
from classroom.grades.points import ZERO, plain
from classroom.models import Assignment, Authorship, Extension, RosterEntry, Submission, Team
from classroom.submissions.lateness import weeks_late
from worksheets.assignment_rules import is_edited_since

STATES = {
    "not_started": _("Not started"),
    "working": _("Working"),
    "handed_in": _("Handed in"),
    "late": _("Handed in late"),
    "returned": _("Returned for revision"),
    "graded": _("Graded"),
}


@dataclass(frozen=True)
class Version:
    """A hand-in, as it bears on one of its authors."""

    number: int
    submission: Submission
    entry: RosterEntry
    authorship: Authorship
    weeks_late: int
    penalty: Decimal
    most: Decimal

    @property
    def points(self) -> Decimal | None:
        """With their own adjustment, and before the late penalty."""
        if self.submission.points is None:
            return None
        adjusted: Decimal = self.submission.points + self.authorship.adjustment
        return min(max(adjusted, ZERO), self.most)

    @property
    def final_points(self) -> Decimal | None:
        return None if self.points is None else max(self.points - self.penalty, ZERO)


@dataclass
class Standing:
    assignment: Assignment
    entry: RosterEntry
    team: Team | None
    started: bool
    authorships: list[Authorship]
    extensions: dict[tuple[int | None, int | None], list[Extension]]  # by entry and team

    def due_for(self, team_id: int | None, at: datetime) -> datetime:
        granted = [
            *self.extensions.get((self.entry.pk, None), ()),
            *self.extensions.get((None, team_id), ()),
        ]
        dues = [one.due for one in granted if one.only_after is None or one.only_after < at]
        return max([self.assignment.due, *dues])

    def lateness(self, team_id: int | None, at: datetime) -> int:
        zone, whole = self.assignment.course.time_zone, self.assignment.whole_weeks_only
        return weeks_late(at, self.due_for(team_id, at), zone, whole_only=whole)

    @property
    def due(self) -> datetime:
        return self.due_for(self.team.pk if self.team else None, timezone.now())

    @property
    def weeks_late_now(self) -> int:
        return self.lateness(self.team.pk if self.team else None, timezone.now())

    @property
    def penalty_now(self) -> Decimal:
        return Decimal(self.weeks_late_now * self.assignment.late_penalty)

    @cached_property
    def versions(self) -> list[Version]:
        versions = []
        for number, authorship in enumerate(self.authorships, start=1):
            submission = authorship.submission
            weeks = self.lateness(submission.team_id, submission.submitted_at)
            costs = weeks * self.assignment.late_penalty, self.assignment.points
            versions.append(Version(number, submission, self.entry, authorship, weeks, *costs))
        return versions

    def version_of(self, submission: Submission) -> Version:
        return next(one for one in self.versions if one.submission == submission)

    @cached_property
    def counting(self) -> Version | None:
        """The latest, unless one is picked. Grading the one that counts picks it."""
        picked = [
            (one.submission.picked_at, one) for one in self.versions if one.submission.picked_at
        ]
        if picked:
            return max(picked, key=lambda pick: pick[0])[1]
        return self.versions[-1] if self.versions else None

    @property
    def has_newer(self) -> bool:
        """Whether a version has come since the one that counts was picked."""
        picked_at = self.counting.submission.picked_at if self.counting else None
        return picked_at is not None and self.versions[-1].submission.submitted_at > picked_at

    def _state(self, *, with_grade: bool) -> str:
        if self.counting is None:
            return "working" if self.started else "not_started"
        if self.counting.submission.is_returned:
            return "returned"
        if with_grade and self.counting.points is not None:
            return "graded"
        # A student must not learn from this that an earlier version has been graded.
        version = self.counting if with_grade else self.versions[-1]
        submission = version.submission
        due = self.due_for(submission.team_id, submission.submitted_at)
        late = weeks_late(submission.submitted_at, due, self.assignment.course.time_zone)
        return "late" if late else "handed_in"

    @property
    def state(self) -> str:
        return self._state(with_grade=True)

    @property
    def graded(self) -> Version | None:
        """The version whose grade stands. Work that was returned has none yet."""
        return self.counting if self.state == "graded" else None

    @property
    def state_for_student(self) -> str:
        return self._state(with_grade=self.assignment.released)

    @property
    def grade_news(self) -> str:
        """Is "new" or "changed" until the student has seen their released grade."""
        if self.state_for_student != "graded" or not self.counting:
            return ""
        seen = next((one.seen_grade for one in self.authorships if one.seen_grade), "")
        return "" if seen == plain(self.counting.final_points) else "changed" if seen else "new"

    @property
    def appeal(self) -> Authorship | None:
        return next((one for one in self.authorships if one.appealed_at), None)

    @property
    def has_unsent_changes(self) -> bool:
        """Whether the sheet has been edited since its last hand-in."""
        sheet = self.team.live_sheet if self.team else None
        if not sheet or not self.versions:
            return False
        sheet_id, at, revision = self.versions[-1].submission.source.partition("@")
        return bool(at) and (sheet_id != str(sheet.pk) or is_edited_since(sheet, int(revision)))


def standings(
    assignment: Assignment, entries: Sequence[RosterEntry] | None = None
) -> list[Standing]:
    """Of these students, or of the whole class, in a fixed number of queries."""
    among = {} if entries is None else {"entry__in": entries}
    seats = assignment.seats.filter(**among).select_related("team__sheet")
    long_texts = (f"team__sheet__{name}" for name in ("scales_json", "explanation", "rpn_comment"))
    teams = {seat.entry_id: seat.team for seat in seats.defer(*long_texts)}
    authorships = defaultdict(list)
    found = Authorship.objects.filter(submission__assignment=assignment, **among)
    for one in found.select_related("submission").order_by(
        "submission__submitted_at", "submission"
    ):
        authorships[one.entry_id].append(one)
    extensions = defaultdict(list)
    for extension in assignment.extensions.all():
        extensions[extension.entry_id, extension.team_id].append(extension)
    started = {entry for entry, team in teams.items() if team.live_sheet}
    started.update(assignment.exercises.filter(**among).values_list("entry", flat=True))
    return [
        Standing(
            assignment,
            entry,
            teams.get(entry.pk),
            entry.pk in started,
            authorships[entry.pk],
            extensions,
        )
        for entry in (roster_of(assignment.course) if entries is None else entries)
    ]


def standing_of(assignment: Assignment, entry: RosterEntry) -> Standing:
    return standings(assignment, [entry])[0]


def authors_standings(submission: Submission) -> list[Standing]:
    entries = [one.entry for one in submission.authorships.select_related("entry__user")]
    return standings(submission.assignment, entries)


def counting_submissions(
    class_standings: Sequence[Standing],
) -> dict[Submission, list[RosterEntry]]:
    """Each with the students for whom it counts, in the roster's order."""
    counted = defaultdict(list)
    for standing in class_standings:
        if standing.counting:
            counted[standing.counting.submission].append(standing.entry)
    return counted
