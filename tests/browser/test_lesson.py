"""The whole lesson, with a projector and three phones."""

import re

from playwright.sync_api import expect

from classroom.models import Exercise, PracticeStory
from classroom.stories.answers import FIELDS, right_rows
from classroom.stories.story import COLUMNS
from tests.browser.driving import (
    PHONE,
    cell,
    cut_off,
    expect_cursor,
    expect_status,
    overflows,
    press,
    reconnect,
    saved,
    serious_violations,
    type_keys,
)
from tests.classroom.scene import Scene, story_details
from tests.helpers import make_user

PROJECTOR = {"viewport": {"width": 1920, "height": 1080}}


def phrase(page, text):
    return page.locator(f'[data-text="{text}"]').first


def tap_in(phone, number, row, fields=FIELDS):
    for field in fields:
        value, target = getattr(row, field), phone.locator(f"#cell-{number}-{field}")
        if value and field in COLUMNS:
            phrase(phone, value).tap()
            target.tap()
        elif value:
            target.fill(str(value))


def vote(phone, *ratings):
    for name, rating in zip(("occurrence", "severity", "detection"), ratings, strict=True):
        phone.locator(f'label:has([name="{name}"][value="{rating}"])').tap()
    press(phone, "Vote")


def expect_vote_in(phone):
    expect(phone.locator("#ballot-status")).to_contain_text("Your vote")


def test_the_whole_lesson(visit):
    scene = Scene(**story_details())
    projector = visit(scene.teacher, scene.url, **PROJECTOR)
    press(projector, "Projector", "link")
    link = projector.locator(".qr title").text_content()
    phones, answers = [], []
    for number in range(3):
        phones.append(visit(make_user(f"student{number}"), link, **PHONE))
        press(phones[-1], "Join")
        saved(phones[-1])
        answers.append(right_rows(Exercise.objects.latest("pk").story, "en"))
    expect(projector.locator(".tally dd")).to_have_text(["0", "3", "0"])

    for phone, (first, *_rest) in zip(phones[1:], answers[1:], strict=True):
        swap = {"occurrence": first.detection, "detection": first.occurrence}
        tap_in(phone, 1, first.model_copy(update=swap))
    press(phones[1], "Check")
    expect(phones[1].locator("#marks")).to_contain_text("R1 and Detection R3 are swapped")
    expect(phones[1].locator("[data-wrong]")).to_have_count(2)
    assert not overflows(phones[1])
    phones[1].locator("#cell-1-rpn").fill("")
    expect(phones[1].locator("#marks h2")).to_be_hidden()

    best, typed = (
        phones[0],
        [FIELDS, ("cause", "occurrence", "detection", "rpn"), *[FIELDS[1:]] * 4],
    )
    cut_off(best)
    for number, (row, fields) in enumerate(zip(answers[0], typed, strict=True), start=1):
        tap_in(best, number, row, fields)
    expect_status(best, "offline")
    reconnect(best)
    best.reload()
    press(best, "Check")
    expect(best.locator("#marks")).to_contain_text("All of it is right.")
    press(best, "Hand in")
    expect(projector.locator(".tally dd")).to_have_text(["0", "2", "1"])

    press(projector, "Commonest mistakes", "link")
    expect(projector.locator(".mistakes li")).to_have_text([re.compile("swapped.*2 / 3")])
    press(projector, "The right sheet", "link")
    for count in (1, 2):
        press(projector, "Show the next row")
        expect(projector.locator("tbody tr")).to_have_count(count)

    press(projector, "Rate together", "link")
    press(projector, "Poor lubrication")
    best.goto(projector.locator(".qr title").text_content())
    for phone in phones[1:]:
        press(phone, "Rate together", "link")
    assert serious_violations(best) == []
    cut_off(best)
    vote(best, 1, 1, 1)
    expect(best.locator("#request-error")).to_be_visible()
    reconnect(best)
    for phone, rating in zip(phones, (2, 5, 9), strict=True):
        vote(phone, rating, 5, 2)
        expect_vote_in(phone)
    best.reload()
    expect(best.locator('[name="occurrence"][value="2"]')).to_be_checked()
    expect(projector.locator("#voted")).to_have_text("3 / 3")
    expect(projector.locator(".chart")).to_have_count(0)
    press(projector, "Reveal the votes")
    expect(projector.locator(".spreads")).to_contain_text("2–9, median 5")
    press(projector, "Vote again")
    for phone in phones:
        expect(phone.locator("#ballot form")).to_contain_text("Second vote")
        vote(phone, 6, 5, 2)
        expect_vote_in(phone)
    press(projector, "Reveal the votes")
    for page in (projector, best):
        expect(page.locator(".spreads")).to_contain_text("2–9, median 5 → 6, median 6")
    assert projector.evaluate("document.documentElement.scrollHeight <= innerHeight")


def test_a_phrase_can_be_dragged_or_typed_with_completion(visit, student):
    page = visit(student, "/guide/stories/mower/")
    saved(page)
    phrase(page, "Mower drive").drag_to(cell(page, "Part", 1))
    cell(page, "Failure cause", 1).click()
    type_keys(page, "lubr", "ArrowDown", "Enter")
    expect_cursor(page, "Failure cause", 2)
    type_keys(page, "wrongly", "ArrowDown", "Tab", "3")
    expect(cell(page, "Part", 2)).to_have_attribute("placeholder", "Mower drive")
    saved(page)
    assert PracticeStory.objects.get().draft == {
        "cell:1:part": "Mower drive",
        "cell:1:cause": "Poor lubrication",
        "cell:2:cause": "A part was made wrongly",
        "cell:2:occurrence": "3",
    }


def test_the_drill_runs_to_its_score(visit, student):
    page = visit(student, "/guide/")
    press(page, "Two-minute drill", "link")
    right = 0
    for number in range(1, 11):
        press(page, "Failure cause")
        right += "Right." in page.locator("#verdict").inner_text()
        if number < 10:
            press(page, "Next statement")
    assert 0 < right < 10
    expect(page.locator("#score")).to_contain_text(f"{right} / 10")


def test_setting_a_built_in_story_as_homework_warns_of_practice(visit, db):
    scene = Scene()
    page = visit(scene.teacher, f"/courses/{scene.course.pk}/assignments/new/?kind=story")
    page.get_by_label("Story", exact=True).select_option("lift")
    expect(page.locator("#revealed a")).to_have_attribute("href", "/guide/stories/lift/")
    expect(page.locator("#revealed")).to_be_hidden()
    page.get_by_label("A lesson").uncheck()
    expect(page.locator("#revealed")).to_be_visible()
