import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    PHONE,
    cell,
    choose,
    expect_status,
    go_offline,
    overflows,
    reconnect,
    retype,
    rpn_cells,
    saved,
    serious_violations,
    toast,
    type_keys,
    wait_until,
)
from tests.helpers import nodes, rpns, set_first, texts
from worksheets.domain.document import Document
from worksheets.sheets import create_sheet, start_from_example
from worksheets.storage import load_document


def test_typing_in_any_cell_creates_its_missing_ancestors(visit, student):
    sheet = create_sheet(document=Document(), owner=student)
    page = visit(student, sheet)
    cell(page, "Proposed measure", 1).click()
    type_keys(page, "Grease", "Tab", "2", "Tab", "3", "Tab", "4")
    expect(page.locator("#rows .at-new-rpn")).to_have_text("24 Low")
    assert (texts(sheet, "part"), texts(sheet, "measure")) == ([""], ["Grease"])
    retype(page, "Proposed measure", 1, "Backspace")
    saved(page)
    assert texts(sheet, "measure") == [""]


def test_a_bad_rating_stays_in_its_cell_and_the_stored_one_is_untouched(page, mower):
    for typed in ("0", "11", "7.5", "abc"):
        retype(page, "Occurrence R1", 1)
        page.keyboard.insert_text(typed)
        type_keys(page, "Tab")
        expect(cell(page, "Occurrence R1", 1)).to_have_text(typed)
        expect(page.locator(".problem")).to_have_text("Enter a whole number from 1 to 10.")
    page.reload()
    expect(cell(page, "Occurrence R1", 1)).to_have_text("abc")
    expect_status(page, "problem")
    assert mower.changes.count() == 0
    retype(page, "Occurrence R1", 1, " 7,0 ", "Tab")
    saved(page)
    expect(cell(page, "Occurrence R1", 1)).to_have_text("7")
    assert rpns(mower)[0] == 98


def test_the_one_of_ten_is_never_stored(page, mower):
    retype(page, "Occurrence R1", 1, "1")
    page.wait_for_timeout(1200)
    type_keys(page, "0")
    expect(rpn_cells(page).first).to_have_text("140 High")
    assert [change.new for change in mower.changes.all()] == [10]


def test_a_rating_can_be_picked_by_its_words(page):
    cell(page, "Detection R3", 1).click()
    expect(page.locator("#picker")).to_contain_text("A higher number is worse")
    page.locator("#picker").get_by_text("Almost impossible").click()
    expect(rpn_cells(page).first).to_have_text("350 Critical")


def test_escape_takes_back_even_what_was_saved_meanwhile(page, mower):
    retype(page, "Failure cause", 1, "Oops")
    saved(page)
    type_keys(page, "Escape")
    page.get_by_role("textbox", name="New part").click()
    type_keys(page, "Oops", "Escape")
    saved(page)
    assert texts(mower, "cause")[0] == "Load above the design load"
    assert texts(mower, "part") == ["Mower drive"]


def test_lines_break_and_arrows_leave_a_cell_only_at_its_edge(page, mower):
    retype(page, "Failure cause", 2, "one", "Shift+Enter", "two", "ArrowUp")
    expect(cell(page, "Failure cause", 2)).to_be_focused()
    type_keys(page, "ArrowUp")
    expect(cell(page, "Failure cause", 1)).to_be_focused()
    type_keys(page, "F2", "ArrowLeft")
    expect(cell(page, "Failure cause", 1)).to_be_focused()
    type_keys(page, "ArrowRight", "ArrowRight")
    expect(cell(page, "Occurrence R1", 1)).to_be_focused()
    saved(page)
    assert texts(mower, "cause")[1] == "one\ntwo"


