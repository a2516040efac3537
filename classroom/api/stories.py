"""The API's part in story assignments."""

from typing import Any

from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from classroom import exercises
from classroom.access import Me
from classroom.models import Assignment, RosterEntry, Submission
from classroom.stories import attempts
from classroom.stories.answers import read_rows, rows_data
from classroom.stories.feedback import notes_on
from classroom.stories.story import BUILT_IN, built_in_story
from classroom.stories.writing import story_from
from fmea_common.errors import Invalid, Problem, Refusal, invalid
from worksheets.imports.readers.json_file import parse_document


def story_json(kind: str, name: str | None, key: object) -> str:
    if kind != "story":
        if name is None and key is None:
            return ""
        raise invalid("story" if key is None else "key", _("This key is not allowed here."))
    if (name is None) == (key is None):
        raise invalid("story", _("Give either “story” or “key”."))
    if name is not None:
        if name not in BUILT_IN:
            message = _("This must be one of: %(values)s.") % {"values": ", ".join(BUILT_IN)}
            raise invalid("story", message)
        return built_in_story(name).model_dump_json()
    try:
        return story_from(parse_document(key)).model_dump_json()
    except Invalid as error:
        raise Invalid(
            [Problem(("key", *one.path), one.message) for one in error.problems]
        ) from None
    except Refusal as refusal:
        raise invalid("key", str(refusal)) from None


def exercise(assignment: Assignment, me: RosterEntry) -> dict[str, Any]:
    story = attempts.exercise_for(assignment=assignment, entry=me).story
    return {"story": story.plain_prose(get_language()), "phrases": story.phrases(get_language())}


@transaction.atomic
def hand_in(assignment: Assignment, me: RosterEntry, body: object) -> Submission:
    mine = attempts.exercise_for(assignment=assignment, entry=me)
    return attempts.hand_in_rows(exercise=mine, rows=read_rows(body, mine.story))


def handed_in(submission: Submission, me: Me) -> dict[str, Any]:
    assignment, work = submission.assignment, attempts.handed_in_of(submission)
    mistakes = None
    if me is None or assignment.is_lesson or assignment.released:
        mistakes = [note.message for note in notes_on(work.story, work.rows, work.result)]
    if me and assignment.released:
        exercises.note_solution_seen(assignment=assignment, entry=me)
    story = work.story.plain_prose(get_language())
    return {"story": story, "rows": rows_data(work.rows), "mistakes": mistakes}
