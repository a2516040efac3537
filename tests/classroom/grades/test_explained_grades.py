"""The rubric in half points, shared remarks, release, changed rules, and what a student is told."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from classroom import assignments, exercises
from classroom.grades import grading, queue
from classroom.grades.breakdown import grade_lines
from classroom.grades.rubric import BRIEF, SENSE, Rubric, scores
from classroom.models import Submission
from classroom.moodle.downloads import Download
from classroom.submissions import uploads
from classroom.submissions.no_hand_in import give_points
from fmea_site.demo.hand_ins import sheet_about, varied_sheets
from reliability.exercise.answers import Answer
from scales.scale_set import built_in
from tests.classroom.scene import Scene
from tests.helpers import logged_in, make_user, set_first
from worksheets.analysis.checklist import RULES, Settings
from worksheets.sheets import create_sheet, start_from_example


@pytest.fixture
def sheet(student):
    """The checklist proposes 1 + 1 + 0.5 + 0 for it."""
    return create_sheet(document=sheet_about("Bicycle brake", "Short."), owner=student)


@pytest.fixture
def submission(scene, me, sheet):
    return scene.hand_in(me, sheet)


def release(scene):
    assignments.set_released(assignment=scene.assignment, released=True)


def remark(scene, text="Give reasons", points="-0.5"):
    return scene.course.remarks.create(text=text, points=Decimal(points))


@given(
    st.decimals(Decimal("0.01"), 100, places=2),
    st.dictionaries(st.sampled_from([*BRIEF, SENSE]), st.integers(0, 9)),
    st.sets(st.sampled_from(RULES)),
    st.sets(st.sampled_from(RULES)),
)
def test_the_criteria_add_up_to_the_points_in_halves(points, weights, off, passed):
    rubric = Rubric(weights=weights, follows_brief=True)
    found = {
        one.key: one
        for one in scores(rubric, Settings(switched_off=tuple(off)), points, passed, {}, {})
    }
    assert sum(one.most for one in found.values()) == points
    assert found.pop(SENSE).earned is None
    for one in found.values():
        assert one.earned in one.steps and (2 * one.most) % 1 == 0
        assert (one.earned == one.most) == (set(one.rules) <= passed)


def test_there_are_no_points_until_the_sense_is_judged_and_then_they_follow(scene, submission):
    taken = remark(scene)
    for name, value, points in (
        ("score:texts", "0.5", None),
        (f"give:{taken.pk}:2", "true", None),
        ("score:sense", "1", "3.5"),
        ("score:structure", "0", "2.5"),
        (f"give:{taken.pk}:2", "", "3"),
        ("points", "4.25", "4.25"),
        ("score:sense", "0", "4.25"),
        ("points", "2", "2"),  # which is what the rubric gives, so it follows again
        ("score:sense", "0.5", "2.5"),
        ("score:sense", "", None),
    ):
        assert scene.review(submission, name, value).status_code == 200
        assert submission.points == (points and Decimal(points)), (name, value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("score:sense", "2"),
        ("score:sense", "x"),
        ("score:no", "1"),
        ("give:0:1", "true"),
        ("give:x", "true"),
        ("share:x", "Text"),
        ("share:1", " "),
    ],
)
def test_a_bad_score_or_remark_is_refused(scene, submission, name, value):
    assert scene.review(submission, name, value).json()["message"]
    assert (submission.scores, scene.course.remarks.count()) == ({}, 0)


def test_filler_and_an_example_get_no_suggestion_and_a_student_sees_neither(scene, submission, web):
    def seen(client, one):
        return client.get(f"/api/v1/submissions/{one.pk}/").json()

    assert (
        seen(scene.web, submission)["suggested_points"],
        seen(scene.web, submission)["flags"],
    ) == (3.5, [])
    assert not {"flags", "suggested_points"} & set(seen(web, submission))
    lazy, copier = scene.enrol("lazy"), scene.enrol("copier")
    for kind, entry, sheet in (
        ("filler", lazy, create_sheet(document=varied_sheets()[-1], owner=lazy.user)),
        ("example", copier, start_from_example(key="kettle", language="sr", owner=copier.user)),
    ):
        flagged = scene.hand_in(entry, sheet)
        shown = seen(scene.web, flagged)
        assert (shown["suggested_points"], [one["kind"] for one in shown["flags"]]) == (
            None,
            [kind],
        )
        assert f'data-kind="{kind}"' in scene.web.get(flagged.get_absolute_url()).text
        assert "data-kind" not in logged_in(entry.user).get(flagged.get_absolute_url()).text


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
    scene.web.post(f"{url}done/")
    assert "Row 2 has a reason" not in scene.web.get("/").text
    assert "has looked again" in web.get(submission.get_absolute_url()).text


def test_changing_a_remark_changes_everyone_who_got_it_after_a_preview(scene, submission):
    shared, typed = remark(scene), scene.hand_in(scene.enrol("other"))
    for one, name in ((submission, "score:sense"), (typed, "points")):
        scene.review(one, f"give:{shared.pk}:0", "true")
        scene.review(one, name, "1")
    url, form = (
        f"{scene.course.get_absolute_url()}remarks/{shared.pk}/",
        {"text": "New", "points": "-2"},
    )

    def points():
        return list(Submission.objects.order_by("pk").values_list("points", flat=True))

    preview = scene.web.post(url, form)
    assert [preview.context[key] for key in ("affected", "grades_changed", "typed")] == [2, 1, 1]
    assert "3 → <b>1.5</b>" in preview.text and points() == [3, 1]
    scene.web.post(url, form | {"confirm": ""})
    assert (points(), grading.whole_feedback(typed)) == ([Decimal("1.5"), 1], "New")
    scene.web.post(url, form | {"confirm": "", "delete": ""})
    assert (points(), scene.course.remarks.count()) == ([Decimal("3.5"), 1], 0)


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


def test_changed_rules_change_no_grade_until_the_hand_ins_are_checked_again(scene, me, submission):
    scene.review(submission, "score:sense", "1")
    form = scene.web.get(f"{scene.url}edit/").context["form"]
    values = {one.name: one.value() for one in form if one.value() not in (None, False)}
    assert scene.web.post(f"{scene.url}edit/", values)["Location"] == scene.url
    changed = scene.web.post(f"{scene.url}edit/", values | {"words": 1, "points": 10}, follow=True)
    assert "3.5 → <b>8</b>" in changed.text
    assert "checked by earlier rules" in scene.web.get(scene.url).text
    scene.review(submission, "score:texts", "0")
    assert submission.points == Decimal("3.5")
    assert [one.most for one in grade_lines(scene.standing(me).counting)] == [1] * 5
    scene.review(submission, "score:texts", "")
    scene.web.post(f"{scene.url}check-again/")
    submission.refresh_from_db()
    assert (submission.points, submission.grade_changes.first().new) == (8, "8")
    assert "checked by earlier rules" not in scene.web.get(scene.url).text


def test_the_editor_and_the_hand_in_page_agree_after_the_bands_change(
    scene, submission, sheet, web
):
    strict = built_in("classroom").model_copy(update={"threshold": 10})
    assignments.change_assignment(assignment=scene.assignment, scales_json=strict.model_dump_json())
    checks = web.get(f"/sheets/{sheet.pk}/checklist/").context["checks"]
    missing = web.get(f"{scene.url}hand-in/").context["missing"]
    assert (
        "acceptable"
        in [one.rule for one in missing]
        == [one.rule for one in checks if not one.passed]
    )
    assert "since you handed it in" not in web.get(scene.url).text
    scene.web.post(f"{scene.url}check-again/")
    assert "acceptable" not in Submission.objects.get().passed


def test_a_student_is_told_that_the_instructor_has_an_older_version(
    scene, me, submission, sheet, web
):
    def told():
        pane = web.get(f"/sheets/{sheet.pk}/checklist/", headers={"HX-Request": "true"})
        return [
            "since you handed it in" in one.text for one in (web.get("/"), web.get(scene.url), pane)
        ]

    assert told() == [False] * 3
    set_first(sheet, "part", "text", "Later")
    assert told() == [True] * 3
    scene.hand_in(me, sheet)
    assert told() == [False] * 3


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


def test_with_names_hidden_the_review_names_nobody(scene, me, sheet, editor):
    copier = scene.enrol("copier", full_name="Student Nine")
    scene.hand_in(
        copier, create_sheet(document=sheet_about("Bicycle brake", "Other."), owner=copier.user)
    )
    url = scene.hand_in(me, sheet).get_absolute_url()
    assert all(name in scene.web.get(url).text for name in ("Student One", "Student Nine"))
    page = scene.web.post(f"{url}names/", follow=True).text
    assert (
        "Student One" not in page and "Student Nine" not in page and 'data-kind="similar"' in page
    )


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


def test_the_start_page_has_what_waits_until_it_is_settled(scene, submission):
    assert "To grade: 1" in scene.web.get("/").text
    scene.review(submission, "points", "1")
    assert f"{scene.url}release/" not in scene.web.get("/").text
    assignments.change_assignment(assignment=scene.assignment, due=timezone.now())
    assert f"{scene.url}release/" in scene.web.get("/").text
    release(scene)
    assert 'id="teaching"' not in scene.web.get("/").text


@pytest.mark.parametrize(
    ("change", "shift"),
    [({"late_penalty": 2}, "3 / 5 → 2 / 5"), ({"points": 10}, "3 / 5 → 3 / 10")],
)
def test_the_form_lists_the_grades_that_it_would_change_before_it_saves(scene, me, change, shift):
    scene.review(scene.hand_in(me, days_late=1), "points", "4")
    url = f"{scene.url}edit/"
    form = scene.web.get(url).context["form"]
    values = {one.name: one.value() for one in form if one.value() not in (None, False)}
    values |= {"last_seen": form.last_seen(), **change}
    warned = scene.web.post(url, values)
    assert f"Student One: {shift}" in warned.text
    assert (scene.standing(me).graded.final_points, scene.assignment.points) == (3, 5)
    saved = scene.web.post(url, values | {"shifts_shown": warned.context["shifts_shown"]})
    assert saved.status_code == 302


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


def test_a_remark_does_not_bring_back_points_that_were_cleared(scene, submission):
    for name, value in (
        ("score:sense", "1"),
        ("points", ""),
        (f"give:{remark(scene).pk}:0", "true"),
    ):
        scene.review(submission, name, value)
    assert submission.points is None


def test_with_no_table_a_person_gives_every_criterion(scene, me):
    submission = give_points(assignment=scene.assignment, entry=me, points="2", by=scene.teacher)
    scene.review(submission, "points", "")
    for key in (SENSE, *BRIEF):
        assert submission.points is None
        scene.review(submission, f"score:{key}", "1")
    assert submission.points == 5


def test_points_with_no_hand_in_show_no_answer_and_later_work_comes_up(student, web):
    scene = Scene(kind="rbd", team_size=1, released=True)
    me = scene.enrol(student)
    submission = give_points(assignment=scene.assignment, entry=me, points="2", by=scene.teacher)
    receipt = web.get(submission.get_absolute_url()).text
    assert "Points with no hand-in" in receipt and "is wrong" not in receipt
    exercise = exercises.exercise_for(assignment=scene.assignment, entry=me)
    exercises.hand_in_answer(exercise=exercise, answer=Answer("0.5"))
    assert "Newer version: 1" in scene.web.get("/").text


def test_an_explanation_that_comes_later_joins_the_sheet(scene, me, submission):
    for _twice in range(2):
        files = [Download("why.docx", "Student One", "1", b"Words")]
        intake = uploads.begin(assignment=scene.assignment, by=scene.teacher, downloads=files)
        uploads.advance(intake=intake)
        decision = uploads.Decision([me], "", timezone.now())
        uploads.confirm(intake=intake, decisions={intake.files.get(): decision})
        uploads.advance(intake=intake)
    assert [one.name for one in Submission.objects.get().attachments.all()] == ["why.docx"]
