"""Handing in, downloading, releasing and logging out, while something typed is not saved."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from classroom import assignments, teams
from classroom.models import Exercise, Submission
from tests.browser import saving_pages
from tests.browser.driving import (
    cut_off,
    drafts_in,
    expect_status,
    go_offline,
    log_out,
    new_tab,
    press,
    reconnect,
    retype,
    saved,
    serious_violations,
    stop_polls,
    type_keys,
    wait_until,
)
from tests.classroom.scene import Scene
from tests.helpers import column, make_user, set_first, texts, workbook

SAVES = "**/edits/"


def dialog(page):
    return page.get_by_role("dialog", name="Not all is saved")


def close_offline(page):
    expect_status(page, "offline")
    tab = new_tab(page)
    page.close()
    reconnect(tab)
    return tab


@pytest.fixture
def scene(live_server, student, mower):
    scene = Scene()
    teams.attach(assignment=scene.assignment, entry=scene.enrol(student), sheet=mower)
    return scene


def handed_in_part():
    return Submission.objects.get().document.parts[0].text


def test_handing_in_from_the_assignment_includes_what_a_closed_tab_left(scene, page):
    cut_off(page)
    retype(page, "Part", 1, "Typed offline", "Tab")
    tab, held = close_offline(page), []
    tab.route(SAVES, lambda route: held.append(route))
    tab.goto(f"{scene.url}hand-in/")
    press(tab, "Hand in")
    expect(tab.locator("[aria-busy]")).to_be_visible()
    assert not Submission.objects.exists()
    wait_until(tab, lambda: held)
    held.pop().continue_()
    tab.wait_for_url("**/hand-ins/**")
    assert handed_in_part() == "Typed offline"


def test_handing_in_says_that_the_last_keys_are_in_conflict(scene, page, mower):
    stop_polls(page)
    set_first(mower, "part", "text", "Theirs")
    retype(page, "Part", 1, "Mine")
    press(page, "Hand in", "link")
    expect(dialog(page).locator("q")).to_have_text("Mine")
    assert serious_violations(page) == []
    press(page, "Continue without them")
    page.wait_for_url("**/hand-in/")
    press(page, "Hand in")
    expect(dialog(page).locator("q")).to_have_text("Mine")
    press(page, "Go back")
    assert not Submission.objects.exists()


def test_a_download_has_the_last_keys(page):
    retype(page, "Part", 1, "Last keys")
    with page.expect_download() as download:
        press(page, "Download Excel", "link")
    assert column(workbook(download.value.path().read_bytes()).active, "B")[0] == "Last keys"


def test_logging_out_sends_what_is_waiting(page, mower):
    retype(page, "Part", 1, "Last keys")
    log_out(page)
    page.wait_for_url("**/accounts/login/**")
    assert texts(mower, "part") == ["Last keys"]
    assert "Last keys" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")


@pytest.mark.parametrize(
    ("choice", "left"), [("Discard them and continue", 0), ("Leave them here and continue", 1)]
)
def test_logging_out_shows_what_cannot_be_sent(page, choice, left):
    page.context.route(SAVES, lambda route: route.abort())
    retype(page, "Part", 1, "Private", "Tab")
    log_out(page)
    expect(dialog(page).locator("q")).to_have_text("Private")
    press(page, choice)
    page.wait_for_url("**/accounts/login/**")
    assert len(drafts_in(page)) == left
    assert "Private" not in page.evaluate("JSON.stringify(sessionStorage)")


def test_unsaved_work_is_listed_under_the_sheets_new_title(page):
    page.get_by_role("textbox", name="Title of the sheet").fill("Hedge trimmer")
    type_keys(page, "Enter")
    saved(page)
    page.context.route(SAVES, lambda route: route.abort())
    retype(page, "Part", 1, "Blade", "Tab")
    log_out(page)
    expect(dialog(page).get_by_role("link")).to_have_text("Hedge trimmer")


def test_checking_a_story_waits_as_long_as_slow_saves_keep_arriving(live_server, visit, student):
    page, held = visit(student, saving_pages.practice_story(student).url), []
    saved(page)
    page.clock.install()
    save_url = page.locator("#outbox").get_attribute("hx-post")
    page.route(f"**{save_url}", lambda route: held.append(route))
    fields = ("part", "function", "mode", "effect", "cause")
    for field in fields:
        page.locator(f"#cell-1-{field}").fill("Blade")
    press(page, "Check")
    for _field in fields:
        wait_until(page, lambda: held)
        page.clock.run_for(1500)
        held.pop().continue_()
    expect(page.locator("#marks")).to_contain_text("Blade")
    expect(page.get_by_role("dialog")).to_be_hidden()


def test_an_exercise_in_conflict_cannot_be_handed_in(live_server, visit, student):
    place = saving_pages.exercise(student)
    page, other = visit(student, place.url), visit(student, place.url)
    stop_polls(page)
    other.locator("#value").fill("0.5")
    saved(other)
    page.locator("#value").fill("0.1")
    press(page, "Hand in")
    expect(dialog(page).locator("q")).to_have_text("0.1")
    expect(dialog(page).get_by_role("button")).to_have_text(["Go back"])
    assert Exercise.objects.get().answer.typed == "0.5"


def test_old_points_do_not_replace_a_released_grade(live_server, visit, student):
    scene = Scene()
    submission = scene.hand_in(scene.enrol(student))
    page = visit(scene.teacher, submission.get_absolute_url())
    cut_off(page)
    page.locator("#points").fill("2")
    tab = close_offline(page)
    scene.review(submission, "points", "5")
    assignments.set_released(assignment=scene.assignment, released=True)
    tab.goto(submission.get_absolute_url())
    expect(tab.locator("#refusals")).to_contain_text("It now says: 5")
    assert Submission.objects.get().points == 5


def test_two_instructors_on_one_hand_in(live_server, visit, student):
    scene = Scene()
    url = scene.hand_in(scene.enrol(student)).get_absolute_url()
    scene.course.instructors.add(assistant := make_user("assistant", is_instructor=True))
    first, second = visit(scene.teacher, url), visit(assistant, url)
    stop_polls(second)
    for page, points, feedback in ((first, "4", "Sound"), (second, "2,5", "Too short")):
        page.locator("#points").fill(points)
        page.locator("#feedback").fill(feedback)
        page.locator("#feedback").blur()
        expect_status(page, "saved" if page is first else "problem")
    expect(second.locator("#refusals q")).to_have_text(["2,5", "4", "Too short", "Sound"])
    assert serious_violations(second) == []
    press(second, "Keep both")
    press(second, "Keep mine")
    saved(second)
    expect(first.locator("#feedback")).to_have_value("Sound\nToo short")
    assert Submission.objects.get().points == Decimal("2.5")


def test_releasing_waits_for_the_points_that_a_closed_review_left(live_server, visit, student):
    scene = Scene()
    page = visit(scene.teacher, scene.hand_in(scene.enrol(student)).get_absolute_url())
    cut_off(page)
    page.locator("#points").fill("3")
    tab = close_offline(page)
    tab.route("**/save/", lambda route: route.abort())
    tab.goto(scene.url)
    press(tab, "Release the grades", "link")
    expect(dialog(tab).locator("q")).to_have_text("3")
    press(tab, "Go back")
    tab.unroute("**/save/")
    press(tab, "Release the grades", "link")
    press(tab, "Release")
    expect(tab.get_by_text("Grades are released")).to_be_visible()
    expect(tab.locator('#class [data-heading="Grade"]')).to_have_text("3")


def test_offline_undo_brings_back_what_escape_took(page, mower):
    go_offline(page)
    retype(page, "Part", 1, "Second thought", "Escape")
    expect(page.locator(":focus")).to_have_text("Mower drive")
    type_keys(page, "Control+z")
    expect(page.locator(":focus")).to_have_text("Second thought")
    reconnect(page)
    saved(page)
    assert texts(mower, "part") == ["Second thought"]
