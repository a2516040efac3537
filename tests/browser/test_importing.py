"""A student brings a file in and pastes cells, and an instructor marks Moodle's zip."""

from playwright.sync_api import expect

from tests.browser.driving import (
    PHONE,
    cell,
    choose,
    overflows,
    saved,
    serious_violations,
    type_keys,
)
from tests.classroom.scene import Scene
from tests.classroom.submissions.test_uploads import MOODLE_ZIP
from tests.helpers import nodes, rpns, texts
from tests.worksheets.imports.making import SAMPLES, sample, zipped
from worksheets.domain.document import Document
from worksheets.models import Sheet
from worksheets.sheets import create_sheet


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


def paste(page, text):
    """As a spreadsheet puts cells on the clipboard."""
    page.evaluate(
        """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            clipboardData.setData("text/html", "<table></table>");
            document.activeElement.dispatchEvent(
                new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        text.replace("|", "\t").replace("\n", "\r\n") + "\r\n",
    )


def pasted(page, rows):
    expect(page.locator(".toast")).to_contain_text(f"Rows pasted: {rows}.")
    saved(page)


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


def test_an_instructor_drops_moodles_zip_and_reviews(visit, transactional_db):
    scene = Scene(team_size=1)
    scene.enrol("student1", full_name="Student Jedan")
    page = visit(scene.teacher, scene.url, **PHONE)
    page.get_by_role("link", name="Upload hand-ins").click()
    page.wait_for_load_state()
    drop(page, "all.zip", zipped(MOODLE_ZIP))
    expect(page.locator("#left-out")).to_contain_text("This is a PDF document")
    assert serious_violations(page) == []
    assert overflows(page) is False
    page.get_by_label("Student: Student Two second.csv").select_option("")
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
    pasted(page, 2)
    first, second, *_others = nodes(mower, "effect")
    assert (first.causes[1].text, len(rpns(mower))) == ("Rust", before + 2)
    assert (second.text, second.severity, second.causes[0].text) == (effect.text, 2, "Dirt")


def test_pasted_ratings_fill_the_rows_that_are_there(page, mower):
    before = rpns(mower)
    cell(page, "Detection R3", 1).focus()
    paste(page, "1|999|Grease|2\nmany\n2")
    pasted(page, 3)
    expect(page.locator(".toast")).to_contain_text("Row 2, “many”: Enter a whole number")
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
    cell(page, "Failure cause", 2).focus()
    type_keys(page, "Control+c")
    expect(page.locator(".toast")).to_contain_text("Rows copied: 1.")
