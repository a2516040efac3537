"""Opening a review in a class of 300 with 1,000 earlier hand-ins, against one of 30 with none."""

import random
from collections.abc import Iterator
from functools import partial
from itertools import cycle

from django.test import Client
from django.utils import timezone

from benchmarks.measuring import report, seconds, side_by_side
from benchmarks.samples import new_user, sample_document
from benchmarks.teaching import SYLLABLES
from classroom import assignments, courses
from classroom.models import Fingerprint, SketchValue, Submission
from classroom.submissions.handing_in import checked, record_submission
from fmea_site.accounts.models import User

OPENED = 30


def _class_of(size: int, teacher: User, first: int = 0) -> list[Submission]:
    """Every tenth student has copied the explanation of the one before.

    The tables draw on ten words, so that each shares some phrases with most of the others.
    """
    course = courses.create_course(by=teacher, name=f"Class of {size}")
    assignment = assignments.create_assignment(course=course, title="FMEA", due=timezone.now())
    handed_in = []
    for number in range(first, first + size):
        rng = random.Random(number - (number % 10 == 9))
        essay = " ".join("".join(rng.choices(SYLLABLES, k=3)) for _ in range(250))
        document = sample_document(10, seed=number).model_copy(update={"explanation": essay})
        entry = course.roster.create(own_name=f"Student {number}")
        work = checked(document, assignment)
        handed_in.append(record_submission(assignment, work, {entry: {}}, timezone.now()))
    return handed_in


def _instructor() -> tuple[User, Client]:
    teacher, client = new_user(), Client(headers={"Host": "localhost"})
    teacher.is_instructor = True
    client.force_login(teacher)
    return teacher, client


def _open_next(client: Client, queue: Iterator[Submission]) -> None:
    if client.get(next(queue).get_absolute_url()).status_code != 200:
        raise RuntimeError("The page did not open.")


def run() -> None:
    (veteran, busy), (newcomer, quiet) = _instructor(), _instructor()
    earlier = [one.pk for year in range(1, 5) for one in _class_of(250, veteran, first=1000 * year)]
    large = partial(_open_next, busy, cycle(_class_of(300, veteran)[:OPENED]))
    small = partial(_open_next, quiet, cycle(_class_of(30, newcomer)[:OPENED]))
    slow, quick = side_by_side(large, small, rounds=2 * OPENED)
    report("a review: 300 and 1,000 earlier / 30 and none", slow, quick, 1.5)

    for table in (Fingerprint, SketchValue):
        table.objects.filter(submission__in=earlier).delete()
    print(f"  the first review after an upgrade, which indexes 1,000: {seconds(large):.1f} s")
