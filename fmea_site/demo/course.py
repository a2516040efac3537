"""The demo's course, with one student in each status."""

from datetime import datetime, timedelta

from django.utils import timezone

from classroom import assignments, courses, exercises, teams
from classroom.grades import grading
from classroom.models import Course, RosterEntry
from classroom.submissions.handing_in import hand_in
from fmea_common.language import Language
from fmea_site.accounts.models import User
from reliability.exercise.answers import Answer
from reliability.exercise.generator import unknown_of
from reliability.working.solution import solve
from worksheets.collaboration.roles import Role
from worksheets.collaboration.sharing import share
from worksheets.sheets import start_from_example

_HAND_INS: dict[str, tuple[str, Language, int]] = {  # the example, and days after the due time
    "student3": ("atm", "sr", -1),
    "student4": ("fan", "sr-latn", 2),
    "student5": ("kettle", "en", -2),
}


def seed_course(users: dict[str, User]) -> None:
    teacher = users["instructor"]
    course = courses.create_course(by=teacher, name="Demo")
    due = timezone.localtime().replace(hour=23, minute=59, second=0, microsecond=0) - timedelta(4)
    assignment = assignments.create_assignment(course=course, title="FMEA", due=due, team_size=3)
    entries = {}
    for name in users.keys() - {"instructor"}:
        courses.join_course(course=course, user=users[name])
        entries[name] = course.roster.get(user=users[name])
    for name in ("student1", "student2"):  # so that a visitor can still be on time
        assignments.extend(assignment=assignment, to=entries[name], due=due + timedelta(weeks=2))
    teams.start(assignment=assignment, entry=entries["student2"], language="sr")
    for name, (key, language, days) in _HAND_INS.items():
        sheet = start_from_example(key=key, language=language, owner=users[name])
        if key == "kettle":
            share(sheet=sheet, user=users["student6"], role=Role.EDITOR)
        at = due + timedelta(days=days, hours=-5)
        last = hand_in(assignment=assignment, entry=entries[name], sheet=sheet, at=at)
    grading.set_points(submission=last, points=5, by=teacher)
    _seed_reliability(course, entries, due + timedelta(weeks=3))


def _seed_reliability(course: Course, entries: dict[str, RosterEntry], due: datetime) -> None:
    """One answer is right, and one gives F in place of R and no tree."""
    assignment = assignments.create_assignment(course=course, kind="rbd", title="RBD", due=due)
    for name, right in (("student3", True), ("student4", False)):
        exercise = exercises.exercise_for(assignment=assignment, entry=entries[name])
        found = solve(exercise.diagram).components[unknown_of(exercise.diagram)]
        answer = (
            Answer(f"{found.works:.4f}", tree=exercise.diagram.structure)
            if right
            else Answer(f"{found.fails:.4f}")
        )
        exercises.hand_in_answer(exercise=exercise, answer=answer)
