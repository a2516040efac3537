"""The keys and clicks that a student brings from Excel."""

import pytest
from playwright.sync_api import expect

from reliability.examples import examples
from reliability.storage import create_diagram
from tests.browser.driving import (
    cell,
    choose,
    expect_cursor,
    go_offline,
    press,
    retype,
    rpn_cells,
    saved,
    serious_violations,
    toast,
    type_keys,
)
from tests.helpers import nodes, rpns, set_first, texts
from worksheets.storage import load_document

ALT, CTRL, SHIFT = 1, 2, 8
FIRST_CAUSE = "Load above the design load"


def press_on_layout(page, key, code, modifiers=CTRL, text=""):
    """A key as another keyboard layout reports it. Playwright knows only the American one."""
    session = page.context.new_cdp_session(page)
    number = {"Period": 190, "Comma": 188}.get(code) or ord(code[-1])
    event = {"key": key, "code": code, "modifiers": modifiers, "windowsVirtualKeyCode": number}
    session.send("Input.dispatchKeyEvent", event | {"type": "keyDown", "text": text})
    session.send("Input.dispatchKeyEvent", event | {"type": "keyUp"})


def test_tab_stops_at_all_three_ratings_under_a_shared_effect(page, mower):
    retype(page, "Failure cause", 2, "Rust", "Tab", "4", "Tab", "7", "Tab", "8", "Tab")
    expect_cursor(page, "Proposed measure", 2)
    saved(page)
    assert (rpns(mower)[:2], texts(mower, "measure")) == ([70, 224], [])
    expect(toast(page)).to_have_count(0)
    type_keys(page, *["Shift+Tab"] * 4)
    expect_cursor(page, "Failure cause", 2)
    type_keys(page, "Shift+Tab")
    expect_cursor(page, "Detection R3 after the measures", 1)


@pytest.mark.parametrize(("row", "split"), [(1, [160, 147]), (2, [70, 160])])
def test_another_severity_names_its_rows_and_can_get_its_own_effect(page, mower, row, split):
    retype(page, "Occurrence R1", row, "4", "Tab", "5", "Tab", "8", "Tab")
    expect(toast(page)).to_contain_text(
        "Rows 1–2 share one effect, so Severity R2 went from 7 to 5"
    )
    press(page, "Give this cause its own effect")
    saved(page)
    assert rpns(mower)[:2] == split
    assert texts(mower, "effect")[0] == texts(mower, "effect")[1]


def test_a_rating_is_replaced_whole_however_one_got_there(page, mower):
    retype(page, "Failure cause", 1, "Tab")
    for typed, rpn in (("3", "42 Low"), ("4", "56 Medium")):
        cell(page, "Occurrence R1", 1).click()
        type_keys(page, typed)
        expect(rpn_cells(page).first).to_have_text(rpn)


def test_a_cell_is_selected_or_edited(page, mower):
    cell(page, "Failure cause", 1).focus()
    type_keys(
        page, "ArrowDown", "Replaced", "Enter", "F2", " added", "Control+Home", "Very ", "Tab"
    )
    type_keys(page, "ArrowLeft", "Oops", "Escape", "ArrowUp", "ArrowUp", "Delete", "ArrowLeft")
    expect_cursor(page, "Failure effects", 1)
    cell(page, "Part", 1).click(position={"x": 8, "y": 14})
    type_keys(page, "A ")
    saved(page)
    assert texts(mower, "cause") == ["", "Replaced", "Very Poor lubrication added"]
    assert texts(mower, "part") == ["A Mower drive"]


def test_home_and_end(page):
    cell(page, "Failure cause", 4).focus()
    for key, heading, row in (
        ("End", "Detection R3 after the measures", 4),
        ("Home", "Part", 1),
        ("ArrowRight", "Function", 4),
        ("Control+End", "Detection R3 after the measures", 6),
        ("Control+Home", "Part", 1),
        ("ArrowRight", "Function", 1),
    ):
        type_keys(page, key)
        expect_cursor(page, heading, row)


@pytest.mark.parametrize(
    ("undo", "redo"),
    [
        (("ж", "KeyZ"), ("з", "KeyY")),
        (("ѕ", "KeyZ"), ("Ѕ", "KeyZ", CTRL | SHIFT)),
        (("з", "KeyY"), ("З", "KeyY", CTRL | SHIFT)),
        (("z", "KeyY"), ("y", "KeyZ")),
    ],
)
def test_undo_and_redo_on_serbian_layouts(page, mower, undo, redo):
    retype(page, "Part", 1, "Погон", "Tab")
    for key, part in ((undo, "Mower drive"), (redo, "Погон")):
        press_on_layout(page, *key)
        expect(cell(page, "Part", 1)).to_have_text(part)
        saved(page)
        assert texts(mower, "part") == [part]


def test_a_diagram_undoes_on_a_cyrillic_layout(visit, student):
    page = visit(
        student, create_diagram(diagram=examples()["five"], owner=student).get_absolute_url()
    )
    value = page.get_by_label("Value: R1")
    before = value.input_value()
    value.fill("0.123")
    value.blur()
    saved(page)
    press_on_layout(page, "ж", "KeyZ")
    expect(value).to_have_value(before)


def test_the_other_shortcuts_work_in_cyrillic_and_leave_alt_gr_alone(page, mower):
    cell(page, "Failure cause", 2).focus()
    press_on_layout(page, "д", "KeyD")
    expect(cell(page, "Failure cause", 2)).to_have_text(FIRST_CAUSE)
    cancelled = "code => !document.activeElement.dispatchEvent(new KeyboardEvent('keydown', \
        {key: '[', code, ctrlKey: true, altKey: true, bubbles: true, cancelable: true}))"
    for code in ("KeyF", "KeyD", "KeyH", "KeyY", "KeyZ", "Comma", "Period"):
        assert page.evaluate(cancelled, code) is False, code
    press_on_layout(page, "ф", "KeyF")
    expect(page.get_by_role("searchbox")).to_be_focused()


