"""Using the editor as a person does."""

import time

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

# The headless shell is the same engine, and opens pages faster.
CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
    "msedge",
)
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
DESKTOP = {"width": 1366, "height": 768}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
KEYS = (
    "Tab",
    "Enter",
    "Escape",
    "Backspace",
    "Delete",
    "Home",
    "End",
    "F2",
    "Page",
    "Arrow",
    "Control+",
    "Shift+",
    "Alt+",
)


def type_keys(page, *inputs):
    """Each input is a key's name, or else text."""
    for text in inputs:
        (page.keyboard.press if text.startswith(KEYS) else page.keyboard.type)(text)


def cell(page, heading, row):
    return page.get_by_role("textbox", name=f"{heading}, row {row}", exact=True)


def retype(page, heading, row, *inputs):
    cell(page, heading, row).focus()
    type_keys(page, "Control+a", *inputs)


def rpn_cells(page):
    return page.locator("#rows .at-rpn")


def expect_status(page, state):
    expect(page.locator("#status")).to_have_attribute("data-state", state)


def saved(page):
    expect_status(page, "saved")


def choose(page, heading, row, item):
    cell(page, heading, row).focus()
    type_keys(page, "Control+Period")
    page.get_by_role("menuitem", name=item, exact=True).click()


def open_url(page, url, status=200):
    """A check of a page must not pass on an error page or the login page in its place."""
    assert page.goto(url).status == status, url
    assert ("/accounts/login/" in page.url) == ("/accounts/login/" in url), url


def serious_violations(page):
    violations = Axe().run(page).response["violations"]
    return [
        (violation["id"], node["html"][:200])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > visualViewport.width")


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def wait_until(page, condition):
    deadline = time.monotonic() + 15
    while not condition():
        assert time.monotonic() < deadline
        page.wait_for_timeout(50)


def new_tab(page):
    return page.context.new_page()


def answered(page):
    """A poll that is already on its way would bring what the test changes next."""
    expect(page.locator(".htmx-request")).to_have_count(0)


def go_offline(page):
    page.context.set_offline(True)
    answered(page)


def stop_polls(page):
    page.context.route("**/poll/**", lambda route: route.fulfill(status=204))
    answered(page)


def cut_off(page):
    """Unlike `go_offline`, this also stops the request that a page makes as it closes."""
    go_offline(page)
    page.evaluate("() => { window.fetch = () => Promise.reject(); }")


def reconnect(page):
    page.context.set_offline(False)


def drafts_in(page):
    return page.evaluate(
        """Object.entries(localStorage).filter(([key]) => key.includes(":draft:"))
             .map(([, draft]) => JSON.parse(draft))"""
    )


def log_out(page):
    page.locator("#account summary").click()
    press(page, "Log out")


def paste(page, text, html="<table></table>"):
    """As a spreadsheet puts cells on the clipboard, with | for a tab."""
    page.evaluate(
        """([text, html]) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            clipboardData.setData("text/html", html);
            document.activeElement.dispatchEvent(
                new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        [text.replace("|", "\t").replace("\n", "\r\n") + "\r\n", html],
    )


def expect_cursor(page, heading, row):
    expect(cell(page, heading, row)).to_be_focused()


def toast(page):
    return page.locator(".toast")
