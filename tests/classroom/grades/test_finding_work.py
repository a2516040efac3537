"""How a grader finds the next hand-in: the start page, the class table and the queue."""

from django.utils import timezone

from classroom import assignments
from classroom.grades import queue
from classroom.models import Submission
from tests.classroom.grades.acting import release
from tests.helpers import logged_in, make_user


def test_the_start_page_has_what_waits_until_it_is_settled(scene, submission):
    assert "To grade: 1" in scene.web.get("/").text
    scene.review(submission, "points", "1")
    assert f"{scene.url}release/" not in scene.web.get("/").text
    assignments.change_assignment(assignment=scene.assignment, due=timezone.now())
    assert f"{scene.url}release/" in scene.web.get("/").text
    release(scene)
    assert 'id="teaching"' not in scene.web.get("/").text


def test_the_class_table_searches_sorts_and_filters(scene):
    for name, points, group in (
        ("Студент Ђ", 2, "A"),
        ("Student A", 5, "B"),
        ("Student Z", None, "A"),
    ):
        entry = scene.enrol(f"s{points}", full_name=name)
        scene.course.roster.filter(pk=entry.pk).update(group=group)
        if points:
            scene.review(scene.hand_in(entry), "points", str(points))

    def names(**asked):
        return [str(one.entry) for one, _mates in scene.web.get(scene.url, asked).context["lines"]]

    assert names(q="student dj") == ["Студент Ђ"]
    assert names(sort="-grade") == ["Student A", "Студент Ђ", "Student Z"]
    assert names(group="A", state="graded") == ["Студент Ђ"]
    assert names(sort="nonsense", q="\x00") == names()


def test_next_skips_what_is_graded_open_elsewhere_or_in_another_group(scene):
    entries = [scene.enrol(f"s{number}") for number in range(4)]
    graded, held, other_group, free = (scene.hand_in(one) for one in entries)
    scene.course.roster.exclude(pk=entries[2].pk).update(group="A")
    scene.course.instructors.add(assistant := make_user("assistant", is_instructor=True))
    scene.review(graded, "points", "1")
    logged_in(assistant).get(held.get_absolute_url())

    def next_one(**asked):
        return scene.web.get(f"{scene.url}next/", asked)["Location"]

    assert "assistant has this hand-in open" in scene.web.get(held.get_absolute_url()).text
    assert next_one() == other_group.get_absolute_url()
    assert next_one(group="A") == free.get_absolute_url()
    assert next_one(after=free.pk) == scene.url
    Submission.objects.filter(pk=held.pk).update(opened_at=timezone.now() - 2 * queue.CLAIM_TIME)
    assert next_one(after=free.pk) == held.get_absolute_url()
