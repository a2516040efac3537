from random import Random

from playwright.sync_api import expect

from classroom import exercises
from reliability.exercise.answers import Answer
from reliability.exercise.generator import generate
from reliability.formats.json_file import diagram_data
from tests.browser.driving import PHONE, overflows, press, saved, serious_violations
from tests.classroom.scene import Scene
from tests.reliability.exercise.test_steps import on_paper


def test_each_warning_goes_when_it_is_corrected(visit, student):
    scene = Scene(kind="rbd", team_size=1, difficulty="easy")
    scene.enrol(student)
    page = visit(student, scene.url)
    for name in ("R1", "R2", "R3"):
        press(page, f"Add {name} under")
    expect(page.locator("#left-out")).to_have_text("Not in the tree yet: R4.")
    page.locator("#value").fill("1,2")
    saved(page)
    expect(page.locator("#gaps")).to_be_hidden()
    press(page, "Hand in")
    expect(page.locator("#gaps")).to_contain_text("between 0 and 1")
    page.locator("#value").fill("0,2")
    expect(page.locator("#gaps p")).to_have_text(["Missing from the tree: R4."])
    press(page, "Add R4 under")
    expect(page.locator(".notice.error:visible")).to_have_count(0)
    expect(page.locator("#left-out")).to_be_empty()
    saved(page)
    page.reload()
    assert page.url.endswith(scene.url)
    expect(page.locator("main")).not_to_contain_text("changed elsewhere")
    press(page, "Hand in")
    expect(page.locator("main")).to_contain_text("Your answer:")


def test_refused_points_are_forgotten_once_corrected(visit, student):
    scene = Scene(kind="rbd", team_size=1)
    exercise = exercises.exercise_for(assignment=scene.assignment, entry=scene.enrol(student))
    submission = exercises.hand_in_answer(exercise=exercise, answer=Answer())
    page = visit(scene.teacher, submission.get_absolute_url())
    page.locator("#points").fill("many")
    expect(page.locator("#refusals .notice")).to_have_count(1)
    page.locator("#points").fill("2")
    expect(page.locator("#refusals .notice")).to_have_count(0)


def test_practice_keeps_the_steps_and_drops_feedback_on_what_has_changed(visit, student):
    page = visit(student, "/practice/easy/1/")
    page.get_by_text("Check each step too").click()
    step = page.locator("#own-steps input").first
    step.fill("many")
    page.locator("#value").fill("7")
    page.reload()
    expect(step).to_have_value("many")
    press(page, "Check my answer")
    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text("“many” is not a number")
    assert serious_violations(page) == []
    step.fill("0.5")
    expect(verdict).not_to_contain_text("many")
    expect(verdict).to_contain_text("Did you mean 7%?")
    page.locator("#value").fill("7%")
    expect(verdict).not_to_contain_text("The value is wrong")
    press(page, "Add R1 under")
    expect(verdict).to_have_count(0)


def test_correcting_a_step_also_drops_what_was_blamed_on_it(visit, student):
    work = on_paper(diagram_data(generate(Random(3), "hard")), {"R123": 0.49})
    page = visit(student, "/practice/hard/3/")
    page.get_by_text("Check each step too").click()
    page.locator("#value").fill(work.pop("R5"))
    for name, text in work.items():
        page.get_by_label(name, exact=True).fill(text)
    press(page, "Check my answer")
    expect(page.get_by_text("This follows from your own R123")).to_have_count(2)
    page.get_by_label("R123", exact=True).fill("0.51")
    expect(page.locator("#verdict b")).to_have_text(["R67 = 0.9640"])
    expect(page.locator("#verdict")).not_to_contain_text("R123")


def test_the_builders_buttons_fit_a_phone_and_a_finger(visit, student):
    page = visit(student, "/practice/hard/1/", **PHONE)
    for gate in ("The system fails", "G1", "G2", "G3", "G4"):
        press(page, f"Add a gate under {gate}")
    for control in page.locator("#builder :is(button, select)").all():
        box = control.bounding_box()
        assert min(box["width"], box["height"]) >= 40
        assert box["x"] + box["width"] <= 390
    assert overflows(page) is False
