"""Giving out diagrams and marking the answers, for a class of 300 against one of 30."""

from functools import partial

from django.utils import timezone

from benchmarks.measuring import report, side_by_side
from benchmarks.samples import new_user
from classroom import assignments, courses, exercises
from classroom.models import Course
from reliability.exercise.answers import Answer


def _class_of(size: int) -> Course:
    teacher = new_user()
    teacher.is_instructor = True
    course = courses.create_course(by=teacher, name=f"Class of {size}")
    for _student in range(size):
        courses.join_course(course=course, user=new_user())
    return course


def _give_and_mark(course: Course) -> None:
    assignment = assignments.create_assignment(
        course=course, kind="rbd", title="RBD", due=timezone.now()
    )
    for entry in course.roster.all():
        exercise = exercises.exercise_for(assignment=assignment, entry=entry)
        answer = Answer("0.7", "", exercise.diagram.structure)
        exercises.hand_in_answer(exercise=exercise, answer=answer)


def run() -> None:
    both = [partial(_give_and_mark, _class_of(size)) for size in (300, 30)]
    slow, quick = side_by_side(*both, rounds=3)
    report("generating and marking: time for 300 / for 30", slow, quick, 12)
