from itertools import pairwise
from random import Random

from playwright.sync_api import expect

from classroom import exercises
from reliability.exercise.answers import Answer
from reliability.exercise.generator import generate
from reliability.formats.json_file import diagram_data
from tests.browser.driving import PHONE, overflows, press, saved, serious_violations, wait_until
from tests.classroom.scene import Scene
from tests.reliability.by_hand import on_paper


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


def test_a_step_is_marked_at_its_field_and_a_hint_leaves_the_marks(visit, student):
    page = visit(student, "/practice/hard/3/")
    page.get_by_text("Check each step too").click()
    right, wrong = (page.get_by_label(name, exact=True) for name in ("R123", "R67"))
    right.fill("0.51")
    wrong.fill("0.576")
    press(page, "Check my answer")
    expect(wrong).to_have_attribute("aria-invalid", "true")
    expect(wrong).to_have_accessible_description("Incorrect From R6 and R7")
    expect(page.locator("[aria-invalid]")).to_have_count(1)
    press(page, "Give me a hint")
    expect(page.locator("#hints li > div > b")).to_have_text(["R67"])
    expect(page.locator("#verdict")).to_contain_text("you used the formula for series")
    wrong.fill("0.964")
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    expect(page.locator("#own-steps .state")).to_have_text(["Correct"])


def test_a_late_check_does_not_mark_what_was_typed_since(visit, student):
    page = visit(student, "/practice/hard/3/")
    page.get_by_text("Check each step too").click()
    step, held = page.get_by_label("R67", exact=True), []
    step.fill("0.5")
    page.route("**/hard/3/", lambda route: held.append(route), times=1)
    press(page, "Check my answer")
    wait_until(page, lambda: held)
    step.fill("0.96")
    held[0].continue_()
    expect(page.locator("#verdict")).to_contain_text("No value was entered")
    expect(page.get_by_text("Incorrect")).to_have_count(0)
    expect(step).to_have_value("0.96")
    expect(step).to_be_focused()


def test_what_was_wrong_with_the_tree_stays_while_it_is_mended(visit, student):
    page = visit(student, "/practice/easy/1/")
    press(page, "Add R1 under")
    press(page, "Check my answer")
    verdict = page.locator("#verdict")
    expect(verdict.locator(".state:visible")).to_have_text(["The tree is wrong"])
    press(page, "Add R2 under")
    expect(verdict.locator(".state:visible")).to_have_text(["At the last check"])
    expect(verdict).to_contain_text("Missing from the tree: R2, R3, R4")
    expect(verdict.locator(".picture")).to_be_visible()
    press(page, "Check my answer")
    expect(verdict).to_contain_text("Missing from the tree: R3, R4")


def test_the_builders_buttons_fit_a_phone_and_a_finger(visit, student):
    page = visit(student, "/practice/hard/1/", **PHONE)
    for gate in ("The system fails", "G1", "G2", "G3", "G4"):
        press(page, f"Add a gate under {gate}")
    for control in page.locator("#builder :is(button, select)").all():
        box = control.bounding_box()
        assert min(box["width"], box["height"]) >= 40
        assert box["x"] + box["width"] <= 390
    lefts = [name.bounding_box()["x"] for name in page.locator("#builder b").all()]
    assert min(inner - outer for outer, inner in pairwise(lefts)) >= 18
    assert overflows(page) is False
