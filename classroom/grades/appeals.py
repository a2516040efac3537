"""Services for what passes between a student and a released grade: seeing it, and querying it."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.grades.points import plain
from classroom.grades.student_status import Standing
from classroom.models import Authorship, Course, RosterEntry, Submission
from fmea_common.errors import Refusal
from fmea_common.validation import clean_text


def note_grade_seen(*, standing: Standing) -> None:
    if standing.grade_news and standing.counting:
        seen = plain(standing.counting.final_points)
        Authorship.objects.filter(pk__in=[one.pk for one in standing.authorships]).update(
            seen_grade=seen
        )


@transaction.atomic
def ask_again(*, standing: Standing, reason: str) -> None:
    """Once for each student and assignment."""
    if standing.state_for_student != "graded" or not standing.counting:
        raise Refusal(_("You can ask for another look once your grade has been released."))
    try:
        reason = clean_text(reason).strip()
    except ValueError as error:
        raise Refusal(str(error)) from None
    if not reason:
        raise Refusal(_("Say what should be looked at, and why."))
    RosterEntry.objects.select_for_update().get(pk=standing.entry.pk)
    mine = Authorship.objects.filter(pk__in=[one.pk for one in standing.authorships])
    if mine.exclude(appealed_at=None).exists():
        raise Refusal(_("You have already asked for another look."))
    mine.filter(submission=standing.counting.submission).update(
        appeal=reason, appealed_at=timezone.now()
    )


def mark_answered(*, submission: Submission) -> None:
    submission.authorships.exclude(appealed_at=None).filter(answered_at=None).update(
        answered_at=timezone.now()
    )


def open_appeals(courses: QuerySet[Course]) -> QuerySet[Authorship]:
    found = Authorship.objects.filter(answered_at=None, submission__assignment__course__in=courses)
    related = ("entry__user", "submission__assignment")
    return found.exclude(appealed_at=None).select_related(*related).order_by("appealed_at")
