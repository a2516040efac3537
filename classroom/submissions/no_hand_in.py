"""Give points to a student who has handed in nothing here, as after an oral exam."""

import json

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.grades import grading
from classroom.models import Assignment, RosterEntry, Snapshot, Submission
from classroom.stories.attempts import snapshot_of
from classroom.submissions.handing_in import Work, record_submission
from classroom.teams import lock_teams
from fmea_common.errors import Refusal, invalid
from reliability.examples import examples
from reliability.exercise.answers import Answer
from reliability.formats.json_file import diagram_data
from worksheets.domain.document import Document

SOURCE = "no hand-in"


def no_sheet(assignment: Assignment) -> Work:
    return Work(Document(scales=assignment.scales), {}, None)


@transaction.atomic
def give_points(
    *, assignment: Assignment, entry: RosterEntry, points: str, by: AbstractBaseUser
) -> Submission:
    """They go on an empty hand-in that is never late. Sent twice, it makes one."""
    if not points.strip():
        raise invalid("points", _("Enter the points."))
    lock_teams(assignment)
    theirs = assignment.submissions.filter(authorships__entry=entry)
    if theirs.exclude(source=SOURCE).exists():
        raise Refusal(_("This student has a hand-in. Give the points in its review."))
    submission = theirs.last() or _record(assignment, entry)
    grading.set_points(submission=submission, points=points, by=by)
    return submission


def _record(assignment: Assignment, entry: RosterEntry) -> Submission:
    at = min(timezone.now(), assignment.due)
    if assignment.kind == "fmea":
        work = no_sheet(assignment)
        return record_submission(assignment, work, {entry: {}}, at, source=SOURCE, has_sheet=False)
    submission = assignment.submissions.create(submitted_at=at, source=SOURCE, has_sheet=False)
    submission.authorships.create(entry=entry)
    if assignment.kind == "story":
        stored = snapshot_of(assignment.story, ())
    else:
        # Readers of a snapshot need a diagram. The student's own would give its solution away.
        stored = json.dumps({"diagram": diagram_data(examples()["unknown"]), **Answer().as_data()})
    Snapshot.objects.create(submission=submission, document_json=stored)
    return submission
