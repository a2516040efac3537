"""Copying, cutting, pasting, clearing and filling cells, as in a spreadsheet."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    cell,
    choose,
    go_offline,
    paste,
    press,
    reconnect,
    retype,
    saved,
    toast,
    type_keys,
)
from tests.helpers import nodes, rpns, set_first, texts
from worksheets.domain.document import Document
from worksheets.sheets import create_sheet, start_from_example
from worksheets.storage import load_document

FIRST_CAUSE = "Load above the design load"


def pasted(page, rows):
    expect(toast(page)).to_contain_text(f"Pasted as new rows: {rows}.")
    saved(page)


def clipboard(page):
    page.context.grant_permissions(["clipboard-read"])
    return page.evaluate("navigator.clipboard.readText()")


def selected(page):
    return page.locator("#rows td[data-selected]:not(.row)")


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("arrive", ["click", "focus"])
def test_a_copied_cause_replaces_another_even_offline(page, mower, arrive):
    go_offline(page)
    getattr(cell(page, "Failure cause", 1), arrive)()
    type_keys(page, "Control+c")
    getattr(cell(page, "Failure cause", 3), arrive)()
    type_keys(page, "Control+v")
    expect(cell(page, "Failure cause", 3)).to_have_text(FIRST_CAUSE)
    expect(toast(page)).to_contain_text("Pasted over the cells")
    reconnect(page)
    saved(page)
    assert (texts(mower, "cause")[2], len(rpns(mower))) == (FIRST_CAUSE, 6)


@pytest.mark.parametrize("way", ["arrows", "shift-click", "drag"])
def test_a_range_is_copied_as_a_spreadsheet_reads_it(page, way):
    start, end = cell(page, "Failure cause", 1), cell(page, "Detection R3", 2)
    start.click()
    if way == "arrows":
        type_keys(page, "Shift+ArrowDown", *["Shift+ArrowRight"] * 3)
    elif way == "shift-click":
        end.click(modifiers=["Shift"])
    else:
        page.mouse.down()
        page.mouse.move(*middle(end), steps=4)
        page.mouse.up()
    expect(selected(page)).to_have_count(7)  # the two rows share one severity
    type_keys(page, "Control+c")
    assert clipboard(page) == f"{FIRST_CAUSE}\t5\t7\t2\nA part was made wrongly\t3\t\t7\n"
    type_keys(page, "Escape")
    expect(selected(page)).to_have_count(0)


@pytest.mark.parametrize(
    ("key", "causes", "left"),
    [
        ("Delete", ["", "", ""], [None] * 3),
        ("Control+x", ["", "", ""], [None] * 3),
        ("Control+d", [FIRST_CAUSE] * 3, [70, 245, 50]),
    ],
)
def test_a_change_to_a_range_is_one_step_of_undo(page, mower, key, causes, left):
    before = load_document(mower)
    cell(page, "Failure cause", 1).focus()
    type_keys(page, "Shift+ArrowDown", "Shift+ArrowDown", "Shift+ArrowRight", key)
    saved(page)
    assert (texts(mower, "cause"), rpns(mower)[:3]) == (causes, left)
    type_keys(page, "Control+z")
    saved(page)
    assert load_document(mower) == before


def test_a_cut_range_is_pasted_into_rows_that_had_no_cause(page, mower):
    cell(page, "Failure effects", 3).focus()
    type_keys(page, *["Shift+ArrowRight"] * 4, "Control+x", "ArrowDown", "Control+v")
    saved(page)
    assert rpns(mower) == [70, 147, None, 70, None, None]
    assert texts(mower, "cause")[2:] == ["", "Poor lubrication"]


def test_one_cell_is_filled_from_above_and_one_copied_cell_fills_a_range(page, mower):
    cell(page, "Occurrence R1", 2).focus()
    type_keys(page, "Control+d", "Control+c", "ArrowDown", "Shift+ArrowDown", "Control+v")
    saved(page)
    assert [cause.occurrence for cause in nodes(mower, "cause")] == [5, 5, 5, 5]


def test_what_does_not_fit_is_named_and_the_rest_is_changed(page, mower):
    cell(page, "Failure effects", 1).focus()
    paste(page, "Stops|Rust|often|9\nStalls|Dirt|2|8")
    for words in (
        "Row 1, Occurrence R1, “often”: Enter a whole number from 1 to 10.",
        "Row 2, Failure effects, “Stalls”: This cell spans several rows",
        "Row 2, Severity R2, “8”: This cell spans several rows",
    ):
        expect(toast(page)).to_contain_text(words)
    saved(page)
    assert (texts(mower, "cause")[:2], rpns(mower)[:2]) == (["Rust", "Dirt"], [90, 126])


def test_ratings_past_the_last_row_or_column_are_named(page):
    cell(page, "Detection R3 after the measures", 6).focus()
    paste(page, "1|high|far\n2")
    for words in (
        "no rows for them: 1.",
        "“high”: The RPN is calculated",
        "“far”: There is no cell",
    ):
        expect(toast(page)).to_contain_text(words)


@pytest.mark.parametrize("row", [1, 6], ids=["over cells", "as new rows"])
@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ('"Dry" running|1\n"Big leak|2\nPipe 2"|3', ['"Dry" running', '"Big leak', 'Pipe 2"']),
        ('"Big leak\nPipe 2"\n"Dry"', ['"Big leak', 'Pipe 2"', '"Dry"']),
        ('"Two\nlines"\n"Say ""no"""\n-5 °C', ["Two\nlines", 'Say "no"', "-5 °C"]),
    ],
)
def test_pasted_quotation_marks_are_kept(page, mower, text, cells, row):
    cell(page, "Failure cause", row).focus()
    paste(page, text, "<table><tr><tr><tr></table>")
    expect(toast(page)).to_contain_text("Pasted over" if row == 1 else "Pasted as new rows: 3")
    saved(page)
    assert texts(mower, "cause")[-3:] == cells


