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
from fmea_site.demo.serbian import translated
from reliability.exercise.answers import Answer
from reliability.exercise.generator import unknown_of
from reliability.working.solution import solve
from worksheets.collaboration.roles import Role
from worksheets.collaboration.sharing import share
from worksheets.sheets import create_sheet, start_from_example

# The example, its language unless that is the course's, and the days after the due time.
_HAND_INS: dict[str, tuple[str, Language | None, int]] = {
    "student3": ("atm", "sr", -1),
    "student4": ("fan", "sr-latn", 2),
    "student5": ("kettle", None, -2),
    "student13": ("ship", "sr", -1),
    "student14": ("mower", None, 3),
    "student15": ("kettle", "sr", -1),
}
_INSTRUCTIONS = (
    "Pick a product that you use every day, and fill in its FMEA sheet. Propose measures for the "
    "high risks, and explain your ratings. You may work in a team of up to three."
)
_REMARKS = {
    "This cause repeats the mode.": "-0.5",
    "Say why you chose this measure.": "-0.5",
    "A well-chosen measure.": "",
}


def seed_course(users: dict[str, User], language: Language = "en") -> None:
    teacher = users["instructor"]
    course = courses.create_course(by=teacher, name=translated("Maintenance engineering", language))
    due = timezone.localtime().replace(hour=23, minute=59, second=0, microsecond=0) - timedelta(4)
    assignment = assignments.create_assignment(
        course=course,
        title=translated("FMEA of an everyday product", language),
        instructions=translated(_INSTRUCTIONS, language),
        due=due,
        team_size=3,
    )
    entries = {}
    for name in [one for one in users if one != "instructor"]:
        courses.join_course(course=course, user=users[name])
        entries[name] = course.roster.get(user=users[name])
    for name in ("student1", "student2"):  # so that a visitor can still be on time
        assignments.extend(assignment=assignment, to=entries[name], due=due + timedelta(weeks=2))
    teams.start(assignment=assignment, entry=entries["student2"], language="sr")
    for name, (key, own_language, days) in _HAND_INS.items():
        sheet = start_from_example(key=key, language=own_language or language, owner=users[name])
        if name == "student5":
            share(sheet=sheet, user=users["student6"], role=Role.EDITOR)
        at = due + timedelta(days=days, hours=-5)
        hand_in(assignment=assignment, entry=entries[name], sheet=sheet, at=at)
    _seed_grading(assignment, entries, teacher, language)
    _seed_reliability(course, entries, due + timedelta(weeks=3), language)
    _seed_lesson(course, entries, due + timedelta(weeks=2), language)


def _seed_grading(
    assignment: Assignment, entries: dict[str, RosterEntry], teacher: User, language: Language
) -> None:
    course, handed_in = assignment.course, []
    lab = translated("Lab", language)
    for at, entry in enumerate(entries.values()):
        course.roster.filter(pk=entry.pk).update(group=f"{lab} {at % 2 + 1}")
    for text, points in _REMARKS.items():
        grading.share_remark(course=course, text=translated(text, language), points=points)
    for number, document in enumerate(varied_sheets(language), start=7):
        entry = entries[f"student{number}"]
        sheet = create_sheet(document=document, owner=User.objects.get(username=f"student{number}"))
        moment = assignment.due - timedelta(hours=number)
        handed_in.append(hand_in(assignment=assignment, entry=entry, sheet=sheet, at=moment))
    graded, returned = handed_in[4], handed_in[3]
    grading.give_score(submission=graded, key="sense", points=1, by=teacher)
    feedback = translated("Analyse more of the parts.", language)
    grading.set_feedback(submission=returned, text=feedback, by=teacher)
    grading.return_for_revision(submission=returned, due=timezone.now() + timedelta(7), by=teacher)


def _seed_reliability(
    course: Course, entries: dict[str, RosterEntry], due: datetime, language: Language
) -> None:
    """One answer is right, and one gives F in place of R and no tree."""
    assignment = assignments.create_assignment(
        course=course, kind="rbd", title=translated("Reliability of a system", language), due=due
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


def _seed_lesson(
    course: Course, entries: dict[str, RosterEntry], due: datetime, language: Language
) -> None:
    """Half of those who have handed in swapped R1 and R3, and some a cause and its mode."""
    title = translated("Lesson: the lawn mower", language)
    story = {"story_json": built_in_story("mower").model_dump_json(), "is_lesson": True}
    assignment = assignments.create_assignment(
        course=course, kind="story", title=title, due=due, points=0, **story
    )
    for number in range(3, 11):
        exercise = attempts.exercise_for(assignment=assignment, entry=entries[f"student{number}"])
        first, second, third, *rest = right_rows(exercise.story, language)
        if number % 2:
            swap = {"occurrence": first.detection, "detection": first.occurrence}
            first = first.model_copy(update=swap)
        if number % 3 == 0:
            third = third.model_copy(update={"mode": third.cause, "cause": third.mode})
        attempts.hand_in_rows(exercise=exercise, rows=[first, second, third, *rest])
