"""A class of 300 against one of 30: the table, the search for similar texts, and the zip."""

import random
from collections.abc import Callable
from functools import partial

from django.test import Client
from django.utils import timezone

from benchmarks.measuring import peak_megabytes, report, side_by_side
from benchmarks.samples import new_user, sample_document
from classroom import assignments, courses
from classroom.models import Assignment
from classroom.submissions import class_zip
from classroom.submissions.handing_in import checked, record_submission
from fmea_site.accounts.models import User

SYLLABLES = [a + b for a in "бвгдклмнпрст" for b in "аеиоу"]


def _class_of(size: int, teacher: User) -> Assignment:
    """Every tenth student has copied the explanation of the one before."""
    course = courses.create_course(by=teacher, name=f"Class of {size}")
    assignment = assignments.create_assignment(course=course, title="FMEA", due=timezone.now())
    for number in range(size):
        rng, user = random.Random(number - (number % 10 == 9)), new_user()
        essay = " ".join("".join(rng.choices(SYLLABLES, k=3)) for _ in range(250))
        document = sample_document(10, seed=number).model_copy(update={"explanation": essay})
        courses.join_course(course=course, user=user)
        entry = course.roster.get(user=user)
        record_submission(assignment, checked(document, assignment), {entry: {}}, timezone.now())
    return assignment


def run() -> None:
    teacher = new_user()
    teacher.is_instructor = True
    client = Client(headers={"Host": "localhost"})
    client.force_login(teacher)
    classes = [_class_of(size, teacher) for size in (300, 30)]

    def page(path: str, assignment: Assignment) -> None:
        if client.get(assignment.get_absolute_url() + path).status_code != 200:
            raise RuntimeError("The page did not open.")

    def whole_zip(assignment: Assignment) -> None:
        bundle = class_zip.begin(assignment=assignment, by=teacher, language="sr")
        while (state := class_zip.progress(bundle))["done"] < state["total"]:
            class_zip.advance(bundle=bundle)
        class_zip.packed(bundle).close()

    jobs: list[tuple[str, Callable[[Assignment], None], int]] = [
        ("the class table", partial(page, ""), 7),
        ("the similarity search", partial(page, "insight/"), 7),
        ("the zip", whole_zip, 1),
    ]
    for name, job, rounds in jobs:
        both = [partial(job, assignment) for assignment in classes]
        slow, quick = side_by_side(*both, rounds=rounds)
        report(f"{name}: time for 300 / for 30", slow, quick, 12)
        most, least = map(peak_megabytes, both)
        report(f"{name}: peak memory for 300 / for 30", most, least, 12, "MB")
