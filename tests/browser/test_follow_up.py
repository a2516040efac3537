"""Owners, due dates, statuses and notes in the row's panel."""

from datetime import date, timedelta

from playwright.sync_api import expect

from tests.browser.driving import (
    cell,
    expect_status,
    go_offline,
    press,
    reconnect,
    saved,
    serious_violations,
    type_keys,
)
from tests.helpers import edit, nodes
from worksheets.domain.steps import Set


def open_panel(page):
    cell(page, "Failure cause", 2).focus()
    type_keys(page, "Control+Comma")


def test_a_measure_is_followed_up_in_the_panel(page, mower, editor):
    def measure():
        return nodes(mower, "cause")[1].rounds[0].measures[0]

    open_panel(page)
    due = page.get_by_role("textbox", name="Due date").first
    expect(due).to_be_hidden()
    press(page, "+ Owner, due date")
    type_keys(page, "Ana", "Enter", "31.2.2027", "Enter")
    expect(page.locator(".problem")).to_contain_text("This is not a day of the calendar")
    due.focus()
    type_keys(page, "Control+a", "5.3.2027", "Tab")
    expect(due).to_have_text("5.3.2027")
    status = page.get_by_role("combobox", name="Status").first
    status.select_option("done")
    saved(page)
    assert (measure().owner, measure().due, measure().status) == ("Ana", date(2027, 3, 5), "done")

    type_keys(page, "Control+z")
    expect(status).to_have_value("open")
    type_keys(page, "Control+z")
    expect(due).to_have_text("")
    saved(page)
    assert measure().due is None

    # Offline, while a teammate sets another date.
    go_offline(page)
    press(page, "+ Notes")
    type_keys(page, "Seen twice")
    due.focus()
    type_keys(page, "1.4.2027", "Tab")
    expect_status(page, "offline")
    step = Set(level="measure", id=measure().id, field="due", value="2027-05-01")
    edit(mower, step, by=editor)
    reconnect(page)
    expect(page.locator(".problem")).to_contain_text("1.5.2027")
    expect(page.get_by_role("button", name="Keep both")).to_be_hidden()
    press(page, "Keep mine")
    saved(page)
    assert measure().due == date(2027, 4, 1)

    page.reload()
    open_panel(page)
    expect(due).to_have_text("1.4.2027")
    expect(page.get_by_role("textbox", name="Notes")).to_have_text("Seen twice")
    assert serious_violations(page) == []


def test_the_panel_marks_an_open_measure_that_is_past_its_date(page):
    open_panel(page)
    press(page, "+ Owner, due date")
    due, mark = page.get_by_role("textbox", name="Due date").first, page.get_by_text("Overdue")
    for day, count in ((date.today() + timedelta(days=2), 0), (date(2020, 1, 31), 1)):
        due.focus()
        type_keys(page, "Control+a", day.isoformat(), "Tab")
        expect(due).to_have_text(f"{day.day}.{day.month}.{day.year}")
        expect(mark.filter(visible=True)).to_have_count(count)
    page.get_by_role("combobox", name="Status").first.select_option("done")
    expect(mark.filter(visible=True)).to_have_count(0)


def test_a_bad_date_in_a_closed_panel_names_its_row_and_leads_there(page):
    open_panel(page)
    press(page, "+ Owner, due date")
    type_keys(page, "Enter", "31.2.2027", "Enter")
    expect(page.locator(".problem")).to_be_visible()
    page.reload()
    expect(page.locator("#notices")).to_contain_text("Row 2: Due date")
    press(page, "Go to it")
    expect(page.get_by_role("textbox", name="Due date").first).to_be_focused()
