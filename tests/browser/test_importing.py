"""A student brings a file in, and an instructor marks Moodle's zip."""

from playwright.sync_api import expect

from tests.browser.driving import (
    PHONE,
    cell,
    overflows,
    saved,
    serious_violations,
    type_keys,
)
from tests.classroom.scene import Scene
from tests.classroom.submissions.test_uploads import MOODLE_ZIP
from tests.helpers import rpns
from tests.worksheets.imports.making import SAMPLES, sample, zipped
from worksheets.models import Sheet


def drop(page, name, content):
    transfer = page.evaluate_handle(
        """([name, bytes]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [name, list(content)],
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": transfer})


def test_a_student_drops_a_file_corrects_a_column_and_carries_on(visit, student):
    page = visit(student)
    drop(page, "bike.xlsx", sample("mistakes.xlsx"))
    expect(page.locator("#warnings")).to_contain_text("cell G4")
    assert serious_violations(page) == []
    page.get_by_label("I RPN").select_option("skip")
    expect(page.locator("#warnings li")).to_have_count(3)
    page.get_by_role("button", name="Make the sheet").click()
    cell(page, "Severity R2", 3).focus()
    type_keys(page, "7", "Tab")
    saved(page)
    assert rpns(Sheet.objects.get()) == [108, 108, 140, None, None]


def test_on_a_phone_the_preview_shows_each_row_as_a_card_with_all_its_ratings(visit, student):
    page = visit(student, **PHONE)
    drop(page, "bike.xlsx", sample("mistakes.xlsx"))
    table = page.get_by_role("group", name="FMEA sheet")
    # Its severity is in a merged cell of the row above.
    expect(table.locator("#row-2 [data-heading=R2]").first).to_have_text("9")
    expect(table.locator("#row-2 .result").first).to_be_visible()
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")
    assert serious_violations(page) == []


def test_an_instructor_drops_moodles_zip_and_reviews(visit, transactional_db):
    scene = Scene(team_size=1)
    scene.enrol("student1", full_name="Student Jedan")
    page = visit(scene.teacher, scene.url, **PHONE)
    page.get_by_role("link", name="Upload hand-ins").click()
    page.wait_for_load_state()
    drop(page, "all.zip", zipped(MOODLE_ZIP))
    expect(page.locator("#files")).to_contain_text("This is a PDF document")
    assert serious_violations(page) == []
    assert overflows(page) is False
    page.get_by_label("Student: Student Two").select_option("")
    page.get_by_role("button", name="Make the hand-ins").click()
    expect(page.get_by_role("status")).to_contain_text("Files handed in: 2")
    page.get_by_role("link", name="Back to the class").click()
    page.get_by_role("link", name="Student Jedan").click()
    expect(page.locator("#original")).to_contain_text("3 · 9 · 4 is 108")


def test_a_student_imports_a_file_for_an_assignment_and_hands_it_in(visit, student, mower):
    scene = Scene()
    entry = scene.enrol(student)
    page = visit(student)
    page.get_by_role("link", name="Use my own sheet").click()
    page.get_by_label("Import a spreadsheet").set_input_files(SAMPLES / "mistakes.xlsx")
    page.get_by_role("button", name="Make the sheet").click()
    page.get_by_role("button", name="Use this sheet").click()
    page.get_by_role("link", name="Hand in").click()
    page.get_by_role("button", name="Hand in anyway").click()
    expect(page.get_by_text("Frayed at the lever").first).to_be_visible()
    assert len(scene.standing(entry).versions) == 1
