"""How far a class is with an assignment, in a fixed number of queries."""

from collections import Counter
from dataclasses import dataclass

from classroom.grades.student_status import standings
from classroom.models import Assignment, RosterEntry
from classroom.stories.feedback import in_words
from classroom.stories.marking import Confusion

MISTAKES_SHOWN = 3


@dataclass(frozen=True)
class StudentProgress:
    entry: RosterEntry
    stage: str  # not_started, working or handed_in
    filled: int  # in per cent, of a story's sheet


def class_progress(assignment: Assignment) -> list[StudentProgress]:
    filled = dict(assignment.exercises.values_list("entry", "progress__filled"))
    return [
        StudentProgress(
            one.entry,
            "handed_in" if one.versions else "working" if one.started else "not_started",
            filled.get(one.entry.pk) or 0,
        )
        for one in standings(assignment)
    ]


def started_count(assignment: Assignment) -> int:
    return assignment.exercises.filter(entry__removed=False).count()


def commonest_mistakes(assignment: Assignment) -> list[tuple[str, int]]:
    """Each with the number of students who have made it."""
    counts: Counter[Confusion] = Counter()
    attempts = assignment.exercises.filter(entry__removed=False)
    for progress in attempts.values_list("progress", flat=True):
        made = (*progress.get("present", ()), *progress.get("checked", ()))
        counts.update({Confusion(*one) for one in made})
    found = []
    for confusion, count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
        if message := in_words(confusion, assignment.story):
            found.append((message, count))
        if len(found) == MISTAKES_SHOWN:
            break
    return found
