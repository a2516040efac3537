"""A long sheet has only a window of its rows on the page, and everything still works."""

import subprocess
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from benchmarks.samples import sample_sheet
from tests.browser.driving import (
    PHONE,
    cell,
    expect_cursor,
    press,
    retype,
    rpn_cells,
    saved,
    serious_violations,
    type_keys,
    wait_until,
)
from tests.helpers import edit, nodes, program, rpns, texts
from worksheets.collaboration.comments import add_comment
from worksheets.domain.steps import Add, Set

ROWS = 600
IN_SIGHT = """() => [...document.querySelectorAll("#rows td.row")].filter((td) => {
    const { top, bottom } = td.parentNode.getBoundingClientRect();
    return bottom > 230 && top < innerHeight;
}).map((td) => Number(td.textContent))"""
SCROLL = """async (distance) => {
    (innerWidth > 760 ? document.querySelector(".scroller") : window).scrollBy(0, distance);
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""


@pytest.fixture
def mower(student):
    return sample_sheet(ROWS, student)


def in_sight(page):
    return page.evaluate(IN_SIGHT)


def set_cause(sheet, row, field, value):
    edit(sheet, Set(level="cause", id=nodes(sheet, "cause")[row - 1].id, field=field, value=value))


@pytest.mark.parametrize("options", [{}, PHONE], ids=["laptop", "phone"])
def test_scrolling_shows_every_row_in_turn_and_never_jumps(visit, student, mower, options):
    page = visit(student, mower, **options)
    page.evaluate(SCROLL, 15_000)
    expect(rpn_cells(page).last.locator("b")).to_be_attached()  # these results come later
    for distance in [300] * 12 + [-300] * 30:
        row = in_sight(page)[-1]
        number = page.locator("#rows td.row", has_text=str(row)).last
        top = number.bounding_box()["y"]
        page.evaluate(SCROLL, distance)
        assert number.bounding_box()["y"] == pytest.approx(top - distance, abs=2)
        rows = in_sight(page)
        assert rows == list(range(rows[0], rows[-1] + 1))
    assert rpn_cells(page).count() < 60
    page.evaluate(SCROLL, 10**7)
    expect(cell(page, "Failure cause", ROWS)).to_be_attached()
    expect(rpn_cells(page).last.locator("b")).to_have_text(str(rpns(mower)[-1]))


@pytest.mark.parametrize("heading", ["Part", "Failure cause"])
def test_typing_goes_on_in_a_cell_that_was_scrolled_away(page, mower, heading):
    retype(page, heading, 1, "Before")
    for _ in range(4):
        page.evaluate(SCROLL, 900)
    assert 1 not in in_sight(page)
    type_keys(page, " and after", "Tab")
    saved(page)
    assert texts(mower, heading.split()[-1].lower())[0] == "Before and after"
    assert 1 in in_sight(page)


def test_keys_reach_rows_that_are_not_drawn(page, mower):
    cell(page, "Failure cause", 1).focus()
    type_keys(page, "PageDown", "PageDown", "PageDown")
    row = int(page.locator("#rows td.row[data-selected]").inner_text())
    assert 15 < row < 45 and row in in_sight(page)
    type_keys(page, *["ArrowDown"] * 40)
    expect_cursor(page, "Failure cause", row + 40)
    type_keys(page, "Control+ArrowDown", "Control+Enter", "Last", "Tab", "Control+Home")
    expect_cursor(page, "Part", 1)
    type_keys(page, "Control+z")
    expect(cell(page, "Failure cause", ROWS + 1)).to_be_in_viewport()
    type_keys(page, "Control+ArrowUp", "ArrowRight", "Control+Shift+ArrowDown", "Control+d")
    saved(page)
    assert len({cause.occurrence for cause in nodes(mower, "cause")}) == 1


def test_search_sorting_links_and_comments_reach_them(visit, student, mower):
    set_cause(mower, 555, "text", "Needle")
    far = nodes(mower, "cause")[444]
    add_comment(sheet=mower, by=student, comment_id=uuid4(), text="Why?", node_id=far.id)
    page = visit(student, f"/sheets/{mower.pk}/#occurrence.{far.id}")
    expect_cursor(page, "Occurrence R1", 445)
    expect(page.locator("[data-comments]")).to_be_in_viewport()
    type_keys(page, "Control+f", "needle", "Enter")
    expect_cursor(page, "Failure cause", 555)
    press(page, "Show the whole sheet")
    expect_cursor(page, "Failure cause", 555)
    page.goto(f"/sheets/{mower.pk}/?order=rpn")
    highest = [str(rpn) for rpn in sorted(rpns(mower), reverse=True)[:5]]
    wait_until(page, lambda: rpn_cells(page).locator("b").all_inner_texts()[:5] == highest)


def test_a_teammates_edits_and_cursor_show_when_their_row_comes_into_view(
    page, visit, editor, mower
):
    other = visit(editor, f"/sheets/{mower.pk}/#occurrence.{nodes(mower, 'cause')[-1].id}")
    type_keys(other, "10")
    expect(page.locator("#people")).to_contain_text("Student Two")
    page.evaluate(SCROLL, 15_000)
    before = in_sight(page)
    edit(mower, Add(level="cause", id=uuid4(), parent=nodes(mower, "effect")[0].id))
    wait_until(page, lambda: in_sight(page) == [row + 1 for row in before])
    page.evaluate(SCROLL, 10**7)
    expect(cell(page, "Occurrence R1", ROWS + 1)).to_have_attribute("data-who", "Student Two")
    expect(rpn_cells(page).last.locator("b")).to_have_text(str(rpns(mower)[-1]))


def test_a_screen_reader_is_told_the_size_and_each_rows_place(page):
    cell(page, "Part", 1).focus()
    type_keys(page, "Control+End")
    expect(page.locator("table.sheet")).to_have_attribute("aria-rowcount", str(ROWS + 3))
    expect(page.locator("#rows tr:has(:focus)")).to_have_attribute("aria-rowindex", str(ROWS + 2))
    assert serious_violations(page) == []


def test_printing_has_every_row(visit, student):
    sheet = sample_sheet(130, student)
    edit(
        sheet,
        *(
            Set(level="cause", id=cause.id, field="text", value=f"cause{at}")
            for at, cause in enumerate(nodes(sheet, "cause"))
        ),
    )
    page = visit(student, sheet)
    command = [program("pdftotext", package="poppler-utils"), "-", "-"]
    words = subprocess.run(command, input=page.pdf(), capture_output=True).stdout.decode().split()
    assert set(words) >= set(texts(sheet, "cause"))
    assert rpn_cells(page).count() < 60
