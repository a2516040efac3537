"""A review's save says what it last saw, and a stale one changes nothing."""

from decimal import Decimal

import pytest

from classroom.grades.review_fields import review_fields
from tests.helpers import through_htmx


@pytest.fixture
def submission(scene, me):
    return scene.hand_in(me)


def save(scene, submission, name, value, **expected):
    url = f"/hand-ins/{submission.pk}/save/"
    result = through_htmx(scene.web, url, {"name": name, "value": value, **expected}).result
    submission.refresh_from_db()
    return result


@pytest.mark.parametrize("name", ["points", "feedback", "row:1", "adjustment"])
def test_each_input_refuses_a_stale_save(scene, submission, me, name):
    name = f"{name}:{me.pk}" if name == "adjustment" else name
    assert save(scene, submission, name, "1", expected="")["applied"] == 1
    for stale in ({"expected": ""}, {"expected": "3"}, {}):
        refused = save(scene, submission, name, "2", **stale)["refused"]
        assert (refused["reason"], refused["present"]) == ("conflict", "1")
    assert review_fields(submission)[name] == "1"
    assert save(scene, submission, name, "2", expected="1")["values"][name] == "2"


def test_a_save_that_arrives_twice_or_in_other_spelling_is_no_conflict(scene, submission):
    for value, expected in (("4,50", ""), ("4,50", ""), ("3", "4,50")):
        assert save(scene, submission, "points", value, expected=expected)["applied"] == 1
    assert submission.points == 3


def test_a_poll_is_empty_until_the_review_changes(scene, submission):
    def poll(version):
        url = f"/hand-ins/{submission.pk}/poll/"
        return through_htmx(scene.web, url, {"version": version}, "get")

    version = poll("").result["version"]
    assert poll(version).status_code == 204
    scene.review(submission, "feedback", "From elsewhere")
    assert poll(version).result["values"]["feedback"] == "From elsewhere"


def test_the_api_refuses_a_grade_whose_expected_values_differ(scene, submission):
    url = f"/api/v1/submissions/{submission.pk}/"

    def grade(**body):
        return scene.web.post(f"{url}grade/", body, "application/json")

    seen = {key: scene.web.get(url).json()[key] for key in ("points", "feedback")}
    assert grade(points=4.1, feedback="First", expected=seen).status_code == 200
    stale = grade(points=2, feedback="Second", expected=seen)
    assert (stale.status_code, stale.json()["conflicts"]) == (409, ["points", "feedback"])
    assert (stale.json()["points"], stale.json()["feedback"]) == (4.1, "First")
    submission.refresh_from_db()
    assert (submission.points, submission.feedback) == (Decimal("4.1"), "First")
    assert grade(points=2, expected={"points": 4.1}).json()["points"] == 2
    assert grade(points=2, expected={"point": 2}).status_code == 400
