"""The same mishaps on every page that saves: nothing is lost, and nothing newer is overwritten."""

import re

import pytest
from django.contrib.sessions.models import Session
from django.urls import resolve
from playwright.sync_api import expect

from tests.browser.driving import (
    cut_off,
    drafts_in,
    expect_status,
    go_offline,
    log_out,
    new_tab,
    press,
    reconnect,
    saved,
    wait_until,
)
from tests.browser.saving_pages import KEPT_IN_THE_BROWSER, SAVING_PAGES
from tests.fmea_site.test_routes import World
from tests.helpers import PASSWORD, make_user

FILL_THE_STORAGE = """() => {
  for (let size = 2 ** 22, key = 0; size >= 1; key++) {
    try { localStorage.setItem(key, "x".repeat(size)); } catch { size /= 2; }
  }
}"""


def test_no_saving_page_is_missing_from_these_tests(student):
    outboxes = (
        re.search(r'id="outbox" hx-post="([^"]+)"', page.text)
        for page in World(student).pages()
        if not page.streaming and "html" in page["Content-Type"]
    )
    routes = {resolve(found[1]).view_name for found in outboxes if found}
    assert routes == set(SAVING_PAGES.values()) | KEPT_IN_THE_BROWSER


def test_only_one_script_makes_a_request_itself(pytestconfig):
    request = re.compile(r"\bfetch\(|new XMLHttpRequest|sendBeacon|htmx\.ajax")
    scripts = pytestconfig.rootpath.glob("static/**/*.js")
    assert [path.name for path in scripts if request.search(path.read_text())] == ["requests.js"]


@pytest.fixture(params=SAVING_PAGES, ids=lambda make: make.__name__)
def place(request, live_server, student):
    return request.param(student)


@pytest.fixture
def page(visit, place):
    return visit(place.user, place.url)


def save_elsewhere(visit, place, text):
    other = visit(place.user, place.url)
    place.save(other, text)
    other.close()
    assert place.stored() == text


def close_with_unsent(page, place, text):
    """Returns a new, empty tab of the same browser."""
    cut_off(page)
    place.type(page, text)
    expect_status(page, "offline")
    tab = new_tab(page)
    page.close()
    reconnect(tab)
    assert place.stored() != text
    return tab


def conflict(page):
    return page.get_by_role("alert").filter(has_text="It now says:")


def test_offline_and_back(page, place):
    go_offline(page)
    place.type(page, "Typed offline")
    expect(page.locator("#status")).to_have_text("Not saved")
    expect(page.get_by_text("your changes are kept in this browser").first).to_be_visible()
    reconnect(page)
    saved(page)
    assert (place.stored(), drafts_in(page)) == ("Typed offline", [])


def test_leaving_at_once_saves_the_last_keys(page, place):
    place.type(page, "Last keys")
    page.goto("about:blank")
    wait_until(page, lambda: place.stored() == "Last keys")


def test_what_a_closed_tab_left_is_sent_by_any_page(page, place):
    tab = close_with_unsent(page, place, "Left behind")
    tab.goto("/guide/")
    wait_until(tab, lambda: drafts_in(tab) == [])
    assert place.stored() == "Left behind"


def test_what_a_closed_tab_left_does_not_replace_newer_work(page, place, visit):
    tab = close_with_unsent(page, place, "Older")
    save_elsewhere(visit, place, "Newer")
    tab.goto("/guide/")
    press(tab, "Show them")
    expect(tab.locator("#unsaved q")).to_have_text("Older")
    tab.locator("#unsaved a").click()
    expect(conflict(tab)).to_contain_text("Newer")
    place.expect_shown(tab, "Older")
    expect_status(tab, "problem")
    assert place.stored() == "Newer"
    press(tab, "Take theirs")
    saved(tab)
    place.expect_shown(tab, "Newer")
    assert (place.stored(), drafts_in(tab)) == ("Newer", [])


def test_newer_work_from_elsewhere_is_shown_or_is_a_conflict(page, place, visit):
    other = visit(place.user, place.url)
    place.save(other, "First")
    place.expect_shown(page, "First")
    go_offline(page)
    place.type(page, "Mine")
    place.save(other, "Theirs")
    reconnect(page)
    expect(conflict(page)).to_contain_text("Theirs")
    assert place.stored() == "Theirs"
    press(page, "Keep mine")
    saved(page)
    assert place.stored() == "Mine"
    place.expect_shown(other, "Mine")


def test_back_shows_newer_work_and_typing_adds_to_it(page, place, visit):
    place.save(page, "Mine")
    page.goto("/guide/")
    save_elsewhere(visit, place, "Newer")
    page.go_back()
    place.expect_shown(page, "Newer")
    place.field(page).click()
    page.keyboard.press("End")
    page.keyboard.type(" and more")
    saved(page)
    assert place.stored() == "Newer and more"


def test_an_ended_login_and_a_new_one(page, place):
    def log_in_as(user):
        tab.goto("/accounts/login/")
        tab.locator('[name="login"]').fill(user.username)
        tab.locator('[name="password"]').fill(PASSWORD)
        press(tab, "Log in")
        expect(tab.locator("body")).to_have_attribute("data-user", str(user.pk))

    before, tab = place.stored(), new_tab(page)
    saved(page)
    Session.objects.all().delete()
    place.type(page, "Logged out")
    expect(page.get_by_text("Your session has expired")).to_be_visible()
    log_in_as(make_user("next_at_this_computer"))
    with page.expect_response(lambda answer: answer.request.method == "POST") as attempt:
        page.evaluate("dispatchEvent(new Event('online'))")
    assert (attempt.value.status, place.stored()) == (401, before)
    log_out(tab)
    log_in_as(place.user)
    saved(page)
    assert place.stored() == "Logged out"


def test_a_full_storage_is_said_and_the_text_is_still_saved(page, place):
    saved(page)
    page.evaluate(FILL_THE_STORAGE)
    go_offline(page)
    place.type(page, "No room")
    expect(page.get_by_text("They will be lost if you close this tab")).to_be_visible()
    expect(page.get_by_text("your changes are kept in this browser").first).to_be_hidden()
    reconnect(page)
    saved(page)
    expect(page.get_by_text("They will be lost if you close this tab")).to_be_hidden()
    assert place.stored() == "No room"
