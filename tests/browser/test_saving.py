"""Nothing typed is lost, whatever the connection does."""

import time

from django.contrib.sessions.models import Session
from django.db import connection
from playwright.sync_api import expect

from tests.browser.driving import (
    cell,
    expect_status,
    go_offline,
    reconnect,
    retype,
    rpn_cells,
    saved,
    type_keys,
)
from tests.helpers import rpns, texts

SAVES = "**/edits/"


def type_a_new_cause(page):
    cell(page, "Failure cause", 3).click()
    type_keys(page, "Control+Enter", "Dirt", "Tab", "4", "Tab", "Tab", "5", "Tab")


def test_typing_goes_on_while_saves_are_slow(page, mower):
    waiting = []
    page.route(SAVES, lambda route: waiting.append(route))
    type_a_new_cause(page)
    type_keys(page, "Fit a")
    expect_status(page, "saving")
    assert mower.changes.count() == 0
    deadline = time.monotonic() + 30
    while "100" not in rpn_cells(page).nth(3).inner_text():
        assert time.monotonic() < deadline
        if waiting:
            waiting.pop().continue_()
        page.wait_for_timeout(50)
    type_keys(page, " seal")
    page.unroute(SAVES)
    saved(page)
    assert (rpns(mower)[3], texts(mower, "measure")) == (100, ["Fit a seal"])


def test_while_the_database_fails_the_text_is_kept_and_is_said_not_to_be_saved(page, mower):
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE worksheets_change RENAME TO away")
        try:
            retype(page, "Failure cause", 1, "Rust", "Tab")
            expect(page.locator("#status")).to_have_text("Not saved")
            expect(cell(page, "Failure cause", 1)).to_have_text("Rust")
        finally:
            cursor.execute("ALTER TABLE away RENAME TO worksheets_change")
    saved(page)
    assert texts(mower, "cause")[0] == "Rust"


def test_work_done_offline_is_sent_when_the_connection_is_back(page, mower):
    go_offline(page)
    type_a_new_cause(page)
    expect(page.get_by_text("The server cannot be reached")).to_be_visible()
    reconnect(page)
    expect(rpn_cells(page).nth(3)).to_have_text("100 High")
    assert texts(mower, "cause")[3] == "Dirt"


def test_unsent_work_survives_a_reload(page, mower):
    page.context.route(SAVES, lambda route: route.abort())
    type_a_new_cause(page)
    type_keys(page, "Still typing")
    page.reload()
    expect(cell(page, "Proposed measure", 4)).to_have_text("Still typing")
    page.context.unroute(SAVES)
    saved(page)
    assert (rpns(mower)[3], texts(mower, "measure")) == (100, ["Still typing"])


def test_a_save_whose_answer_is_lost_is_applied_once(page, mower):
    lost = []

    def lose_the_answer(route):
        lost.append(route.fetch().status)
        route.abort()

    page.route(SAVES, lose_the_answer, times=1)
    type_a_new_cause(page)
    saved(page)
    assert texts(mower, "cause")[2:] == ["Poor lubrication", "Dirt"]
    assert lost == [200]


def test_work_survives_an_expired_login(page, mower, student, log_in):
    Session.objects.all().delete()
    retype(page, "Part", 1, "Typed while logged out", "Tab")
    expect(page.get_by_text("Your session has expired")).to_be_visible()
    log_in(page, student)
    saved(page)
    assert texts(mower, "part") == ["Typed while logged out"]
