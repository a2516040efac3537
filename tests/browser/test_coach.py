"""A student meets the coach and the library in the editor."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    PHONE,
    cell,
    choose,
    expect_cursor,
    overflows,
    press,
    retype,
    saved,
    serious_violations,
    type_keys,
)
from tests.helpers import nodes, rpns, set_first, texts
from worksheets.domain.document import Document
from worksheets.sheets import create_sheet, start_from_example
from worksheets.storage import load_document


@pytest.fixture
def mower(student):
    """The kettle, about which the coach has no question."""
    return start_from_example(key="kettle", language="en", owner=student)


def note(page):
    return page.locator("#coach-note")


def marked(page):
    return page.locator("[data-mark]")


def test_a_mark_comes_after_leaving_the_cell_asks_and_goes_when_mended(page):
    retype(page, "Failure mode", 1, "broken")
    expect(page.locator("#mark-count")).to_have_text("1")
    expect(marked(page)).to_have_count(0)
    expect(note(page)).to_be_hidden()
    type_keys(page, "Tab")
    expect(marked(page)).to_have_text(["broken"])
    type_keys(page, "Shift+Tab")
    expect(note(page)).to_contain_text("?")
    expect(note(page).locator(".example")).to_be_visible()
    assert note(page).get_by_role("link").get_attribute("href").endswith("/guide/#coach-vague")
    assert serious_violations(page) == []
    type_keys(page, "The contacts weld shut", "Tab")
    expect(marked(page)).to_have_count(0)
    expect(page.locator("#next-mark")).to_be_hidden()


@pytest.mark.parametrize("options", [{}, PHONE], ids=["laptop", "phone"])
def test_the_toolbar_steps_through_marks_in_cells_the_panel_and_the_texts(
    visit, student, mower, options
):
    set_first(mower, "cause", "text", "Human error")
    set_first(mower, "measure", "rationale", "asdf")
    set_first(mower, "sheet", "explanation", "bla " * 200)
    page, reached = visit(student, mower, **options), set()
    expect(page.locator("#checklist-score")).to_contain_text("placeholders: 2")
    for _ in range(3):
        page.locator("#next-mark").dispatch_event("click")
        expect(note(page)).to_be_in_viewport(ratio=1)
        reached.add(page.evaluate("document.activeElement.field"))
    assert reached == {"text", "rationale", "explanation"}
    assert not overflows(page)


def test_it_is_right_as_it_is_hides_a_mark_for_the_team(visit, student, editor, mower):
    set_first(mower, "cause", "text", "Human error")
    page, mate = visit(student, mower), visit(editor, mower)
    expect(marked(mate)).to_have_count(1)
    cell(page, "Failure cause", 1).click()
    note(page).get_by_role("button", name="It is right as it is").click()
    for each in (page, mate):
        expect(marked(each)).to_have_count(0)
    expect_cursor(page, "Failure cause", 1)


def test_the_panel_reads_the_row_as_a_chain_and_says_what_lowers_each_rating(visit, student):
    page = visit(student, start_from_example(key="mower", language="en", owner=student))
    retype(page, "Failure cause", 2, "Control+Comma")
    expect(page.locator(".chain span")).to_have_text(
        ["A part was made wrongly", "The shaft snaps", "The mower cannot do its main job"]
    )
    expect(page.locator('[data-slot="ways"] li')).to_contain_text(
        ["Prevent the cause", "Limit the harm", "Find it in time"]
    )


def test_typical_failures_are_added_one_step_each_with_no_ratings(visit, student):
    sheet = create_sheet(document=Document(), owner=student)
    page = visit(student, sheet)
    retype(page, "Part", 1, "Kuglični ležaj")
    choose(page, "Part", 1, "What else could fail?")
    expect(page.locator("#component")).to_have_value("bearing")
    assert serious_violations(page) == []
    first, second = (page.locator(".suggestion.cause").nth(at) for at in (0, 1))
    first.click()
    saved(page)
    with_one = load_document(sheet)
    second.click()
    second.dispatch_event("click")
    saved(page)
    assert texts(sheet, "cause") == [one.get_attribute("data-cause") for one in (first, second)]
    assert texts(sheet, "mode") == [first.get_attribute("data-mode")]
    assert (rpns(sheet), nodes(sheet, "cause")[0].occurrence) == ([None, None], None)
    assert sheet.library_texts.count() == 3
    press(page, "Undo my last change")
    saved(page)
    assert load_document(sheet) == with_one
    expect(second).to_have_attribute("aria-disabled", "false")
    page.locator("#component").select_option("")
    expect(page.locator("#suggestions h3")).to_have_count(4)
    expect(page.locator(".suggestion")).to_have_count(0)
    press(page, "Add a failure mode of my own")
    expect_cursor(page, "Failure mode", 2)


def test_on_a_phone_the_question_can_be_closed(visit, student, mower):
    set_first(mower, "mode", "text", "broken")
    page = visit(student, mower, **PHONE)
    page.locator("#next-mark").tap()
    note(page).get_by_role("button", name="Close").tap()
    expect(note(page)).to_be_hidden()
    expect(marked(page)).to_have_count(1)