def test_a_copied_text_is_no_formula_in_a_spreadsheet_and_comes_back_whole(visit, student, mower):
    set_first(mower, "cause", "text", "=1+1")
    page = visit(student, mower)
    cell(page, "Failure cause", 1).focus()
    type_keys(page, "Control+c", "ArrowDown", "Control+v")
    saved(page)
    assert (clipboard(page), texts(mower, "cause")[1]) == ("'=1+1", "=1+1")


def test_several_measures_are_one_cell(page, mower):
    cell(page, "Proposed measure", 1).focus()
    paste(page, '"• Grease\n• Seal"')
    type_keys(page, "Control+c")
    cell(page, "Proposed measure", 2).focus()
    type_keys(page, "Control+v")
    saved(page)
    assert texts(mower, "measure") == ["Grease", "Seal"] * 2


def test_a_paste_over_a_teammates_change_waits_for_a_choice(page, mower):
    go_offline(page)
    set_first(mower, "cause", "text", "Theirs")
    cell(page, "Failure cause", 1).focus()
    paste(page, "Mine\nMine too")
    reconnect(page)
    expect(page.locator("#notices q")).to_have_text(["Mine", "Mine too"])
    expect(cell(page, "Failure cause", 1)).to_have_text("Theirs")
    press(page, "Keep mine")
    saved(page)
    assert texts(mower, "cause")[:2] == ["Mine", "Mine too"]


def test_the_right_button_opens_the_menu_for_the_cell_or_its_range(page, mower):
    retype(page, "Failure cause", 1, "Escape", "Shift+ArrowDown")
    cell(page, "Failure cause", 2).click(button="right")
    press(page, "Cut", "menuitem")
    page.context.grant_permissions(["clipboard-read"])
    cell(page, "Proposed measure", 1).click(button="right")
    press(page, "Paste", "menuitem")
    expect(cell(page, "Proposed measure", 1)).to_have_text(FIRST_CAUSE)
    saved(page)
    assert (texts(mower, "cause")[:2], len(texts(mower, "measure"))) == (["", ""], 2)


