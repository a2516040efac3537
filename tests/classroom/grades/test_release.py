"""Releasing the grades, and what a student is then told."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from classroom import exercises
from classroom.grades import grading
from classroom.submissions.no_hand_in import give_points
from reliability.exercise.answers import Answer
from tests.classroom.grades.acting import release, remark
from tests.classroom.scene import Scene


def test_release_says_what_will_happen_and_shows_no_draft_feedback(scene, submission, web):
    scene.enrol("absent")
    scene.review(submission, "feedback", "A draft")
    scene.review(submission, "row:1", "A draft")
    preview = scene.web.get(f"{scene.url}release/").context
    assert [preview[key] for key in ("graded", "ungraded", "missing", "in_time")] == [0, 1, 1, 2]
    assert not scene.standing(scene.course.roster.first()).assignment.released
    scene.web.post(f"{scene.url}release/")
    for url in (submission.get_absolute_url(), f"/api/v1/submissions/{submission.pk}/"):
        assert "A draft" not in web.get(url).text
    scene.review(submission, "points", "1")
    assert "A draft" in web.get(submission.get_absolute_url()).text


def test_releasing_an_exercise_early_names_who_can_no_longer_hand_in(student):
    scene = Scene(kind="rbd", team_size=1, due=timezone.now() + timedelta(days=90))
    exercise = exercises.exercise_for(assignment=scene.assignment, entry=scene.enrol(student))
    exercises.hand_in_answer(exercise=exercise, answer=Answer("0.5"))
    page = scene.web.get(f"{scene.url}release/").text
    assert "can no longer hand in (1): Student One" in page and "deadline has not passed" in page


def test_the_student_sees_every_part_of_the_grade_adding_up(scene, me, sheet, web):
    submission = scene.hand_in(me, sheet, days_late=1)
    for name, value in (
        ("score:sense", "1"),
        (f"give:{remark(scene).pk}:3", "true"),
        ("points", "4"),
        (f"adjustment:{me.pk}", "-2"),
    ):
        scene.review(submission, name, value)
    url = submission.get_absolute_url()
    assert "Give reasons" not in web.get(url).text and "adds up" not in web.get(url).text
    release(scene)
    lines = web.get(url).context["grade_lines"]
    assert [(one.title, one.points) for one in lines[4:]] == [
        ("The analysis makes sense", 1),
        ("Row 3: Give reasons", Decimal("-0.5")),
        ("Your instructor’s correction", 1),
        ("Adjustment for your share of the team’s work", -2),
        ("Late penalty", -1),
    ]
    assert sum(one.points for one in lines) == scene.standing(me).counting.final_points == 1


def test_the_student_reads_why_a_criterion_lost_points(scene, submission, web):
    def page():
        return web.get(submission.get_absolute_url()).text

    scene.review(submission, "score:sense", "1")
    release(scene)
    assert "The explanation is too short (words: 1 of" in page()
    scene.review(submission, "score:texts", "1")
    assert "The explanation is too short" not in page()


def test_the_student_is_told_of_a_new_and_of_a_changed_grade(scene, submission, web):
    scene.review(submission, "points", "3")
    assert "New grade" not in web.get("/").text
    release(scene)
    assert "New grade" in web.get("/").text
    web.get(submission.get_absolute_url())
    assert "New grade" not in web.get("/").text
    scene.review(submission, "points", "4")
    assert "Grade changed" in web.get("/").text
    assert "Your grade has changed. It was 3." in web.get(submission.get_absolute_url()).text
    assert "Grade changed" not in web.get("/").text


def test_another_look_is_asked_for_once_and_comes_up_on_the_start_page(scene, submission, web):
    url = f"{submission.get_absolute_url()}another-look/"

    def ask(reason):
        return web.post(url, {"reason": reason}, follow=True).text

    scene.review(submission, "points", "3")
    assert "once your grade has been released" in ask("Early")
    release(scene)
    assert "Say what should be looked at" in ask(" ")
    assert "y" * 5001 in ask("y" * 5001)
    assert "You have asked for another look." in ask("Row 2 has a reason")
    assert "already asked" in ask("And again")
    assert "Row 2 has a reason" in scene.web.get("/").text
    scene.review(submission, "feedback", "It does not say why")
    review = scene.web.post(f"{url}done/", follow=True).text
    assert "The request is answered." in review and "Answered request for another look" in review
    assert "Asked for another look" not in review
    assert "Row 2 has a reason" not in scene.web.get("/").text
    receipt = web.get(submission.get_absolute_url()).text
    assert "Your request:</b> Row 2 has a reason" in receipt
    assert "has looked again.</b> Their feedback is below." in receipt


def test_returned_work_shows_no_points_until_it_counts_after_all(scene, submission, web):
    def shown():
        page = web.get(submission.get_absolute_url()).text
        api = web.get(f"/api/v1/submissions/{submission.pk}/").json()
        return 'id="grade"' in page, "Returned for revision" in page, api["points"]

    scene.review(submission, "points", "4")
    release(scene)
    due = timezone.now() + timedelta(days=9)
    grading.return_for_revision(submission=submission, due=due, by=scene.teacher)
    assert shown() == (False, True, None)
    grading.pick(submission=submission, by=scene.teacher)
    assert shown() == (True, False, 4)


def test_points_with_no_hand_in_show_no_answer_and_later_work_comes_up(student, web):
    scene = Scene(kind="rbd", team_size=1, released=True)
    me = scene.enrol(student)
    submission = give_points(assignment=scene.assignment, entry=me, points="2", by=scene.teacher)
    receipt = web.get(submission.get_absolute_url()).text
    assert "Points with no hand-in" in receipt and "is wrong" not in receipt
    exercise = exercises.exercise_for(assignment=scene.assignment, entry=me)
    exercises.hand_in_answer(exercise=exercise, answer=Answer("0.5"))
    assert "Newer version: 1" in scene.web.get("/").text


def test_an_exercises_review_says_how_a_remarks_points_come_to_count(student):
    scene = Scene(kind="rbd", team_size=1)
    exercise = exercises.exercise_for(assignment=scene.assignment, entry=scene.enrol(student))
    submission = exercises.hand_in_answer(exercise=exercise, answer=Answer("0.5"))
    page = scene.web.get(submission.get_absolute_url()).text
    assert "To count its points, click Suggested" in page and 'id="use-suggested"' in page
