"""Two people on one sheet."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    cell,
    choose,
    go_offline,
    reconnect,
    retype,
    rpn_cells,
    saved,
    serious_violations,
    type_keys,
)
from tests.helpers import document_with, edit, nodes, rpns, set_first, texts
from tests.worksheets.edits.random_edits import random_edits
from worksheets.collaboration.sharing import remove_member
from worksheets.domain.rows import rows_of
from worksheets.domain.steps import Add
from worksheets.sheets import create_sheet
from worksheets.storage import load_document


@pytest.fixture
def other(visit, editor, mower):
    return visit(editor, mower)


def test_a_cell_that_is_all_selected_stays_so_when_a_teammate_changes_it(page, mower):
    retype(page, "Part", 1, "F2", "Control+a")
    set_first(mower, "part", "text", "Theirs")
    expect(cell(page, "Part", 1)).to_have_text("Theirs")
    type_keys(page, "Mine", "Tab")
    saved(page)
    assert texts(mower, "part") == ["Mine"]


def expect_causes(page, causes):
    expect(page.locator("#rows tr:not(.spare) .at-cause .field")).to_have_text(causes)


def test_different_cells_at_once_and_each_sees_where_the_other_is(page, other, mower):
    retype(page, "Failure cause", 2, "Half a tho")
    cell(other, "Failure cause", 1).click()
    type_keys(other, "Control+Enter", "Rust", "Tab", "9", "Tab", "Tab", "9")
    expect(rpn_cells(page).nth(1)).to_have_text("567 Critical")
    expect(cell(page, "Detection R3", 2)).to_have_attribute("data-who", "Student Two")
    type_keys(page, "ught")
    expect(cell(other, "Failure cause", 3)).to_have_text("Half a thought")
    expect(other.locator("#people")).to_contain_text("Student One")
    assert texts(mower, "cause")[1:3] == ["Rust", "Half a thought"]


def test_two_people_who_fill_one_empty_row_make_one_row(page, other, mower):
    go_offline(other)
    retype(other, "Failure cause", 4, "Bent lever", "Tab")
    retype(page, "Failure effects", 4, "It cannot stop", "Tab")
    saved(page)
    reconnect(other)
    expect(cell(page, "Failure cause", 4)).to_have_text("Bent lever")
    expect(cell(other, "Failure effects", 4)).to_have_text("It cannot stop")
    assert len(rpns(mower)) == 6


@pytest.mark.parametrize(
    ("choice", "result"),
    [("Keep mine", "Mine"), ("Take theirs", "Theirs"), ("Keep both", "Theirs\nMine")],
)
def test_in_the_same_cell_the_later_one_sees_both_and_chooses(page, other, mower, choice, result):
    go_offline(page)
    retype(page, "Part", 1, "Mine", "Tab")
    retype(other, "Part", 1, "Theirs", "Tab")
    saved(other)
    reconnect(page)
    expect(page.locator(".problem")).to_contain_text("Theirs")
    expect(cell(page, "Part", 1)).to_have_text("Mine")
    page.get_by_role("button", name=choice).click()
    saved(page)
    expect(cell(page, "Part", 1)).to_have_text(result)
    assert texts(mower, "part") == [result]


def test_different_paragraphs_of_the_explanation_merge(visit, student, editor, mower):
    set_first(mower, "sheet", "explanation", "One.\nTwo.")
    pages = [visit(user, mower) for user in (student, editor)]
    for page, (key, text) in zip(
        pages, (("Control+Home", "Zero. "), ("Control+End", " Three.")), strict=True
    ):
        go_offline(page)
        page.locator("#explanation").click()
        type_keys(page, key, text, "Tab")
    for page in pages:
        reconnect(page)
    for page in pages:
        expect(page.locator("#explanation")).to_have_value("Zero. One.\nTwo. Three.")
        saved(page)


def test_typing_into_a_row_that_was_just_deleted_keeps_the_text_and_brings_it_back(
    page, other, mower
):
    cell(page, "Proposed measure", 3).click()
    choose(other, "Function", 1, "Delete the function")
    expect(rpn_cells(page)).to_have_count(4)
    type_keys(page, "Grease it", "Tab")
    expect(page.locator("#notices")).to_contain_text("Grease it")
    page.reload()
    page.get_by_role("button", name="Bring the row back").click()
    expect(cell(other, "Proposed measure", 3)).to_have_text("Grease it")
    assert rpns(mower)[:3] == [70, 147, 70]


@pytest.mark.parametrize("seed", [1, 2])
def test_a_stale_tab_catches_up_with_any_edits(page, mower, editor, seed):
    for batch in range(3):
        go_offline(page)
        list(random_edits(mower, seed * 10 + batch, 25, by=editor))
        reconnect(page)
        rows = rows_of(load_document(mower))
        expect_causes(page, [row.cause.text for row in rows] or [""])
        expect(rpn_cells(page).locator("b")).to_have_text(
            [str(row.risk.rpn) for row in rows if row.risk.rpn]
        )


def test_rows_that_arrive_above_do_not_move_what_i_am_typing(visit, student):
    sheet = create_sheet(
        document=document_with(*({"text": f"Cause {n}"} for n in range(60))), owner=student
    )
    page = visit(student, sheet)
    retype(page, "Failure cause", 40, "Mine")
    saved(page)
    top = page.locator(":focus").bounding_box()["y"]
    edit(
        sheet,
        *(
            Add(level="cause", id=uuid4(), parent=nodes(sheet, "effect")[0].id, after="first")
            for _ in range(5)
        ),
    )
    expect(rpn_cells(page)).to_have_count(65)
    assert page.locator(":focus").bounding_box()["y"] == pytest.approx(top, abs=1)
    type_keys(page, " still")
    expect(cell(page, "Failure cause", 45)).to_have_text("Mine still")


def test_undo_and_redo_by_the_usual_keys_but_never_over_anothers_edit(page, mower, editor):
    page.get_by_role("textbox", name="New part").click()
    type_keys(page, "Blade", "Tab", "Cut", "Control+z", "Control+z")
    saved(page)
    assert texts(mower, "part") == ["Mower drive"]
    type_keys(page, "Control+y", "Control+Shift+z")
    expect(cell(page, "Function", 7)).to_have_text("Cut")
    retype(page, "Occurrence R1", 1, "9", "Tab")
    saved(page)
    set_first(mower, "cause", "occurrence", 2, editor)
    type_keys(page, "Control+z")
    expect(page.locator("#toasts")).to_contain_text("cannot be undone")
    expect(cell(page, "Occurrence R1", 1)).to_have_text("2")
    choose(page, "Occurrence R1", 1, "History of the cell")
    expect(page.locator("#drawer .item:visible b")).to_have_text(["Student Two", "Student One"])


def test_someone_removed_loses_the_open_sheet_but_not_their_text(other, mower, editor):
    go_offline(other)
    retype(other, "Part", 1, "My last words", "Tab")
    remove_member(sheet=mower, user=editor, by=mower.owner)
    reconnect(other)
    expect(other.get_by_text("no longer shared with you")).to_be_visible()
    expect(other.locator("#rows")).to_be_hidden()
    expect(other.locator("#notices")).to_contain_text("My last words")
    assert texts(mower, "part") == ["Mower drive"]


def test_a_viewer_cannot_type_but_comments_and_gets_a_reply(page, visit, viewer, mower):
    reader = visit(viewer, mower)
    retype(reader, "Failure cause", 2, "x", "Control+Enter")
    choose(reader, "Failure cause", 2, "Comment on the row")
    type_keys(reader, "Why 7?", "Control+Enter")
    expect(page.locator("#comment-count")).to_have_text("1 new")
    page.locator("td[data-comments]").click(position={"x": 12, "y": 38})
    page.get_by_role("button", name="Reply").click()
    type_keys(page, "Nobody checks it.", "Control+Enter")
    expect(reader.locator(".comment p")).to_have_text(["Why 7?", "Nobody checks it."])
    assert serious_violations(reader) == []
    reader.get_by_role("button", name="Resolve").click()
    expect(page.locator("td[data-comments]")).to_have_count(0)
    assert mower.changes.count() == 0
