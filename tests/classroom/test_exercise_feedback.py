import json

import pytest

from tests.classroom.scene import Scene
from tests.classroom.test_exercises import Student, points
from tests.helpers import through_htmx


@pytest.fixture
def scene(db):
    return Scene(kind="rbd", team_size=1, difficulty="easy")


def hand_in(scene, student, names, **more):
    form = {"value": "0.5", "fault_tree": json.dumps({"or": names})} | more
    return student.web.post(f"{scene.url}answer/hand-in/", form)


def test_a_tree_that_leaves_out_a_component_is_questioned_once(scene):
    me = Student(scene)
    assert "Missing from the tree: R2, R4." in hand_in(scene, me, ["R1", "R3"]).text
    assert points(scene) == []
    assert hand_in(scene, me, ["R1", "R3"], anyway="").status_code == 302


def test_a_wrong_tree_with_every_component_is_not_questioned(scene):
    assert hand_in(scene, Student(scene), ["R1", "R2", "R3", "R4"]).status_code == 302


def test_an_unreadable_value_cannot_be_handed_in_anyway(scene):
    page = hand_in(scene, Student(scene), ["R1"], value="many", anyway="").text
    assert "is not a number" in page
    assert "Hand in anyway" not in page
    assert points(scene) == []


def test_a_save_tells_which_gaps_are_left(scene):
    form = {"name": "value", "value": "0.5", "expected": ""}
    news = through_htmx(Student(scene).web, f"{scene.url}answer/draft/", form).text
    assert "No value was entered" not in news
    assert "Missing from the tree: R1, R2, R3, R4." in news


def test_the_value_is_called_the_students_own(scene):
    me = Student(scene)
    url = f"/hand-ins/{me.hand_in().json()['id']}/"
    assert "Your answer:" in me.web.get(url).text
    assert "The student’s answer:" in scene.web.get(url).text


def test_the_exercise_leads_to_practice_of_the_same_difficulty(scene):
    assert 'href="/practice/?difficulty=easy"' in Student(scene).web.get(scene.url).text
