"""Services for story exercises: give each student their story, save cells, check and hand in."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from random import SystemRandom
from uuid import uuid4

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone

from classroom import exercises
from classroom.models import Assignment, Exercise, PracticeStory, RosterEntry, Submission
from classroom.stories.answers import (
    AnswerRow,
    StoryAnswer,
    cells_of,
    changed_cells,
    rows_data,
    rows_in,
)
from classroom.stories.feedback import UNFINISHED
from classroom.stories.marking import Confusion, Result, mark
from classroom.stories.story import Story, built_in_story, varied
from classroom.teams import check_open

Attempt = Exercise | PracticeStory
MAX_CONFUSIONS = 200


@dataclass(frozen=True)
class HandedIn:
    story: Story
    rows: Sequence[AnswerRow]

    @cached_property
    def result(self) -> Result:
        return mark(self.story, self.rows)


def exercise_for(*, assignment: Assignment, entry: RosterEntry) -> Exercise:
    """The story is stored when it is first given, and never changes."""
    if given := assignment.exercises.filter(entry=entry).first():
        return given
    check_open(assignment, "story")
    story = varied(assignment.story, SystemRandom()) if assignment.vary else assignment.story
    details = {"story_json": story.model_dump_json(), "fingerprint": uuid4().hex}
    return assignment.exercises.get_or_create(entry=entry, defaults=details)[0]


def practice_for(*, user: AbstractBaseUser, name: str) -> PracticeStory:
    details = {"story_json": built_in_story(name).model_dump_json()}
    return PracticeStory.objects.get_or_create(owner_id=user.pk, name=name, defaults=details)[0]


def restart_practice(*, practice: PracticeStory) -> None:
    story = varied(built_in_story(practice.name), SystemRandom())
    practice.story_json, practice.draft = story.model_dump_json(), {}
    practice.save(update_fields=["story_json", "draft"])


def _lock(attempt: Attempt) -> None:
    locked = type(attempt).objects.select_for_update()
    attempt.refresh_from_db(fields=["draft", "progress"], from_queryset=locked)  # type: ignore[arg-type]


@transaction.atomic
def change_cell(*, attempt: Attempt, name: str, value: str, expected: str | None) -> None:
    """Raises Conflict or Invalid."""
    _lock(attempt)
    change = {"name": name, "value": value}
    attempt.draft = changed_cells(attempt.draft, attempt.story, expected=expected, **change)
    _note_progress(attempt, mark(attempt.story, rows_in(attempt.draft)), is_checked=False)


@transaction.atomic
def check(*, attempt: Attempt) -> HandedIn:
    _lock(attempt)
    work = HandedIn(attempt.story, rows_in(attempt.draft))
    _note_progress(attempt, work.result, is_checked=True)
    return work


def _note_progress(attempt: Attempt, result: Result, *, is_checked: bool) -> None:
    """For the projector. A mistake that a check has shown still counts after it is mended."""
    present = {
        Confusion("unknown") if one.confusion.kind == "unknown" else one.confusion
        for one in result.mistakes
        if one.confusion.kind not in UNFINISHED
    }
    checked = {Confusion(*one) for one in attempt.progress.get("checked", ())}
    attempt.progress = {
        "filled": int(result.filled * 100),
        "right": result.percent,
        "present": _stored(present),
        "checked": _stored(checked | present if is_checked else checked),
    }
    attempt.save(update_fields=["draft", "progress"])


def _stored(confusions: Iterable[Confusion]) -> list[Confusion]:
    return sorted(confusions)[:MAX_CONFUSIONS]


def snapshot_of(story: Story, rows: Sequence[AnswerRow]) -> str:
    return json.dumps({"story": story.model_dump(mode="json"), "rows": rows_data(rows)})


def handed_in_of(submission: Submission) -> HandedIn:
    data = json.loads(submission.snapshot.document_json)
    return HandedIn(Story(**data["story"]), StoryAnswer(rows=data["rows"]).rows)


def _apply_mark(submission: Submission) -> None:
    result = handed_in_of(submission).result
    earned = (points for points, _most in result.points(submission.assignment.points).values())
    checks = {part: share == 1 for part, share in result.shares.items()}
    exercises.store_mark(submission, checks, sum(earned, Decimal(0)))


def mark_again(assignment: Assignment) -> None:
    """After its points have changed. An instructor's own marks stand."""
    for submission in assignment.submissions.filter(has_sheet=True).select_related("snapshot"):
        _apply_mark(submission)


@transaction.atomic
def hand_in_rows(
    *, exercise: Exercise, rows: Sequence[AnswerRow] | None = None, at: datetime | None = None
) -> Submission:
    """With no `rows`, the draft. An answer that is the same as the last leaves that one."""
    at = at or timezone.now()
    check_open(exercise.assignment, "story")
    exercises.lock_for_hand_in(exercise)
    _lock(exercise)
    if rows is None:
        rows = rows_in(exercise.draft)
    elif not exercise.draft:  # what was typed on the page is never replaced
        exercise.draft = cells_of(rows)
    submission = exercises.record_answer(exercise, snapshot_of(exercise.story, rows), at)
    _apply_mark(submission)
    _note_progress(exercise, mark(exercise.story, rows), is_checked=True)
    return submission
