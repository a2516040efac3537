"""Moodle on localhost and we on 127.0.0.1, which a browser takes for two sites."""

import json

import pytest
from playwright.sync_api import expect

from classroom.lti.platforms import make_link
from tests.browser.driving import press
from tests.classroom.lti.moodle import Moodle
from tests.server import fetch


@pytest.fixture
def moodle(live_server):
    url = live_server.url.replace("localhost", "127.0.0.1")
    platform = Moodle(url, lambda: json.load(fetch(f"{url}/lti/keys/")))
    yield platform
    platform.close()


def test_register_pick_and_launch_in_a_frame_and_in_a_window(moodle, new_page):
    moodle.enrol("t1", "Teacher One", "teacher")
    moodle.enrol("s1", "Student One")
    page = new_page(moodle.url)
    frame = page.frame_locator("iframe")
    query = f"openid_configuration={moodle.url}/configuration&registration_token=once"
    page.goto(moodle.framed(f"{moodle.tool_url}/lti/register/{make_link()}/?{query}"))
    page.evaluate("addEventListener('message', ({data}) => { document.title = data.subject; })")
    press(frame, "Continue")
    expect(page).to_have_title("org.imsglobal.lti.close")

    page.goto(moodle.framed("/start/t1/-"))
    frame.get_by_label("Title").fill("Bicycle")
    press(frame, "Create and choose it")
    expect(frame.locator("body")).to_have_text("Bicycle")

    page.goto(moodle.framed("/start/s1/1"))
    with page.expect_popup() as opened:
        press(frame, "Open in a new window")
    expect(opened.value.get_by_role("heading", level=1)).to_have_text("Bicycle")
    expect(opened.value.locator("#account summary")).to_have_text("Student One")

    teacher = new_page(moodle.url)
    teacher.goto("/start/t1/1")
    expect(teacher.locator("#class")).to_contain_text("Student One")
