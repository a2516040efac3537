from datetime import timedelta
from itertools import count

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from classroom import assignments, exercises
from classroom.models import Exercise
from reliability.exercise.answers import read_answer
from reliability.formats.json_file import diagram_data
from tests.browser.driving import PHONE, open_url, overflows, press, serious_violations
from tests.browser.test_classroom import WORKSHEET
from tests.classroom.scene import Scene
from tests.reliability.by_hand import rounded_answer, tree_of


def draw(page, tree, gate, numbers):
    [(kind, inputs)] = tree.items()
    page.get_by_label(f"Gate: {gate}").select_option(kind)
    for one in inputs:
        if isinstance(one, str):
            press(page, f"Add {one} under {gate}")
        else:
            press(page, f"Add a gate under {gate}")
            draw(page, one, f"G{next(numbers)}", numbers)


def test_a_student_solves_and_draws_and_the_late_grade_reaches_moodle(visit, student, tmp_path):
    scene = Scene()
    me = scene.enrol(student)
    teacher = visit(scene.teacher, scene.course.get_absolute_url())
    press(teacher, "Reliability assignment", "link")
    teacher.get_by_label("Due on").fill(f"{timezone.localdate() - timedelta(days=1)}")
    press(teacher, "Save")
    expect(teacher.locator("#class")).to_be_visible()

    page = visit(student, teacher.url)
    data = diagram_data(Exercise.objects.get(entry=me).diagram)
    value = f"{rounded_answer(data):.4f}".replace(".", ",")
    page.locator("#value").fill(value)
    draw(page, tree_of(data["structure"]), "The system fails", count(1))
    expect(page.locator("#status")).to_have_text("All saved")
    page.reload()
    expect(page.locator("#value")).to_have_value(value)
    press(page, "Hand in")
    expect(page.locator("main")).to_contain_text("1 week late")
    expect(page.locator("#verdict")).to_have_count(0)

    teacher.reload()
    press(teacher, "Release the grades", "link")
    press(teacher, "Release")
    expect(teacher.get_by_text("Grades are released")).to_be_visible()
    page.reload()
    expect(page.locator("#verdict")).to_contain_text("The tree is right")
    expect(page.locator("#grade")).to_have_text("4 / 5")
    teacher.get_by_text("Export").click()
    press(teacher, "Grades for Moodle", "link")
    (tmp_path / "grades.csv").write_bytes(WORKSHEET.format(*[""] * 4).encode())
    teacher.locator("#file").set_input_files(tmp_path / "grades.csv")
    press(teacher, "Preview")
    with teacher.expect_download() as download:
        press(teacher, "Download the filled worksheet")
    assert download.value.path().read_text() == WORKSHEET.format("80.00", "", "", "")


def test_the_keyboard_moves_an_event_into_a_gate_and_deleting_the_gate_keeps_it(visit, student):
    page = visit(student, "/practice/easy/1/")
    for name in ("Add R1 under The system", "Add a gate under The system", "Move down: R1"):
        page.get_by_role("button", name=name).press("Enter")
    expect(page.locator("#builder li li li b")).to_have_text(["R1 fails"])
    press(page, "Delete: G1")
    expect(page.locator("#builder b")).to_have_text(["The system fails", "R1 fails"])
    press(page, "Check my answer")
    expect(page.locator("#verdict")).to_contain_text("Missing from the tree: R2, R3, R4")


@pytest.mark.parametrize(
    "options", [{"color_scheme": "dark"}, PHONE | {"locale": "sr"}], ids=["dark", "phone"]
)
def test_the_pages_are_accessible_and_fit_the_screen(visit, student, options):
    scene = Scene(kind="rbd", team_size=1, difficulty="hard")
    exercise = exercises.exercise_for(assignment=scene.assignment, entry=scene.enrol(student))
    answer = read_answer({"fault_tree": {"or": ["R1", {"and": ["R2", "R3"]}]}}, exercise.diagram)
    hand_in = exercises.hand_in_answer(exercise=exercise, answer=answer).get_absolute_url()

    def look(user, *urls):
        page = visit(user, **options)
        for url in urls:
            open_url(page, url)
            assert serious_violations(page) == [], url
            assert overflows(page) is False, url

    look(student, scene.url, "/practice/")
    assignments.set_released(assignment=scene.assignment, released=True)
    look(student, hand_in)
    look(scene.teacher, hand_in, f"{scene.url}edit/", f"{scene.url}samples/")
