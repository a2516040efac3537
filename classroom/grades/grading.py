"""Services for grading a hand-in. Each change of a grade is recorded."""

from datetime import datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.grades.points import ZERO, parse_points, plain
from classroom.grades.student_status import authors_standings
from classroom.models import Extension, OriginalFile, Remark, RosterEntry, Submission
from fmea_common.errors import Refusal, invalid
from fmea_common.validation import clean_text

_ONE_SITTING = timedelta(minutes=5)


def lock(submission: Submission) -> None:
    """Two instructors may review one hand-in at once."""
    found = Submission.objects.select_for_update(no_key=True)
    reviewed = ["points", "feedback", "row_comments", "ticks", "picked_at", "returned_at"]
    submission.refresh_from_db(fields=reviewed, from_queryset=found)


def _record(submission: Submission, by: AbstractBaseUser, what: str, **details: object) -> None:
    submission.grade_changes.create(by_id=by.pk, what=what, **details)


def _text(field: str, text: object) -> str:
    try:
        return clean_text(text)
    except ValueError as error:
        raise invalid(field, str(error)) from None


def _points(field: str, typed: object, highest: Decimal, lowest: Decimal = ZERO) -> Decimal | None:
    try:
        return (
            None
            if typed is None or not str(typed).strip()
            else parse_points(typed, highest, lowest)
        )
    except ValueError as error:
        raise invalid(field, str(error)) from None


@transaction.atomic
def set_points(*, submission: Submission, points: object, by: AbstractBaseUser) -> None:
    """Grading the version that counts picks it, so a later one counts only when it is picked."""
    lock(submission)
    new = _points("points", points, submission.assignment.points)
    if new == submission.points:
        return
    _record(submission, by, "points", old=plain(submission.points), new=plain(new))
    counts = any(
        one.counting and one.counting.submission == submission
        for one in authors_standings(submission)
    )
    if counts and new is not None and not submission.picked_at and not submission.returned_at:
        submission.picked_at = timezone.now()
    elif new is None and not submission.grade_changes.filter(what="picked").exists():
        submission.picked_at = None
    submission.points, submission.marked_automatically = new, False
    submission.save(update_fields=["points", "picked_at", "marked_automatically"])


@transaction.atomic
def adjust(
    *, submission: Submission, entry: RosterEntry, points: object, by: AbstractBaseUser
) -> None:
    """Add to one member's points, or with a minus take from them."""
    lock(submission)
    most, team = submission.assignment.points, submission.points
    bounds = (most, -most) if team is None else (most - team, -team)
    new = _points("adjustment", points, *bounds) or ZERO
    authorship = submission.authorships.get(entry=entry)
    if new != authorship.adjustment:
        _record(
            submission,
            by,
            "adjustment",
            entry=entry,
            old=plain(authorship.adjustment),
            new=plain(new),
        )
        authorship.adjustment = new
        authorship.save(update_fields=["adjustment"])


@transaction.atomic
def set_feedback(*, submission: Submission, text: object, by: AbstractBaseUser) -> None:
    lock(submission)
    new = _text("feedback", text)
    if new == submission.feedback:
        return
    last = submission.grade_changes.first()
    # It saves at every pause in the typing, which is one change to whoever reads the record.
    if (
        last
        and (last.what, last.by_id) == ("feedback", by.pk)
        and timezone.now() - last.at < _ONE_SITTING
    ):
        submission.grade_changes.filter(pk=last.pk).update(new=new)
    else:
        _record(submission, by, "feedback", old=submission.feedback, new=new)
    submission.feedback = new
    submission.save(update_fields=["feedback"])


@transaction.atomic
def comment_on_row(*, submission: Submission, row: int, text: object) -> None:
    lock(submission)
    comments = submission.row_comments | {str(row): _text("text", text).strip()}
    submission.row_comments = {number: said for number, said in comments.items() if said}
    submission.save(update_fields=["row_comments"])


@transaction.atomic
def tick(*, submission: Submission, key: str, met: bool) -> None:
    lock(submission)
    submission.ticks[key] = met
    submission.save(update_fields=["ticks"])


@transaction.atomic
def pick(*, submission: Submission, by: AbstractBaseUser) -> None:
    submission.picked_at = timezone.now()
    submission.save(update_fields=["picked_at"])
    _record(submission, by, "picked")


@transaction.atomic
def return_for_revision(*, submission: Submission, due: datetime, by: AbstractBaseUser) -> None:
    """Its authors see the feedback now, but no points. Their next version counts by itself."""
    now = timezone.now()
    if due <= now:
        raise invalid("due", _("The new deadline must be in the future."))
    assignment, entries = submission.assignment, [one.entry for one in submission.authorships.all()]
    assignment.submissions.filter(authorships__entry__in=entries).update(picked_at=None)
    for entry in entries:
        Extension.objects.create(assignment=assignment, entry=entry, due=due, only_after=now)
    submission.picked_at, submission.returned_at = None, now
    submission.save(update_fields=["returned_at"])
    _record(submission, by, "returned")


@transaction.atomic
def set_time(*, submission: Submission, at: datetime, by: AbstractBaseUser) -> None:
    """Only for a hand-in that came as a file, whose time the instructor gave in the first place."""
    if not OriginalFile.objects.filter(submission=submission).exists():
        raise Refusal(
            _("You can only change the time of an uploaded hand-in. Give an extension instead.")
        )
    if at != submission.submitted_at:
        zone = ZoneInfo(submission.assignment.course.time_zone)
        old, new = (
            f"{one.astimezone(zone):%Y-%m-%d %H:%M}" for one in (submission.submitted_at, at)
        )
        _record(submission, by, "time", old=old, new=new)
        submission.submitted_at = at
        submission.save(update_fields=["submitted_at"])


def feedback_is_shown(submission: Submission) -> bool:
    return submission.assignment.released or submission.returned_at is not None


def whole_feedback(submission: Submission) -> str:
    """The general feedback, and then the comments on rows."""
    comments = sorted((int(number), text) for number, text in submission.row_comments.items())
    row = _("Row %(number)s")
    lines = [f"{row % {'number': number}}: {text}" for number, text in comments]
    return "\n".join(filter(None, [submission.feedback.strip(), *lines]))


def keep_remark(*, owner: AbstractBaseUser, text: object) -> None:
    if not (remark := _text("text", text).strip()):
        raise Refusal(_("Write something first."))
    if not Remark.objects.filter(owner_id=owner.pk, text=remark).exists():
        Remark.objects.create(owner_id=owner.pk, text=remark)
