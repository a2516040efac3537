"""The points that the rubric proposes, and how scores and remarks change them."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from classroom.grades import grading
from classroom.grades.breakdown import scores_of
from classroom.grades.rubric import BRIEF, SENSE, Rubric, scores
from classroom.models import Submission
from classroom.submissions.no_hand_in import give_points
from fmea_site.demo.hand_ins import varied_sheets
from tests.classroom.grades.acting import remark
from tests.classroom.scene import Scene
from tests.helpers import document_with, logged_in
from worksheets.analysis.checklist import RULES, Settings
from worksheets.sheets import create_sheet, start_from_example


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


@pytest.mark.parametrize("measures", [[], [{"text": "Fit a guard", "rationale": "It is cheap"}]])
def test_rating_everything_low_earns_nothing_for_measures(scene, me, student, measures):
    cause = {"text": "Wear", "occurrence": 1, "detection": 2, "rounds": [{"measures": measures}]}
    low = scene.hand_in(me, create_sheet(document=document_with(cause), owner=student))
    assert {"high_risks", "acceptable"} <= set(low.passed)
    assert {one.key: one.proposed for one in scores_of(low)}["measures"] == 0
    assert "Check whether the ratings are too low" in scene.web.get(low.get_absolute_url()).text


def test_where_no_high_risk_is_demanded_the_reviewer_is_only_told_of_low_ratings(student):
    scene = Scene(checklist_settings={"switched_off": ["action", "rationale"]})
    document = document_with({"text": "Wear", "occurrence": 1, "detection": 2})
    low = scene.hand_in(scene.enrol(student), create_sheet(document=document, owner=student))
    assert {one.key: one.proposed for one in scores_of(low)}["measures"] == 1
    assert "Check whether the ratings are too low" in scene.web.get(low.get_absolute_url()).text


def test_a_sheet_with_a_high_risk_is_not_called_low(scene, submission):
    assert "too low" not in scene.web.get(submission.get_absolute_url()).text
