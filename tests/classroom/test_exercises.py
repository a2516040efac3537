from decimal import Decimal
from io import BytesIO
from random import Random
from zipfile import ZipFile

import pytest

from classroom import assignments, exercises
from classroom.models import Exercise
from classroom.submissions import class_zip
from reliability.examples import examples
from reliability.exercise.generator import generate
from reliability.formats.json_file import diagram_data
from reliability.storage import create_diagram
from tests.classroom.scene import Scene
from tests.helpers import logged_in, through_htmx
from tests.reliability.by_hand import exact_answer, tree_of


@pytest.fixture
def scene(db):
    return Scene(kind="rbd", title="RBD", team_size=1)


class Student:
    def __init__(self, scene, name="student1"):
        self.entry = scene.enrol(name)
        self.web, self.api = logged_in(self.entry.user), f"/api/v1{scene.url}"
        self.diagram = self.web.get(f"{self.api}exercise/").json()
        self.value = round(exact_answer(self.diagram), 4)
        self.tree = tree_of(self.diagram["structure"])

    def hand_in(self, **changes):
        body = {"value": self.value, "fault_tree": self.tree} | changes
        return self.web.post(f"{self.api}submissions/", body, "application/json")


def points(scene):
    return [one.points for one in scene.assignment.submissions.order_by("pk")]


def release(scene, released=True):
    assignments.set_released(assignment=scene.assignment, released=released)


def test_a_diagram_never_changes_and_no_two_are_alike(scene, monkeypatch):
    first, second = (exercises.new_diagram(scene.assignment) for _ in range(2))
    drawn = iter([first, first, second])
    monkeypatch.setattr(exercises, "new_diagram", lambda _assignment: next(drawn))
    one, other = Student(scene), Student(scene, "student2")
    assert one.diagram != other.diagram
    monkeypatch.undo()
    assignments.change_assignment(assignment=scene.assignment, difficulty="hard")
    assert one.web.get(f"{one.api}exercise/").json() == one.diagram


def test_the_value_and_the_tree_are_marked_apart(scene):
    me = Student(scene)
    for changes in ({}, {"value": 0}, {"fault_tree": "R1"}, {"value": None, "fault_tree": None}):
        assert me.hand_in(**changes).status_code == 201
    assert points(scene) == [5, 2, 3, 0]


def test_new_settings_mark_again_but_an_override_stands(scene):
    for me in (Student(scene), Student(scene, "student2")):
        me.hand_in(value=me.value + 0.008)
    scene.review(scene.assignment.submissions.earliest("pk"), "points", "2,5")
    assignments.change_assignment(assignment=scene.assignment, tolerance=Decimal("0.01"))
    assert points(scene) == [Decimal("2.5"), 5]


def test_nothing_tells_the_answer_or_the_mark_before_release(scene, monkeypatch):
    # Seeded, because a random answer may be short enough to stand on a page by chance.
    monkeypatch.setattr(exercises, "new_diagram", lambda _assignment: generate(Random(1), "medium"))
    me = Student(scene)
    pk = me.hand_in(value=0, fault_tree="R1").json()["id"]
    receipt = f"/hand-ins/{pk}/"
    secrets = [f"{me.value:.4f}".rstrip("0"), "The value is wrong", "If only"]
    pages = ["/", scene.url, receipt, f"{me.api}submissions/", f"/api/v1/submissions/{pk}/"]
    for page in map(me.web.get, pages):
        assert page.status_code == 200
        assert [one for one in secrets if one in page.text] == []
    assert me.web.get(pages[-1]).json()["points"] is None
    release(scene)
    assert [one for one in secrets if one not in me.web.get(receipt).text] == []
    assert me.web.get(pages[-1]).json()["points"] == 0


def test_release_closes_it_only_for_those_who_handed_in(scene):
    early, late = Student(scene), Student(scene, "student2")
    pk = early.hand_in(value=0).json()["id"]
    release(scene)
    assert (early.hand_in().status_code, late.hand_in().status_code) == (400, 201)
    early.web.get(f"/hand-ins/{pk}/")
    release(scene, False)
    assert (early.hand_in().status_code, points(scene)) == (400, [2, 5])


@pytest.mark.parametrize(
    "change",
    [
        {"value": 1.2},
        {"value": "many"},
        {"value": [1]},
        {"fault_tree": {"or": ["R1", "R99"]}},
        {"fault_tree": {"xor": []}},
        {"fault_tree": {"or": ["R1"] * 300}},
    ],
)
def test_a_bad_answer_names_its_field_and_is_not_handed_in(scene, change):
    response = Student(scene).hand_in(**change)
    assert (response.status_code, points(scene)) == (400, [])
    assert next(iter(change)) in response.text


def test_the_page_warns_of_an_empty_gate_and_keeps_the_rest_of_a_refused_answer(scene):
    me, url = Student(scene), f"{scene.url}answer/hand-in/"
    form = {"value": "1,2", "working": "<my steps>", "fault_tree": '{"or": ["R1", {"and": []}]}'}
    assert "between 0 and 1" in me.web.post(url, form).text
    assert "&lt;my steps&gt;" in me.web.get(scene.url).text
    form["value"] = me.value
    assert "a gate has no inputs" in me.web.post(url, form).text
    assert points(scene) == []
    me.web.post(url, form | {"anyway": ""})
    assert points(scene) == [3]


def test_the_instructor_supplies_a_diagram(scene):
    model = create_diagram(diagram=examples()["five"], owner=scene.teacher)
    form = scene.web.get(f"{scene.url}edit/").context["form"]
    posted = {field.name: field.value() for field in form if field.value() not in (None, False)}
    posted |= {"source": model.pk}
    refused = scene.web.post(f"{scene.url}edit/", posted | {"value_points": "6"})
    assert "cannot be more than" in refused.text
    assert scene.web.post(f"{scene.url}edit/", posted).status_code == 302
    one, other = Student(scene).diagram, Student(scene, "student2").diagram
    assert one["structure"] == other["structure"] == diagram_data(examples()["five"])["structure"]
    assert one != other


def test_the_instructors_pages_and_files_work_for_this_kind(scene):
    pk = Student(scene).hand_in(value=0).json()["id"]
    for path in ("", "samples/", "moodle/"):
        assert scene.web.get(scene.url + path).status_code == 200
    assert "The value is wrong" in scene.web.get(f"/hand-ins/{pk}/").text
    bundle = class_zip.begin(assignment=scene.assignment, by=scene.teacher, language="sr")
    class_zip.advance(bundle=bundle)
    with class_zip.packed(bundle) as packed:
        archive = ZipFile(BytesIO(packed.read()))
    assert [archive.read(name)[:4] for name in archive.namelist()] == [b"%PDF"]


def test_a_stale_page_neither_saves_nor_hands_in_over_a_newer_answer(scene):
    web, url = Student(scene).web, f"{scene.url}answer/"

    def save(value, expected):
        form = {"name": "value", "value": value, "expected": expected}
        return through_htmx(web, f"{url}draft/", form).result

    blank = save("0.9", "")["values"] | {"value": ""}
    assert save("0.1", "")["refused"]["present"] == "0.9"
    form = blank | {f"expected_{name}": text for name, text in blank.items()}
    page = web.post(f"{url}hand-in/", form | {"value": "0.1", "anyway": ""}, follow=True)
    assert "Your answer was changed elsewhere" in page.text
    assert (points(scene), Exercise.objects.get().answer.typed) == ([], "0.9")
