"""Which hand-ins wait to be graded, and which grader has each one open."""

from datetime import timedelta

from django.contrib.auth.base_user import AbstractBaseUser
from django.db.models import Q
from django.utils import timezone

from classroom.grades.student_status import Standing, counting_submissions, standings
from classroom.models import Assignment, Submission

# An open review renews its claim as it polls. A hidden tab does not, so the claim lasts a while.
CLAIM_TIME, RENEW_AFTER = timedelta(minutes=10), timedelta(minutes=1)


def ungraded(everyone: list[Standing]) -> list[Submission]:
    waiting = counting_submissions([one for one in everyone if one.state in ("handed_in", "late")])
    return sorted(waiting, key=lambda one: one.pk)


def claim(*, submission: Submission, by: AbstractBaseUser) -> bool:
    """One statement decides, so two graders never both get it. Each holds one at a time."""
    now = timezone.now()
    is_mine = submission.opened_by_id == by.pk and submission.opened_at
    if is_mine and submission.opened_at and now - submission.opened_at < RENEW_AFTER:
        return True
    free = Q(opened_by=None) | Q(opened_by=by.pk) | Q(opened_at__lt=now - CLAIM_TIME)
    if not Submission.objects.filter(free, pk=submission.pk).update(opened_by=by.pk, opened_at=now):
        return False
    release_claims(by=by, except_for=submission)
    return True


def release_claims(*, by: AbstractBaseUser, except_for: Submission | None = None) -> None:
    mine = Submission.objects.filter(opened_by=by.pk).exclude(pk=except_for.pk if except_for else 0)
    mine.update(opened_by=None, opened_at=None)


def take_next(
    *, assignment: Assignment, by: AbstractBaseUser, after: int = 0, group: str = ""
) -> Submission | None:
    """The first ungraded one after that id, going round, that nobody else has open."""
    waiting = ungraded([one for one in standings(assignment) if group in ("", one.entry.group)])
    for submission in sorted(waiting, key=lambda one: one.pk <= after):
        if submission.pk == after or not claim(submission=submission, by=by):
            continue
        # Another grader may have finished it, and let it go, since the list was read.
        if Submission.objects.filter(pk=submission.pk, points=None).exists():
            return submission
    release_claims(by=by)
    return None