def test_the_browsers_own_undo_changes_no_cell_on_screen_only(page, mower):
    retype(page, "Part", 1, "Typed", "Tab")
    saved(page)
    page.evaluate("document.execCommand('undo')")
    saved(page)
    assert cell(page, "Part", 1).inner_text() == texts(mower, "part")[0]


def test_find_and_replace_in_either_script(visit, student, mower):
    set_first(mower, "cause", "text", "Лежај и lezaj, не лежајеви?")
    set_first(mower, "effect", "system_text", "Ležaj")
    page = visit(student, mower)
    before = load_document(mower)
    type_keys(page, "Control+f", "lezaj")
    expect(rpn_cells(page)).to_have_count(2)
    type_keys(page, "Tab", "$&", "Enter")
    expect(toast(page)).to_contain_text("Cells changed: 2.")
    assert serious_violations(page) == []
    saved(page)
    assert texts(mower, "cause")[0] == "$& и $&, не $&еви?"
    assert nodes(mower, "effect")[0].system_text == "$&"
    type_keys(page, "Control+z", "Escape")
    expect(rpn_cells(page)).to_have_count(6)
    saved(page)
    assert load_document(mower) == before


def test_a_click_on_the_rpn_heading_sorts_the_view_and_rows_keep_their_numbers(page, mower):
    numbers = page.locator("#rows td.row")
    for order in ("213456", "123456"):
        press(page, "RPN")
        expect(numbers).to_have_text(list(order))
    assert mower.changes.count() == 0


def test_a_resized_column_keeps_its_width(page):
    heading = page.locator("th", has_text="Failure cause")
    before = heading.bounding_box()
    page.mouse.move(before["x"] + before["width"] - 3, before["y"] + 9)
    page.mouse.down()
    page.mouse.move(before["x"] + before["width"] + 97, before["y"] + 9)
    page.mouse.up()
    page.reload()
    assert heading.bounding_box()["width"] == pytest.approx(before["width"] + 100, abs=1)
    heading.get_by_role("separator").dblclick()
    assert heading.bounding_box()["width"] == pytest.approx(before["width"], abs=1)


def test_completion_changes_nothing_unless_it_is_accepted(page, mower):
    options = page.get_by_role("option")
    retype(page, "Failure cause", 4, "Poor")
    expect(options).to_have_text(["Poor lubrication"])
    assert serious_violations(page) == []
    type_keys(page, "Enter", "Поор л", "ArrowDown", "Enter", "lo")
    options.click()
    expect(options).to_have_count(0)
    saved(page)
    assert texts(mower, "cause")[3:] == ["Poor", "Poor lubrication", FIRST_CAUSE]


def test_a_branch_moves_to_another_parent_from_the_menu(page, mower):
    choose(page, "Failure cause", 2, "Move under…")
    assert serious_violations(page) == []
    press(page, "The mower does its main job poorly")
    expect_cursor(page, "Failure cause", 3)
    saved(page)
    assert rpns(mower)[:3] == [70, 70, 105]
    type_keys(page, "Control+z")
    expect(rpn_cells(page).nth(1)).to_have_text("147 High")


def test_a_branch_is_dragged_to_another_parent(page, mower):
    cell(page, "Failure mode", 1).hover()
    page.get_by_role("button", name="Drag to move").hover()
    page.mouse.down()
    cell(page, "Failure mode", 5).hover(position={"x": 9, "y": 4})
    expect(page.locator("[data-drop]")).to_have_text("A gear breaks")
    page.mouse.up()
    saved(page)
    moved = nodes(mower, "function")[1].modes
    assert [mode.text for mode in moved[1:3]] == ["The shaft snaps", "A gear breaks"]
    assert rpns(mower) == [70, None, 70, 147, None, None]


def test_two_texts_of_a_row_are_swapped(page, mower):
    choose(page, "Failure mode", 3, "Swap the text with…")
    press(page, "Failure cause Poor lubrication")
    saved(page)
    assert (texts(mower, "mode")[1], texts(mower, "cause")[2]) == (
        "Poor lubrication",
        "The bearing slips",
    )


def test_a_severity_typed_twice_gives_the_others_their_first_one_back(page, mower):
    retype(page, "Occurrence R1", 2, "Tab", "4", "Tab", "Shift+Tab", "3", "Tab")
    press(page, "Give this cause its own effect")
    saved(page)
    assert rpns(mower)[:2] == [70, 63]
    go_offline(page)
    type_keys(page, "Control+z")
    expect(page.locator("#rows tr:not(.spare) .at-effect")).to_have_count(5)
    expect(cell(page, "Failure cause", 2)).to_have_text("A part was made wrongly")


def test_a_cause_that_moves_to_another_effect_says_its_new_severity(page):
    retype(page, "Failure cause", 2, "Alt+ArrowDown")
    expect(toast(page)).to_contain_text("its Severity R2 is 5 instead of 7")


def test_undo_takes_back_a_refused_rating_and_not_the_edit_before_it(page, mower):
    retype(page, "Occurrence R1", 1, "9", "Enter", "55", "Tab", "Control+z")
    saved(page)
    expect(cell(page, "Occurrence R1", 2)).to_have_text("3")
    assert rpns(mower)[:2] == [126, 147]
