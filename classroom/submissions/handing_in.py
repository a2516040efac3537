"""Hand in a team's sheet: store a snapshot of it as a submission."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from classroom import teams
from classroom.models import Assignment, Authorship, RosterEntry, Snapshot, Submission, Team
from classroom.submissions.fingerprints import Data, fingerprint, fingerprint_data
from worksheets.analysis.checklist import checklist
from worksheets.analysis.overview import by_rpn
from worksheets.assignment_rules import note_handed_in
from worksheets.coach.rules import findings, placeholder_share
from worksheets.domain.assessment import Risk
from worksheets.domain.document import Author, Document
from worksheets.domain.rows import rows_of
from worksheets.edits.history import contributions
from worksheets.library_use import rows_from_library
from worksheets.models import Sheet
from worksheets.storage import load_document


def hand_in(
    *, assignment: Assignment, entry: RosterEntry, sheet: Sheet, at: datetime | None = None
) -> Submission:
    """Earlier hand-ins are kept. If nothing has changed since the last, that one stands.

    So a double click hands in once, and handing in the same work again cannot make it late.
    """
    at = at or timezone.now()  # before any waiting for locks, which is not the student's fault
    # Read before the locks are taken too, since at a deadline the whole class waits for them.
    work, shares = checked(load_document(sheet), assignment, sheet), _shares_in(sheet)
    read_at = sheet.revision
    with transaction.atomic():
        # This also locks the sheet, so that no edit can land halfway through the snapshot.
        team = teams.attach(assignment=assignment, entry=entry, sheet=sheet)
        members, source = teams.members_of(team), f"{sheet.pk}@{sheet.revision}"
        last = team.submissions.last()
        note_handed_in(sheet=sheet)
        if (
            last
            and last.source == source
            and {one.entry for one in last.authorships.all()} == {*members}
        ):
            return last
        if sheet.revision != read_at:
            work, shares = checked(load_document(sheet), assignment, sheet), _shares_in(sheet)
        contributed = {member: shares.get(member.user_id, {}) for member in members}
        return record_submission(assignment, work, contributed, at, team=team, source=source)


def _shares_in(sheet: Sheet) -> dict[int | None, dict[str, int]]:
    return {
        one.user.pk: {"cells": len(one.cells), "ratings": one.ratings, "words": one.words}
        for one in contributions(sheet)
    }


@dataclass(frozen=True)
class Work:
    """A document, with what the class table shows of it."""

    document: Document
    checks: Mapping[Any, bool]  # by rule
    worst: Risk | None
    placeholders: int = 0
    library_rows: Sequence[int] = ()
    fingerprint: Data | None = None


def checked(document: Document, assignment: Assignment, sheet: Sheet | None = None) -> Work:
    rows = rows_of(document)
    checks = {one.rule: one.passed for one in checklist(document, rows, assignment.checklist)}
    worst = next((row.risk for row in by_rpn(rows)), None)
    found = findings(document, rows)
    placeholders, _texts = placeholder_share(document, found)
    library_rows = rows_from_library(sheet, rows) if sheet else ()
    data = fingerprint_data(document, rows, found, assignment)
    return Work(document, checks, worst, placeholders, library_rows, data)


def record_submission(
    assignment: Assignment,
    work: Work,
    contributed: Mapping[RosterEntry, Mapping[str, int]],
    at: datetime,
    *,
    team: Team | None = None,
    source: str = "",
    has_sheet: bool = True,
) -> Submission:
    """It needs no live sheet, and its authors need no accounts."""
    submission = assignment.submissions.create(
        team=team,
        source=source,
        has_sheet=has_sheet,
        submitted_at=at,
        checklist_settings=assignment.checklist_settings,
        checks=work.checks,
        rules_version=assignment.rules_version,
        placeholders=work.placeholders,
        library_rows=list(work.library_rows),
        highest_rpn=work.worst.rpn if work.worst else None,
        highest_band=work.worst.band.model_dump() if work.worst and work.worst.band else None,
    )
    Authorship.objects.bulk_create(
        Authorship(submission=submission, entry=entry, contribution=contribution)
        for entry, contribution in contributed.items()
    )
    day = at.astimezone(ZoneInfo(assignment.course.time_zone)).date()
    frozen = work.document.model_copy(update={"authors": _authors(list(contributed)), "date": day})
    Snapshot.objects.create(submission=submission, document_json=frozen.model_dump_json())
    submission.__dict__["document"] = frozen  # which spares parsing it again
    fingerprint(submission, work.fingerprint)
    return submission


def _authors(entries: Sequence[RosterEntry]) -> tuple[Author, ...]:
    return tuple(Author(name=str(one), student_number=one.student_number) for one in entries)