def test_adding_moving_and_duplicating(page, mower):
    cell(page, "Failure cause", 1).click()
    type_keys(page, "Control+Enter", "Rust", "Alt+ArrowUp", "!")
    choose(page, "Failure mode", 4, "Duplicate")
    expect(cell(page, "Failure mode", 5)).to_be_focused()
    cell(page, "Part", 1).hover()
    page.get_by_role("button", name="New function").click()
    type_keys(page, "Keep quiet")
    saved(page)
    assert texts(mower, "cause")[:2] == ["Rust!", "Load above the design load"]
    assert texts(mower, "function")[2] == "Keep quiet"
    expect(rpn_cells(page)).to_have_text(
        ["", "70 Medium", "147 High", "70 Medium", "70 Medium", *[""] * 4]
    )


def test_delete_offers_undo(page, mower):
    before = load_document(mower)
    choose(page, "Function", 1, "Delete the function")
    saved(page)
    assert rpns(mower) == [None] * 3
    expect(cell(page, "Function", 1)).to_be_focused()
    page.get_by_role("button", name="Undo", exact=True).click()
    saved(page)
    assert load_document(mower) == before
    expect(rpn_cells(page).nth(1)).to_have_text("147 High")


def test_the_panel_holds_the_system_effect_controls_and_unchosen_measures(page, mower):
    retype(page, "Proposed measure", 1, "Shear pin", "Control+Comma")
    panel = page.locator("#drawer")
    panel.get_by_role("textbox", name="Effect on the system").fill("The lawn stays uncut")
    panel.get_by_role("textbox", name="Control").fill("Load test")
    panel.get_by_role("combobox").select_option("prevention")
    panel.get_by_role("checkbox").uncheck()
    saved(page)
    expect(page.locator("#rows .at-effect").first).to_contain_text(
        "On the system: The lawn stays uncut"
    )
    expect(cell(page, "Proposed measure", 1)).to_have_text("")
    [control], [measure] = nodes(mower, "control"), nodes(mower, "measure")
    assert control.text == "Load test"
    assert control.kind == "prevention"
    assert measure.text == "Shear pin"
    assert measure.chosen is False


def test_title_and_essays_save_and_a_download_waits_for_them(page, mower):
    page.get_by_role("textbox", name="Explanation").fill("First.\n\nSecond.")
    page.get_by_role("textbox", name="Title of the sheet").fill("<b>Mine</b>")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download Excel").click()
    assert download.value.suggested_filename == "FMEA b Mine b.xlsx"
    assert load_document(mower).explanation == "First.\n\nSecond."


@pytest.mark.parametrize("locale", ["en", "sr"])
def test_all_columns_fit_a_laptop(visit, student, mower, locale):
    page = visit(student, mower, locale=locale)
    expect(rpn_cells(page)).to_have_count(6)
    cramped = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"
    assert page.locator(".scroller, .sheet th, .sheet td").evaluate_all(cramped) == []


def test_on_a_phone_each_row_is_a_card_that_can_be_edited(visit, student, mower):
    page = visit(student, mower, **PHONE)
    cell(page, "Severity R2", 2).tap()
    page.get_by_role("button", name="10: Hazard").tap()
    expect(rpn_cells(page).nth(1)).to_have_text("210 Critical")
    expect(cell(page, "Severity R2", 1)).to_have_text("10")
    assert not overflows(page)
    assert serious_violations(page) == []


def test_typing_goes_on_after_undoing_the_first_word_of_a_sheet(visit, student):
    sheet = create_sheet(document=Document(), owner=student)
    page = visit(student, sheet)
    retype(page, "Part", 1, "Pmup")
    saved(page)
    type_keys(page, "Control+z", "Pump", "Tab", "Move water", "Tab")
    saved(page)
    assert (texts(sheet, "part"), texts(sheet, "function")) == (["Pump"], ["Move water"])


def test_undoing_a_duplicate_or_a_deletion_shows_at_once_even_offline(page):
    go_offline(page)
    for item, rows in (("Duplicate", 9), ("Delete the function", 3)):
        choose(page, "Function", 1, item)
        expect(rpn_cells(page)).to_have_count(rows)
        page.get_by_role("button", name="Undo my last change").click()
        expect(rpn_cells(page)).to_have_count(6)
    reconnect(page)
    saved(page)
    expect(rpn_cells(page)).to_have_count(6)


