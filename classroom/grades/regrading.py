"""Services that change many grades at once. Each can first show what it would do."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.db.models import Q, QuerySet

from classroom.assignments import change_assignment
from classroom.grades import grading
from classroom.grades.breakdown import scores_of
from classroom.grades.points import plain
from classroom.grades.rubric import Score
from classroom.grades.student_status import standings
from classroom.models import Assignment, CourseRemark, RosterEntry, Submission
from classroom.submissions.handing_in import checked
from fmea_common.errors import Refusal
from worksheets.domain.rescaling import check_ratings_fit


@dataclass(frozen=True)
class Effect:
    """On one hand-in."""

    submission: Submission
    points_before: Decimal | None
    passed_before: int

    @property
    def changes_grade(self) -> bool:
        return self.points_before != self.submission.points


@contextmanager
def _carried_out(confirmed: bool) -> Iterator[None]:
    """The preview runs the real change and rolls it back, so the two cannot differ."""
    with transaction.atomic():
        yield
        transaction.set_rollback(not confirmed)


@dataclass(frozen=True)
class GradeShift:
    """A student's final points, each with the most that could be had."""

    entry: RosterEntry
    before: tuple[Decimal | None, Decimal]
    after: tuple[Decimal | None, Decimal]


def grade_shifts(assignment: Assignment, details: Mapping[str, Any]) -> list[GradeShift]:
    """What these changes would do to the given grades: a new maximum, deadline or late penalty."""

    def grades(of: Assignment) -> dict[RosterEntry, tuple[Decimal | None, Decimal]]:
        return {
            one.entry: (one.graded.final_points, of.points) for one in standings(of) if one.graded
        }

    before = grades(assignment)
    if not before:
        return []
    with _carried_out(confirmed=False):
        after = grades(change_assignment(assignment=copy(assignment), **details))
    return [
        GradeShift(one, old, after[one])
        for one, old in before.items()
        if after.get(one, old) != old
    ]


def outdated(assignment: Assignment) -> QuerySet[Submission]:
    """Hand-ins that were checked by earlier rules."""
    same = Q(
        rules_version=assignment.rules_version, checklist_settings=assignment.checklist_settings
    )
    found = assignment.submissions.exclude(same)
    return found if assignment.kind == "fmea" else found.none()


def _in_proportion(earlier: list[Score], later: list[Score]) -> dict[str, str]:
    """Full marks for a criterion stay full marks when its maximum changes."""
    shares = {
        one.key: one.given / one.most for one in earlier if one.given is not None and one.most
    }
    return {
        one.key: plain(one.nearest_step(shares[one.key] * one.most))
        for one in later
        if one.key in shares
    }


def _check(submission: Submission, assignment: Assignment) -> None:
    """A sheet whose ratings do not fit new scales keeps its own."""
    document = submission.document
    del submission.document  # a class's documents would not all fit in memory
    with suppress(Refusal):
        check_ratings_fit(document, assignment.scales.top)
        document = document.model_copy(update={"scales": assignment.scales})
        submission.scales_json = assignment.scales_json
    work = checked(document, assignment)
    submission.checks = work.checks
    submission.highest_band = work.worst and work.worst.band and work.worst.band.model_dump()


def check_again(*, assignment: Assignment, by: AbstractBaseUser, confirmed: bool) -> list[Effect]:
    """Points that were typed stay."""
    effects = []
    with _carried_out(confirmed):
        for submission in outdated(assignment).select_related("snapshot").iterator(20):
            grading.lock(submission)
            effects.append(Effect(submission, submission.points, len(submission.passed)))
            earlier, submission.graded_by = scores_of(submission), {}
            if submission.has_sheet:
                _check(submission, assignment)
            submission.checklist_settings = assignment.checklist_settings
            submission.rules_version = assignment.rules_version
            submission.scores = _in_proportion(earlier, scores_of(submission))
            submission.save()
            grading.follow_rubric(submission=submission, by=by)
    return effects


def change_remark(
    *,
    remark: CourseRemark,
    text: str | None,
    points: Decimal,
    by: AbstractBaseUser,
    confirmed: bool,
) -> list[Effect]:
    """With no text, it is deleted and taken back from everyone."""
    effects = []
    with _carried_out(confirmed):
        given = Submission.objects.filter(pk__in=remark.uses.values("submission")).order_by("pk")
        submissions = list(given.select_related("assignment"))
        if text is None:
            remark.uses.all().delete()
            CourseRemark.objects.filter(pk=remark.pk).delete()
        else:
            CourseRemark.objects.filter(pk=remark.pk).update(text=text, points=points)
        for submission in submissions:
            grading.lock(submission)
            effects.append(Effect(submission, submission.points, len(submission.passed)))
            grading.follow_rubric(submission=submission, by=by)
    return effects
