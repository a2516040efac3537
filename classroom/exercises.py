"""Services for the reliability assignment: give each student a diagram, and mark the answer."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from hashlib import sha256
from random import SystemRandom

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.grades.points import ZERO, plain
from classroom.models import Assignment, Exercise, RosterEntry, Snapshot, Submission
from classroom.teams import check_open, lock_teams
from fmea_common.errors import Refusal
from reliability.domain.diagram import Diagram
from reliability.exercise.answer_fields import changed_answer
from reliability.exercise.answers import Answer, read_answer
from reliability.exercise.generator import generate, vary
from reliability.exercise.marking import Verdict, mark
from reliability.formats.json_file import diagram_data, parse_diagram

VALUE_SHARE = Decimal("0.6")  # 3 of 5 points


@dataclass(frozen=True)
class HandedIn:
    diagram: Diagram
    answer: Answer


def value_points(assignment: Assignment) -> Decimal:
    if assignment.value_points is not None:
        return assignment.value_points
    return Decimal(assignment.points * VALUE_SHARE).quantize(Decimal("0.01"), ROUND_HALF_UP)


def new_diagram(assignment: Assignment) -> Diagram:
    """From the system's own randomness, so that nobody can work out another's from their own."""
    rng, tolerance = SystemRandom(), float(assignment.tolerance)
    if assignment.model_diagram:
        return vary(rng, parse_diagram(assignment.model_diagram), tolerance)
    return generate(rng, assignment.difficulty, tolerance)


@transaction.atomic
def exercise_for(*, assignment: Assignment, entry: RosterEntry) -> Exercise:
    """It is stored when it is first given, and never changes."""
    if given := assignment.exercises.filter(entry=entry).first():
        return given
    check_open(assignment, "rbd")
    lock_teams(assignment)  # so that a double click gives one, and no two students the same
    for _attempt in range(100):
        if given := assignment.exercises.filter(entry=entry).first():
            return given
        data = diagram_data(new_diagram(assignment).changed(title=assignment.title))
        fingerprint = sha256(json.dumps(data | {"title": ""}).encode()).hexdigest()
        if not assignment.exercises.filter(fingerprint=fingerprint).exists():
            assignment.exercises.create(
                entry=entry, diagram_json=json.dumps(data), fingerprint=fingerprint
            )
    raise Refusal(_("This diagram has too few variations for the whole class."))


def save_draft(*, exercise: Exercise, answer: Answer) -> None:
    exercise.draft = answer.as_data()
    exercise.save(update_fields=["draft"])


@transaction.atomic
def change_draft(
    *, exercise: Exercise, texts: Mapping[str, str], expected: Mapping[str, str | None]
) -> Answer:
    """Change some of its fields, unless newer work would be lost. Raises Conflict or Invalid."""
    exercise.refresh_from_db(fields=["draft"], from_queryset=Exercise.objects.select_for_update())
    answer = changed_answer(exercise.answer, texts, expected, exercise.diagram)
    save_draft(exercise=exercise, answer=answer)
    return answer


def is_closed(exercise: Exercise) -> bool:
    """Hiding the grades again does not reopen it for someone who has seen the solution."""
    handed_in = exercise.assignment.submissions.filter(authorships__entry=exercise.entry_id)
    return exercise.solution_seen or (
        exercise.assignment.released and handed_in.filter(has_sheet=True).exists()
    )


def note_solution_seen(*, assignment: Assignment, entry: RosterEntry) -> None:
    """Points that were given with no hand-in come with no solution."""
    if assignment.submissions.filter(authorships__entry=entry, has_sheet=True).exists():
        assignment.exercises.filter(entry=entry).update(solution_seen=True)


def handed_in_of(submission: Submission) -> HandedIn:
    data = json.loads(submission.snapshot.document_json)
    diagram = parse_diagram(data["diagram"])
    return HandedIn(diagram, read_answer(data, diagram))


def verdict_on(submission: Submission) -> Verdict:
    work = handed_in_of(submission)
    return mark(work.diagram, work.answer, float(submission.assignment.tolerance))


def automatic_points(assignment: Assignment, verdict: Verdict) -> Decimal:
    for_value = value_points(assignment)
    return (for_value if verdict.value_right else ZERO) + (
        Decimal(assignment.points) - for_value if verdict.tree_right else ZERO
    )


def _apply_mark(submission: Submission) -> None:
    verdict = verdict_on(submission)
    checks = {"value": verdict.value_right, "tree": verdict.tree_right}
    store_mark(submission, checks, automatic_points(submission.assignment, verdict))


def store_mark(submission: Submission, checks: dict[str, bool], points: Decimal) -> None:
    """Points that an instructor has typed stay."""
    submission.checks = checks
    submission.save(update_fields=["checks"])
    unmoved = Submission.objects.filter(pk=submission.pk, marked_automatically=True)
    if points != submission.points and unmoved.update(points=points):
        if submission.points is not None:
            submission.grade_changes.create(
                what="points", old=plain(submission.points), new=plain(points)
            )
        submission.points = points


def mark_again(assignment: Assignment) -> None:
    """After the split or the tolerance has changed. An instructor's own marks stand."""
    for submission in assignment.submissions.filter(has_sheet=True).select_related("snapshot"):
        _apply_mark(submission)


@transaction.atomic
def hand_in_answer(*, exercise: Exercise, answer: Answer, at: datetime | None = None) -> Submission:
    """As with a sheet, an answer that is the same as the last one leaves that one standing."""
    at = at or timezone.now()
    check_open(exercise.assignment, "rbd")
    lock_for_hand_in(exercise)
    stored = json.dumps({"diagram": json.loads(exercise.diagram_json), **answer.as_data()})
    submission = record_answer(exercise, stored, at)
    _apply_mark(submission)
    save_draft(exercise=exercise, answer=answer)
    return submission


def lock_for_hand_in(exercise: Exercise) -> None:
    lock_teams(exercise.assignment)
    if is_closed(exercise):
        raise Refusal(_("The solution has been released, so you can no longer hand in."))


def record_answer(exercise: Exercise, stored: str, at: datetime) -> Submission:
    """A new hand-in with this snapshot, unless the last one has the same."""
    submissions = exercise.assignment.submissions
    last = submissions.filter(authorships__entry=exercise.entry_id).last()
    if last and last.snapshot.document_json == stored:
        return last
    submission = submissions.create(submitted_at=at, marked_automatically=True)
    submission.authorships.create(entry=exercise.entry)
    Snapshot.objects.create(submission=submission, document_json=stored)
    return submission
