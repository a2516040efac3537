"""The inputs of a review, each of which saves by itself: `points`, `row:4`, `tick:parts`, …"""

from contextlib import suppress

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404

from classroom.grades import grading
from classroom.grades.breakdown import rubric_of
from classroom.grades.points import MOST_POINTS, parse_points, written
from classroom.grades.rubric import Criterion, criteria
from classroom.models import Remark, Submission
from fmea_common.errors import Conflict
from fmea_common.validation import clean_text
from scales.risk import whole_number
from worksheets.analysis.checklist import Settings


def criteria_of(submission: Submission) -> list[Criterion]:
    rubric, points = rubric_of(submission)
    settings = Settings.model_validate(submission.checklist_settings)
    return criteria(rubric, settings, points, submission.passed, submission.ticks)


def review_fields(submission: Submission) -> dict[str, str]:
    """The text of each input. A row with no comment is left out."""
    adjustments = submission.authorships.values_list("entry", "adjustment")
    given = submission.given_remarks.values_list("remark", "row")
    ticked = criteria_of(submission) if submission.assignment.kind == "fmea" else []
    return {
        "points": written(submission.points),
        "feedback": submission.feedback,
        **{f"row:{number}": text for number, text in submission.row_comments.items()},
        **{f"tick:{one.key}": str(one.met).lower() for one in ticked},
        **{f"score:{key}": points for key, points in submission.scores.items()},
        **{f"give:{remark}:{row}": "true" for remark, row in given},
        **{f"adjustment:{entry}": written(points or None) for entry, points in adjustments},
    }


def set_field(*, submission: Submission, name: str, value: str, by: AbstractBaseUser) -> None:
    kind, _colon, key = name.partition(":")
    number = whole_number(key) or 0
    if kind == "points":
        grading.set_points(submission=submission, points=value, by=by)
    elif kind == "feedback":
        grading.set_feedback(submission=submission, text=value, by=by)
    elif kind == "adjustment":
        entry = get_object_or_404(submission.authorships, entry=number).entry
        grading.adjust(submission=submission, entry=entry, points=value, by=by)
    elif kind == "row" and number:
        grading.comment_on_row(submission=submission, row=number, text=value)
    elif kind == "tick" and key in {one.key for one in criteria_of(submission)}:
        grading.tick(submission=submission, key=key, met=value == "true")
        with transaction.atomic():
            grading.lock(submission)
            grading.follow_rubric(submission=submission, by=by)
    elif kind == "score":
        grading.give_score(submission=submission, key=key, points=value, by=by)
    elif kind == "give":
        remark, row = (whole_number(one) or 0 for one in key.partition(":")[::2])
        grading.give_remark(
            submission=submission, remark_id=remark, row=row, given=bool(value), by=by
        )
    elif kind == "share":
        grading.share_remark(course=submission.assignment.course, text=value, points=key)
    elif kind == "remark":
        grading.keep_remark(owner=by, text=value)
    elif kind == "forget":
        Remark.objects.filter(owner_id=by.pk, pk=number).delete()
    else:
        raise Http404


def _as_stored(kind: str, text: str) -> str:
    """So that `4,50` equals `4.5`."""
    with suppress(ValueError):
        if kind in ("points", "adjustment") and text.strip():
            points = parse_points(text, MOST_POINTS, -MOST_POINTS)
            return written(points if points or kind == "points" else None)
        return clean_text(text) if kind == "feedback" else clean_text(text).strip()
    return text


@transaction.atomic
def change_field(
    *, submission: Submission, name: str, value: str, expected: str | None, by: AbstractBaseUser
) -> dict[str, str]:
    """Set it if it still holds `expected`, and return all the fields. Raises Conflict."""
    grading.lock(submission)
    kind = name.partition(":")[0]
    if kind not in ("remark", "forget", "share"):  # which belong to no one review
        present = review_fields(submission).get(name, "")
        if all(text is None or _as_stored(kind, text) != present for text in (value, expected)):
            raise Conflict(present)
    set_field(submission=submission, name=name, value=value, by=by)
    return review_fields(submission)
