import os

import pytest
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, CHROMIUM_NAMES, DESKTOP
from tests.helpers import program

expect.set_options(timeout=15_000)


@pytest.fixture(scope="module")
def chromium():
    path = program(*CHROMIUM_NAMES, package="Chromium or Chrome")
    # Playwright runs an event loop in this thread, which Django takes for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture
def new_page(chromium):
    """Opens a browser of its own. A script error or a policy violation fails the test."""
    contexts, errors = [], []

    def watch(page):
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda said: "Security Policy" in said.text and errors.append(said.text))
        page.on("response", lambda answer: answer.status == 500 and errors.append(answer.url))
        page.on("dialog", lambda dialog: dialog.accept())

    def open_page(base_url, **options):
        contexts.append(chromium.new_context(base_url=base_url, **{"viewport": DESKTOP, **options}))
        contexts[-1].on("page", watch)
        return contexts[-1].new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def log_in(live_server):
    def give_session(page, user):
        client, name = Client(), settings.SESSION_COOKIE_NAME
        client.force_login(user)
        cookie = {"name": name, "value": client.cookies[name].value, "url": live_server.url}
        page.context.add_cookies([cookie])

    return give_session


@pytest.fixture
def visit(live_server, log_in, new_page):
    def open_as(user, target="/", **options):
        page = new_page(live_server.url, **options)
        if user:
            log_in(page, user)
        page.goto(target if isinstance(target, str) else f"/sheets/{target.pk}/")
        return page

    return open_as


@pytest.fixture
def page(visit, student, mower):
    return visit(student, mower)