def test_a_block_pasted_into_a_new_sheet_is_one_step(visit, student):
    sheet = create_sheet(document=Document(), owner=student)
    page = visit(student, sheet)
    cell(page, "Part", 1).focus()
    paste(page, 'Brake|Stop|Snaps|"No\nbraking"|Rust|3|9|4\n||||Wear|2||11\nChain|Drive')
    pasted(page, 3)
    expect(page.locator(".toast")).to_contain_text("Cell H2: “11” is not a rating")
    assert (rpns(sheet), texts(sheet, "effect")) == ([108, None, None], ["No\nbraking"])
    type_keys(page, "Control+z")
    expect(cell(page, "Part", 1)).to_have_text("")
    saved(page)
    assert rpns(sheet) == []


def test_pasted_causes_join_their_effect_unless_their_severity_differs(page, mower):
    effect, before = nodes(mower, "effect")[0], len(rpns(mower))
    cell(page, "Failure cause", 1).focus()
    paste(page, f"Rust|1|{effect.severity}|1\nDirt|1|2|1")
    press(page, "Paste as new rows instead")
    pasted(page, 2)
    first, second, *_others = nodes(mower, "effect")
    assert first.causes[0].text == effect.causes[0].text
    assert (first.causes[1].text, len(rpns(mower))) == ("Rust", before + 2)
    assert (second.text, second.severity, second.causes[0].text) == (effect.text, 2, "Dirt")


def test_pasted_ratings_fill_the_rows_that_are_there(page, mower):
    before = rpns(mower)
    cell(page, "Detection R3", 1).focus()
    paste(page, "1|999|Grease|2\nmany\n2")
    saved(page)
    expect(page.locator(".toast")).to_contain_text(
        "Row 2, Detection R3, “many”: Enter a whole number"
    )
    first, _second, third, *_others = nodes(mower, "cause")
    assert (first.detection, third.detection, first.rounds[0].occurrence) == (1, 2, 2)
    assert first.rounds[0].measures[0].text == "Grease"
    page.locator(".toast").get_by_role("button", name="Undo").click()
    saved(page)
    assert rpns(mower) == before


def test_copied_rows_paste_back_the_same(page, mower):
    before, causes = rpns(mower), texts(mower, "cause")
    choose(page, "Failure cause", 2, "Copy all rows")
    cell(page, "Part", 1).focus()
    type_keys(page, "Control+v")
    pasted(page, len(before))
    assert (rpns(mower), texts(mower, "cause")) == (before * 2, causes * 2)


def row_number(page, row):
    return page.locator("#rows td.row").nth(row - 1)


def test_a_row_copied_by_its_number_lands_in_the_same_columns(page, mower):
    row_number(page, 3).click()
    type_keys(page, "Control+c")
    row_number(page, 2).click()
    type_keys(page, "Control+v")
    expect(toast(page)).to_contain_text("Other rows share a changed cell: 1.")
    saved(page)
    assert (texts(mower, "cause")[1], rpns(mower)[:3]) == ("Poor lubrication", [50, 70, 70])


@pytest.mark.parametrize("view", ["", "?order=rpn", "?q=wrongly"])
def test_clearing_a_row_leaves_what_it_shares(visit, student, mower, view):
    page = visit(student, f"/sheets/{mower.pk}/{view}")
    cell(page, "Failure cause", 2).focus()
    type_keys(page, "Shift+Space", "Delete")
    saved(page)
    assert (texts(mower, "cause")[1], rpns(mower)[:2]) == ("", [70, None])


def test_selected_rows_are_deleted_from_the_menu(page, mower):
    row_number(page, 2).click()
    row_number(page, 3).click(modifiers=["Shift"])
    row_number(page, 3).click(button="right")
    press(page, "Delete the selected causes", "menuitem")
    saved(page)
    assert texts(mower, "cause") == [FIRST_CAUSE]


def test_a_second_round_adds_no_line_to_a_column_of_ratings(visit, student):
    kettle = start_from_example(key="kettle", language="en", owner=student)
    assert len(nodes(kettle, "cause")[0].rounds) == 2
    page = visit(student, kettle)
    cell(page, "Occurrence R1", 1).focus()
    paste(page, "1\n2\n3")
    type_keys(page, "Control+c")
    assert clipboard(page) == "1\n2\n3\n"
    saved(page)
    assert [cause.occurrence for cause in nodes(kettle, "cause")[:3]] == [1, 2, 3]
