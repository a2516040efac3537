import pytest
from playwright.sync_api import expect

from tests.browser.driving import cell, retype, rpn_cells, saved, serious_violations, type_keys
from tests.helpers import document_with, nodes, texts
from worksheets.sheets import create_sheet, start_from_example


def expect_rules(page, **rules):
    for rule, passed in rules.items():
        expect(page.locator(f"[data-rule={rule}]")).to_have_attribute(
            "data-passed", str(passed).lower()
        )


@pytest.fixture
def atm(student):
    return start_from_example(key="atm", language="sr", owner=student)


def test_a_critical_risk_becomes_acceptable_in_two_rounds_and_the_checklist_follows(visit, student):
    document = document_with({"text": "Wear", "occurrence": 9, "detection": 5}, severity=7)
    page = visit(student, create_sheet(document=document, owner=student))
    page.get_by_role("button", name="Checklist").click()
    expect_rules(page, high_risks=False, rerated=False, acceptable=False)
    page.get_by_role("link", name="RPN 315 needs a measure").first.click()
    type_keys(page, "Grease it", "Tab")
    expect(page.locator("#picker")).to_contain_text("before: 9")
    expect(page.locator("#picker")).to_contain_text("2 or lower")
    type_keys(page, "4", "Tab", "7", "Tab", "5")
    expect_rules(page, high_risks=True, rerated=True, acceptable=False)

    page.get_by_role("button", name="Round 2").click()
    type_keys(page, "Fit a sensor", "Tab", "3", "Tab", "7", "Tab", "3")
    expect(page.locator(".way-down")).to_have_text("315 → 140 → 63")
    expect(page.locator(".next-round")).to_have_count(0)
    expect_rules(page, acceptable=True, rationale=False)
    assert serious_violations(page) == []

    for measure in ("Grease it", "Fit a sensor"):
        page.get_by_role("link", name=f"why you chose “{measure}”").click()
        type_keys(page, "It is cheap", "Enter", "Escape")
    expect_rules(page, rationale=True)


def test_candidates_are_compared_by_ppa_in_the_panel(page, mower):
    rpn_cells(page).nth(1).click()
    panel = page.locator("#drawer")
    expect(panel).to_contain_text("Detection R3: 4 or lower")
    panel.get_by_role("textbox", name="Measure", exact=True).click()
    type_keys(page, "Inspect", "Tab", "5", "Tab")
    page.locator("#picker").get_by_text("Free").click()
    expect(panel.get_by_label("PPA")).to_have_text("7350")
    panel.get_by_role("button", name="New measure").click()
    type_keys(page, "New supplier", "Tab", "9", "Tab", "6")
    panel.get_by_role("checkbox").first.uncheck()
    expect(cell(page, "Proposed measure", 2)).to_have_text("New supplier")
    page.get_by_role("link", name="Measures").click()
    expect(page.locator("#ranking tbody th")).to_have_text(["New supplier", "Inspect"])


def test_a_ranked_view_is_flat_and_stands_still_while_one_types(visit, student, atm):
    order = texts(atm, "cause")
    page = visit(student, f"/sheets/{atm.pk}/?order=rpn&priority=on")
    expect(rpn_cells(page).locator("b")).to_have_text(
        ["240", "210", "200", "160", "84", "72", "60"]
    )
    expect(page.locator("#rows .at-part")).to_have_count(7)
    expect(page.locator("#rows .at-priority").first).to_have_text("Medium")
    retype(page, "Severity R2", 2, "1", "Tab")
    expect(rpn_cells(page).locator("b")).to_have_text(["30", "210", "25", "20", "84", "72", "60"])
    expect(cell(page, "Severity R2", 1)).to_have_text("1")
    page.get_by_role("button", name="Sort and filter again").click()
    expect(rpn_cells(page).first).to_contain_text("210")
    saved(page)
    assert texts(atm, "cause") == order


def test_search_finds_cyrillic_by_plain_latin(visit, student, atm):
    page = visit(student, atm)
    page.get_by_role("button", name="Find and sort").click()
    type_keys(page, "NOVCANICE")
    expect(rpn_cells(page).locator("b")).to_have_text(["84", "72"])
    page.get_by_role("button", name="Show the whole sheet").click()
    page.get_by_label("Risk band").select_option("critical")
    expect(rpn_cells(page).locator("b")).to_have_text(["200", "240", "210"])


def test_a_bar_and_a_cell_lead_to_their_rows(visit, student, atm):
    page = visit(student, f"/sheets/{atm.pk}/overview/")
    page.locator(".pareto a").first.click()
    expect(cell(page, "Failure cause", 2)).to_be_focused()
    page.go_back()
    page.get_by_role("link", name="Occurrence R1 2, Severity R2 6").first.click()
    expect(page.locator("#rows .at-cause")).to_have_text([nodes(atm, "cause")[3].text])
