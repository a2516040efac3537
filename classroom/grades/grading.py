"""Services for grading a hand-in. Each change of a grade is recorded."""

from datetime import datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.grades.breakdown import remarks_of, rubric_of, rubric_points, scores_of
from classroom.grades.points import MOST_POINTS, ZERO, parse_points, plain
from classroom.grades.student_status import authors_standings
from classroom.models import Course, Extension, Remark, RosterEntry, Submission
from fmea_common.errors import Refusal, invalid
from fmea_common.validation import clean_text
from worksheets.domain.document import ROW_LIMIT

_ONE_SITTING = timedelta(minutes=5)


def lock(submission: Submission) -> None:
    """Two instructors may review one hand-in at once."""
    found = Submission.objects.select_for_update(no_key=True)
    reviewed = ["points", "feedback", "row_comments", "ticks", "picked_at", "returned_at"]
    reviewed += ["scores", "graded_by", "follows_rubric"]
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
    """Typed points stay as they are, unless they are just what the rubric gives."""
    lock(submission)
    new = _points("points", points, submission.assignment.points)
    _store_points(submission, new, by, follows=new is not None and new == rubric_points(submission))


def follow_rubric(*, submission: Submission, by: AbstractBaseUser, may_begin: bool = False) -> None:
    """After a criterion or a remark has changed. Call it with the hand-in locked."""
    if submission.follows_rubric or (may_begin and submission.points is None):
        new = rubric_points(submission)
        _store_points(submission, new, by, follows=new is not None)


def _store_points(
    submission: Submission, new: Decimal | None, by: AbstractBaseUser, *, follows: bool
) -> None:
    """Grading the version that counts picks it, so a later one counts only when it is picked."""
    rubric, most = rubric_of(submission)
    submission.graded_by = (
        {} if new is None else {"rubric": rubric.model_dump(), "points": plain(most)}
    )
    submission.follows_rubric = follows
    submission.save(update_fields=["graded_by", "follows_rubric"])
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
def give_score(*, submission: Submission, key: str, points: object, by: AbstractBaseUser) -> None:
    """With no points, the criterion goes back to what the checklist proposes."""
    lock(submission)
    score = next((one for one in scores_of(submission) if one.key == key), None)
    if score is None or not rubric_of(submission)[0].follows_brief:
        raise Refusal(_("The rubric no longer has this criterion."))
    given = _points("score", points, score.most)
    submission.scores.pop(key, None)
    submission.scores |= {} if given is None else {key: plain(given)}
    submission.save(update_fields=["scores"])
    follow_rubric(submission=submission, by=by, may_begin=True)


@transaction.atomic
def give_remark(
    *, submission: Submission, remark_id: int, row: int, given: bool, by: AbstractBaseUser
) -> None:
    lock(submission)
    remark = submission.assignment.course.remarks.filter(pk=remark_id).first()
    if remark is None or row > ROW_LIMIT:
        raise Refusal(_("This remark no longer exists."))
    if given:
        submission.given_remarks.get_or_create(remark=remark, row=row)
    else:
        submission.given_remarks.filter(remark=remark, row=row).delete()
    follow_rubric(submission=submission, by=by)


def share_remark(*, course: Course, text: object, points: object) -> None:
    if not (remark := _text("text", text).strip()):
        raise Refusal(_("Write something first."))
    worth = _points("points", points, MOST_POINTS, -MOST_POINTS) or ZERO
    if not course.remarks.filter(text=remark, points=worth).exists():
        course.remarks.create(text=remark, points=worth)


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
    if not submission.came_as_file:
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
    """On work with no points yet, it is still a draft."""
    is_released = submission.assignment.released and submission.points is not None
    return is_released or submission.returned_at is not None


def whole_feedback(submission: Submission) -> str:
    """The general feedback, the comments on rows, and the remarks."""
    comments = sorted((int(number), text) for number, text in submission.row_comments.items())
    row = _("Row %(number)s")
    lines = [f"{row % {'number': number}}: {text}" for number, text in comments]
    return "\n".join(
        filter(None, [submission.feedback.strip(), *lines, *map(str, remarks_of(submission))])
    )


def keep_remark(*, owner: AbstractBaseUser, text: object) -> None:
    if not (remark := _text("text", text).strip()):
        raise Refusal(_("Write something first."))
    if not Remark.objects.filter(owner_id=owner.pk, text=remark).exists():
        Remark.objects.create(owner_id=owner.pk, text=remark)