def test_escape_spares_the_explanation_and_can_be_undone_in_a_cell(page, mower):
    page.locator("#explanation").click()
    type_keys(page, "Long thoughts", "Escape")
    retype(page, "Part", 1, "Second thoughts", "Escape", "Control+z")
    saved(page)
    assert load_document(mower).explanation == "Long thoughts"
    assert texts(mower, "part") == ["Second thoughts"]


def test_a_bad_rating_typed_slowly_leaves_the_stored_one(page, mower):
    retype(page, "Occurrence R1", 1, "2")
    expect(rpn_cells(page).first).to_have_text("28 Low")
    type_keys(page, ".5", "Tab")
    expect(rpn_cells(page).first).to_have_text("70 Medium")
    expect(cell(page, "Occurrence R1", 1)).to_have_text("2.5")


def test_rating_down_a_column_stops_at_the_last_row(page, mower):
    retype(page, "Detection R3", 5, "4", "Enter", "5", "Enter")
    expect(cell(page, "Detection R3", 6)).to_be_focused()


def test_pasted_lines_keep_their_breaks_but_not_a_last_one(page, mower):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('<b>one\\r\\n\\r\\ntwo\\r\\n')")
    retype(page, "Part", 1, "Control+v", "Tab")
    saved(page)
    assert texts(mower, "part") == ["<b>one\n\ntwo"]


BROKEN_WORDS = """(fields) => fields.flatMap(({ firstChild: node }) =>
    [...(node?.data ?? "").matchAll(/\\p{L}+/gu)].filter((word) => {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        const edge = document.getElementById("drawer").getBoundingClientRect().left;
        return range.getClientRects().length > 1 || range.getBoundingClientRect().right > edge;
    }).map(String))"""


@pytest.mark.parametrize("language", ["en", "sr"])
def test_beside_the_checklist_no_word_is_broken_or_cut(visit, student, language):
    sheet = start_from_example(key="kettle", language=language, owner=student)
    set_first(sheet, "part", "text", "Електромотор")
    page = visit(student, sheet, locale=language)
    page.locator("#checklist-toggle").click()
    fields = page.locator("#rows td:is(.text, .measures) .field")
    assert fields.count() > 30
    assert fields.evaluate_all(BROKEN_WORDS) == []


def test_on_a_phone_nothing_covers_the_row_and_nothing_is_left_out(visit, student, mower):
    page = visit(student, mower, **PHONE, locale="sr")
    expect(page.locator("header nav").get_by_role("link", name="Водич")).to_be_in_viewport()
    card = page.locator("#rows tr").nth(1)
    expect(card.locator("td.row")).to_have_text("2")
    card.locator(".at-severity").tap()
    picker = page.locator("#picker")
    wait_until(page, lambda: 0 < bottom_of(card) <= picker.bounding_box()["y"])
    assert card.bounding_box()["y"] >= 0
    assert bottom_of(page.locator("#status")) < page.locator("#rows").bounding_box()["y"]
    page.goto(f"/sheets/{mower.pk}/overview/")
    bars = [bar.bounding_box() for bar in page.locator(".pareto a:visible").all()]
    assert len(bars) == 3 and all(bar["x"] + bar["width"] < 390 for bar in bars)


def bottom_of(locator):
    box = locator.bounding_box()
    return box["y"] + box["height"]


def test_a_message_with_undo_goes_when_something_else_is_changed(page):
    cell(page, "Failure cause", 1).focus()
    type_keys(page, "Shift+ArrowDown", "Delete")
    undo = toast(page).get_by_role("button", name="Undo")
    expect(undo).to_be_visible()
    retype(page, "Part", 1, "Later", "Tab")
    expect(toast(page)).to_have_count(0)
