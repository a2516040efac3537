"""The demo's course, with a student in each status and a dozen varied hand-ins."""

from datetime import datetime, timedelta

from django.utils import timezone

from classroom import assignments, courses, exercises, teams
from classroom.grades import grading
from classroom.models import Assignment, Course, RosterEntry
from classroom.stories import attempts
from classroom.stories.answers import right_rows
from classroom.stories.story import built_in_story
from classroom.submissions.handing_in import hand_in
from fmea_common.language import Language
from fmea_site.accounts.models import User
from fmea_site.demo.hand_ins import varied_sheets
from reliability.exercise.answers import Answer
from reliability.exercise.generator import unknown_of
from reliability.working.solution import solve
from worksheets.collaboration.roles import Role
from worksheets.collaboration.sharing import share
from worksheets.sheets import create_sheet, start_from_example

_HAND_INS: dict[str, tuple[str, Language, int]] = {  # the example, and days after the due time
    "student3": ("atm", "sr", -1),
    "student4": ("fan", "sr-latn", 2),
    "student5": ("kettle", "en", -2),
    "student13": ("ship", "sr", -1),
    "student14": ("mower", "en", 3),
    "student15": ("kettle", "sr", -1),
}
_REMARKS = {
    "This cause repeats the mode.": "-0.5",
    "Say why you chose this measure.": "-0.5",
    "A well-chosen measure.": "",
}


def seed_course(users: dict[str, User]) -> None:
    teacher = users["instructor"]
    course = courses.create_course(by=teacher, name="Maintenance engineering")
    due = timezone.localtime().replace(hour=23, minute=59, second=0, microsecond=0) - timedelta(4)
    assignment = assignments.create_assignment(
        course=course, title="FMEA of an everyday product", due=due, team_size=3
    )
    entries = {}
    for name in [one for one in users if one != "instructor"]:
        courses.join_course(course=course, user=users[name])
        entries[name] = course.roster.get(user=users[name])
    for name in ("student1", "student2"):  # so that a visitor can still be on time
        assignments.extend(assignment=assignment, to=entries[name], due=due + timedelta(weeks=2))
    teams.start(assignment=assignment, entry=entries["student2"], language="sr")
    for name, (key, language, days) in _HAND_INS.items():
        sheet = start_from_example(key=key, language=language, owner=users[name])
        if name == "student5":
            share(sheet=sheet, user=users["student6"], role=Role.EDITOR)
        at = due + timedelta(days=days, hours=-5)
        hand_in(assignment=assignment, entry=entries[name], sheet=sheet, at=at)
    _seed_grading(assignment, entries, teacher)
    _seed_reliability(course, entries, due + timedelta(weeks=3))
    _seed_lesson(course, entries, due + timedelta(weeks=2))


def _seed_grading(assignment: Assignment, entries: dict[str, RosterEntry], teacher: User) -> None:
    course, handed_in = assignment.course, []
    for at, entry in enumerate(entries.values()):
        course.roster.filter(pk=entry.pk).update(group=f"Lab {at % 2 + 1}")
    for text, points in _REMARKS.items():
        grading.share_remark(course=course, text=text, points=points)
    for number, document in enumerate(varied_sheets(), start=7):
        entry = entries[f"student{number}"]
        sheet = create_sheet(document=document, owner=User.objects.get(username=f"student{number}"))
        moment = assignment.due - timedelta(hours=number)
        handed_in.append(hand_in(assignment=assignment, entry=entry, sheet=sheet, at=moment))
    graded, returned = handed_in[4], handed_in[3]
    grading.give_score(submission=graded, key="sense", points=1, by=teacher)
    grading.set_feedback(submission=returned, text="Analyse more of the parts.", by=teacher)
    grading.return_for_revision(submission=returned, due=timezone.now() + timedelta(7), by=teacher)


def _seed_reliability(course: Course, entries: dict[str, RosterEntry], due: datetime) -> None:
    """One answer is right, and one gives F in place of R and no tree."""
    assignment = assignments.create_assignment(
        course=course, kind="rbd", title="Reliability of a system", due=due
    )
    for name, right in (("student3", True), ("student4", False)):
        exercise = exercises.exercise_for(assignment=assignment, entry=entries[name])
        found = solve(exercise.diagram).components[unknown_of(exercise.diagram)]
        answer = (
            Answer(f"{found.works:.4f}", tree=exercise.diagram.structure)
            if right
            else Answer(f"{found.fails:.4f}")
        )
        exercises.hand_in_answer(exercise=exercise, answer=answer)


def _seed_lesson(course: Course, entries: dict[str, RosterEntry], due: datetime) -> None:
    """Half of those who have handed in swapped R1 and R3, and some a cause and its mode."""
    story = {"story_json": built_in_story("mower").model_dump_json(), "is_lesson": True}
    assignment = assignments.create_assignment(
        course=course, kind="story", title="Lesson: the lawn mower", due=due, points=0, **story
    )
    for number in range(3, 11):
        exercise = attempts.exercise_for(assignment=assignment, entry=entries[f"student{number}"])
        first, second, third, *rest = right_rows(exercise.story, "en")
        if number % 2:
            swap = {"occurrence": first.detection, "detection": first.occurrence}
            first = first.model_copy(update=swap)
        if number % 3 == 0:
            third = third.model_copy(update={"mode": third.cause, "cause": third.mode})
        attempts.hand_in_rows(exercise=exercise, rows=[first, second, third, *rest])
