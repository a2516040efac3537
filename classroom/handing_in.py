"""Freezing a team's sheet as a hand-in."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from classroom import teams
from classroom.models import Assignment, RosterEntry, Snapshot, Submission, Team
from worksheets.checklist import checklist
from worksheets.document import Author, Document
from worksheets.history import contributions
from worksheets.models import Sheet
from worksheets.overview import by_rpn
from worksheets.rows import rows_of
from worksheets.storage import load_document


@transaction.atomic
def hand_in(
    *, assignment: Assignment, entry: RosterEntry, sheet: Sheet, at: datetime | None = None
) -> Submission:
    """Earlier hand-ins are kept. If nothing has changed since the last, that one stands.

    So a double click hands in once, and handing in the same work again cannot make it late.
    """
    at = at or timezone.now()  # before any waiting for locks, which is not the student's fault
    # This also locks the sheet, so that no edit can land halfway through the snapshot.
    team = teams.attach(assignment=assignment, entry=entry, sheet=sheet)
    members, source = teams.members_of(team), f"{sheet.pk}@{sheet.revision}"
    last = team.submissions.last()
    if (
        last
        and last.source == source
        and {one.entry for one in last.authorships.all()} == {*members}
    ):
        return last
    work = {
        one.user.pk: {"cells": len(one.cells), "ratings": one.ratings, "words": one.words}
        for one in contributions(sheet)
    }
    shares = {member: work.get(member.user_id, {}) for member in members}
    return record_submission(assignment, load_document(sheet), shares, at, team=team, source=source)


def record_submission(
    assignment: Assignment,
    document: Document,
    contributed: Mapping[RosterEntry, Mapping[str, int]],
    at: datetime,
    *,
    team: Team | None = None,
    source: str = "",
) -> Submission:
    """It needs no live sheet, and its authors need no accounts."""
    rows = rows_of(document)
    worst = next((row.risk for row in by_rpn(rows)), None)
    submission = assignment.submissions.create(
        team=team,
        source=source,
        submitted_at=at,
        checklist_settings=assignment.checklist_settings,
        checks={one.rule: one.passed for one in checklist(document, rows, assignment.checklist)},
        highest_rpn=worst.rpn if worst else None,
        highest_band=worst.band.model_dump() if worst and worst.band else None,
    )
    for entry, contribution in contributed.items():
        submission.authorships.create(entry=entry, contribution=contribution)
    day = at.astimezone(ZoneInfo(assignment.course.time_zone)).date()
    frozen = document.model_copy(update={"authors": _authors(list(contributed)), "date": day})
    Snapshot.objects.create(submission=submission, document_json=frozen.model_dump_json())
    return submission


def _authors(entries: Sequence[RosterEntry]) -> tuple[Author, ...]:
    return tuple(Author(name=str(one), student_number=one.student_number) for one in entries)
