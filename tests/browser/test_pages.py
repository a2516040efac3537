import pytest
from playwright.sync_api import expect

from scales.library import create_set
from scales.scale_set import built_in
from tests.browser.driving import (
    PHONE,
    cell,
    new_tab,
    open_url,
    overflows,
    retype,
    serious_violations,
    type_keys,
)
from tests.fmea_site.test_routes import World
from tests.helpers import logged_in, set_first
from worksheets.collaboration.sharing import make_link
from worksheets.domain.document import Document
from worksheets.sheets import create_sheet, start_from_example


@pytest.mark.parametrize(
    "options",
    [{}, {"color_scheme": "dark", "locale": "sr-Latn"}, PHONE | {"locale": "sr"}],
    ids=str,
)
def test_pages_are_accessible_and_fit_the_screen(visit, log_in, student, options):
    kettle = start_from_example(key="kettle", language="sr", owner=student)
    set_first(kettle, "cause", "text", "Каменац у каналу")
    make_link(sheet=kettle, role="editor")
    own = create_set(scales=built_in("classroom"), owner=student)
    sheet = f"/sheets/{kettle.pk}/"
    page = visit(None, **options)
    public = ["/accounts/login/", "/accounts/signup/", "/nowhere/"]
    private = ["/", sheet, f"{sheet}scales/", "/scales/", f"/scales/{own.pk}/edit/", "/accounts/"]
    private += ["/accounts/delete/"]
    private += [
        f"{sheet}{view}/"
        for view in ("overview", "measures", "guide", "history", "versions/1", "members")
    ]
    for url in public + private:
        if url == "/":
            log_in(page, student)
        open_url(page, url, 404 if url == "/nowhere/" else 200)
        assert serious_violations(page) == [], url
        assert overflows(page) is False, url


def test_the_panel_the_picker_and_a_problem_are_accessible(page):
    retype(page, "Occurrence R1", 1, "x", "Control+Comma")
    cell(page, "Severity R2", 1).focus()
    expect(page.locator("#picker")).to_be_visible()
    assert serious_violations(page) == []


def test_a_five_point_set_is_made_and_applied(visit, student):
    sheet = create_sheet(document=Document(), owner=student)
    page = visit(student, "/scales/classroom/")
    page.get_by_role("button", name="Copy and edit").click()
    page.get_by_label("Top rating").select_option("5")
    expect(page.get_by_label("Action threshold")).to_have_value("13")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("25–125 Critical")).to_be_visible()
    page.goto(f"/sheets/{sheet.pk}/scales/")
    page.get_by_role("combobox").select_option(label="Classroom (copy) (1–5)")
    page.get_by_role("button", name="Apply").click()
    cell(page, "Occurrence R1", 1).click()
    type_keys(page, "1", "Tab", "5", "Tab", "5")
    expect(page.locator("#rows .at-rpn")).to_have_text("25 Critical")


def test_the_api_reference_works_with_nothing_from_another_host(visit, student, mower, live_server):
    page, requested = visit(student), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto("/api/v1/docs/")
    page.locator("#operations-sheets-list_sheets").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Lawn mower drive")
    assert any("/api/v1/schema/" in url for url in requested)
    assert all(url.startswith(live_server.url) for url in requested)


def test_no_page_violates_the_content_security_policy(live_server, visit, log_in, student):
    """The `new_page` fixture fails on a violation or a script error."""
    addresses = {}
    for user, url in World(student).addresses():
        answer = logged_in(user).get(url)
        if answer.status_code == 200 and answer.getvalue().lower().startswith(b"<!doctype html"):
            assert "default-src 'self'" in answer["Content-Security-Policy"], url
            addresses.setdefault((url, answer.templates[0].name), user)
    assert len(addresses) > 45
    page = visit(None)
    for (url, _template), user in addresses.items():
        log_in(page, user)
        with new_tab(page) as tab:
            open_url(tab, url)
