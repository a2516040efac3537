"""A measure's owner, due date and status, and a cause's notes, from saving to files."""

import csv
import io
import subprocess
from datetime import date, datetime, timedelta
from uuid import uuid4

import pytest
from django.template.loader import render_to_string
from django.test import Client
from django.utils import timezone

from fmea_common.errors import Conflict, Invalid
from fmea_site.accounts.tokens import make_token
from tests.helpers import (
    content,
    document_with,
    edit,
    libreoffice,
    nodes,
    program,
    ratings,
    set_first,
    through_htmx,
    workbook,
)
from tests.worksheets.imports.making import read, saved
from worksheets.analysis.differences import differences
from worksheets.analysis.overview import ranked_measures
from worksheets.domain.document import parse_due
from worksheets.domain.headings import measure_headings
from worksheets.domain.rows import lines_of, rows_of
from worksheets.domain.steps import Undo
from worksheets.edits.history import contributions
from worksheets.edits.opening import opening_state
from worksheets.edits.versions import document_at, restore_version
from worksheets.exports.formats import export
from worksheets.imports.own_workbook.follow_up import csv_follow_up
from worksheets.sheets import create_sheet, duplicate_sheet
from worksheets.storage import load_document

MARCH_5 = date(2027, 3, 5)
GREASE = {"text": "Grease", "efficiency": 7, "cost": 9, "owner": "Ана\n• Ivo", "due": "2027-03-05"}
FAN = document_with(
    {
        "text": "Wear",
        "occurrence": 7,
        "detection": 5,
        "notes": "=Seen twice\nin May",
        "rounds": [
            {"measures": [GREASE, {"text": "Shield"}], **ratings(4, 8, 5)},
            {"measures": [{"text": "Monitor", "status": "done"}], **ratings(4, 8, 2)},
        ],
    },
    {"text": "Dirt", "rounds": [{"measures": [{"text": "Wipe", "owner": "Mia"}]}]},
)
PLAIN = document_with({"text": "Wear", "rounds": [{"measures": [{"text": "Grease"}]}]})


@pytest.fixture
def sheet(student):
    return create_sheet(document=PLAIN, owner=student)


@pytest.mark.parametrize(
    "value", ["2027-03-05", "5.3.2027", " 05. 03. 2027. ", MARCH_5, "2027-03-05 00:00:00"]
)
def test_a_due_date_has_several_forms(value):
    assert parse_due(value) == MARCH_5


@pytest.mark.parametrize("value", ["31.2.2027", "5.3.27", "3/5/2027", "soon", "1.1.1899", 7, False])
def test_what_is_no_date_is_refused_and_changes_nothing(sheet, value):
    with pytest.raises(Invalid, match="is not a date"):
        set_first(sheet, "measure", "due", value)
    assert sheet.changes.count() == 0


@pytest.mark.parametrize(
    ("level", "field", "value", "other"),
    [
        ("measure", "owner", "Ana", "Ivo"),
        ("measure", "due", MARCH_5, date(2028, 1, 1)),
        ("measure", "status", "done", "dropped"),
        ("cause", "notes", "Seen twice", "Never"),
    ],
)
def test_conflict_undo_history_versions_and_duplicate(sheet, web, level, field, value, other):
    before = load_document(sheet)
    blank = getattr(nodes(sheet, level)[0], field)
    [change] = set_first(sheet, level, field, str(value), expected=blank)
    after = load_document(sheet)
    with pytest.raises(Conflict):
        set_first(sheet, level, field, other, expected=blank)
    [difference] = differences(before, after)
    assert difference.stretches[-1][1].lower() == str(value).lower()
    assert difference.what in web.get(f"/sheets/{sheet.pk}/history/").text
    assert len(contributions(sheet)[0].cells) == 1
    assert getattr(nodes(duplicate_sheet(sheet=sheet, owner=sheet.owner), level)[0], field) == value

    edit(sheet, Undo(id=change.edit_id))
    assert content(load_document(sheet)) == content(before)
    assert content(document_at(sheet, change.revision)) == content(after)
    restore_version(sheet=sheet, revision=change.revision, by=sheet.owner)
    assert content(load_document(sheet)) == content(after)


def test_the_editor_gets_dates_as_iso_text(sheet, web):
    node = nodes(sheet, "measure")[0].id

    def save(value):
        cell = {"level": "measure", "node": node, "field": "due", "expected": "", "since": 0}
        values = cell | {"edit": uuid4(), "value": value}
        return through_htmx(web, f"/sheets/{sheet.pk}/edits/", values).result

    assert save("5.3.2027")["update"]["values"] == [[str(node), "due", "2027-03-05"]]
    assert save("6.3.2027")["refused"]["present"] == "2027-03-05"


def test_unused_fields_add_nothing_to_the_opening_page(sheet):
    assert "'status'" not in str(opening_state(sheet)["sheet"])
    assert "'notes'" not in str(opening_state(sheet)["sheet"])


def test_the_api_compares_an_expected_date(sheet, student):
    client = Client(headers={"Authorization": f"Token {make_token(user=student)}"})
    url = f"/api/v1/measures/{nodes(sheet, 'measure')[0].id}/"

    def patch(**body):
        return client.patch(url, body, "application/json")

    assert patch(due="2027-03-05", owner="Ana", expected={"due": None}).status_code == 200
    assert client.get(url).json()["due"] == "2027-03-05"
    assert patch(status="done", expected={"due": "2027-03-06"}).json()["conflicts"] == ["due"]
    assert patch(status="done", expected={"due": "soon"}).status_code == 409
    assert "status" in patch(status="finished").json()
    assert "due" in patch(due="soon").json()
    assert patch(due=None, expected={"due": "2027-03-05"}).json()["due"] is None


@pytest.mark.parametrize(
    ("days", "status", "is_overdue"),
    [(-1, "open", True), (0, "open", False), (-1, "done", False), (-1, "dropped", False)],
)
def test_only_an_open_measure_past_its_date_is_overdue(sheet, web, days, status, is_overdue):
    url = f"/sheets/{sheet.pk}/measures/"
    assert "Due date" not in web.get(url).text
    set_first(sheet, "measure", "due", timezone.localdate() + timedelta(days))
    set_first(sheet, "measure", "status", status)
    page = web.get(url).text
    assert "Due date" in page
    assert ("Overdue" in page) == is_overdue


@pytest.mark.parametrize("names_hidden", [False, True])
def test_a_review_shows_them_but_hides_owners_with_the_names(names_hidden):
    rows = rows_of(FAN)
    context = {
        "ranked": ranked_measures(rows),
        "lines": lines_of(rows),
        "measure_headings": measure_headings(),
        "names_hidden": names_hidden,
    }
    page = render_to_string("classroom/measures_and_controls.html", context)
    assert page.count("Seen twice") == 1
    assert "2027-03-05" in page
    assert ("Mia" in page) != names_hidden


@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
@pytest.mark.parametrize("extension", ["xlsx", "json"])
def test_they_survive_export_and_import(extension, language):
    reading = read(export(FAN, extension, language))
    assert content(reading.document) == content(FAN)
    assert list(reading.warnings) == []


@pytest.mark.parametrize("language", ["en", "sr"])
def test_they_survive_our_csv(language):
    reading = read(export(FAN, "csv", language))
    english = reading.document.model_copy(update={"language": FAN.language})
    assert csv_lines(english)[1][-4:] == csv_lines(FAN)[1][-4:]
    assert list(reading.warnings) == []


def test_a_changed_owner_can_be_left_out_of_the_changes():
    later = FAN.model_validate_json(FAN.model_dump_json().replace("Mia", "Ema"))
    assert [one.name for one in differences(FAN, later)] == ["Wipe"]
    assert list(differences(FAN, later, ["owner"])) == []


@pytest.mark.slow
def test_they_survive_libreoffice(tmp_path):
    (tmp_path / "fan.xlsx").write_bytes(export(FAN, "xlsx"))
    reading = read(libreoffice(tmp_path / "fan.xlsx", "xlsx").read_bytes())
    assert content(reading.document) == content(FAN)
    assert list(reading.warnings) == []


def edited(worksheet, **cells):
    book = workbook(export(FAN, "xlsx"))
    page = book[worksheet]
    [header] = [row for row in page.rows if row[-2].value == "Row"]
    for heading, value in cells.items():
        [column] = [one.column for one in header if one.value == heading.replace("_", " ")]
        page.cell(header[0].row + 1, column).value = value
    reading = read(saved(book))
    return rows_of(reading.document)[0].cause, reading.warnings


@pytest.mark.parametrize(
    ("typed", "due"),
    [(datetime(2028, 1, 2), date(2028, 1, 2)), ("2.1.2028", date(2028, 1, 2)), (None, None)],
)
def test_a_measure_edited_in_excel(typed, due):
    cause, warnings = edited("Measures", Owner="Luka", Due_date=typed, Status="dropped")
    grease = cause.rounds[0].measures[0]
    assert (grease.owner, grease.due, grease.status) == ("Luka", due, "dropped")
    assert list(warnings) == []


def test_bad_cells_are_named_and_keep_the_exported_values():
    cause, [due, status] = edited("Measures", Due_date="soon", Status="maybe")
    assert cause.rounds[0].measures[0].due == MARCH_5
    assert "cell L" in due
    assert "Open, Done, Dropped" in status


@pytest.mark.parametrize("notes", ["Ask the supplier", None])
def test_notes_edited_in_excel(notes):
    cause, warnings = edited("Process sheet", Notes=notes)
    assert cause.notes == (notes or "")
    assert list(warnings) == []


def csv_lines(document):
    return list(csv.reader(io.StringIO(export(document, "csv").decode("utf-8-sig"))))


def test_files_of_a_sheet_without_them_gain_no_columns():
    book = workbook(export(PLAIN, "xlsx"))
    cells = {cell for page in book for row in page.values for cell in row}
    assert not cells & {"Owner", "Due date", "Status", "Notes"}
    assert csv_lines(PLAIN)[0][-1] == "Current process control"
    assert csv_lines(document_with({"notes": "x"}))[0][-2:] == ["Current process control", "Notes"]


def test_the_csv_gives_each_measure_its_values():
    header, wear, dirt = csv_lines(FAN)
    assert header[-4:] == ["Owner", "Due date", "Status", "Notes"]
    assert dirt[-4:] == ["Mia", "", "Open", ""]
    assert wear[-1] == "'=Seen twice\nin May"
    cells = dict(zip(("owner", "due", "status"), wear[-4:-1], strict=True))
    assert csv_follow_up(cells, 3, pytest.fail) == [
        {"owner": "Ана\n• Ivo", "due": MARCH_5, "status": "open"},
        {"owner": "", "due": None, "status": "open"},
        {"owner": "", "due": None, "status": "done"},
    ]


def test_a_csv_cell_that_does_not_match_its_measures_is_skipped():
    warned = []
    assert csv_follow_up({"owner": "Ana"}, 2, lambda name, _text: warned.append(name)) == [{}, {}]
    assert warned == ["owner"]


@pytest.mark.slow
def test_the_pdf_lists_them():
    command = [program("pdftotext", package="Poppler"), "-", "-"]
    text = subprocess.run(command, input=export(FAN, "pdf"), capture_output=True).stdout.decode()
    for expected in ("Seen twice", "Mia", "2027", "Done"):
        assert expected in text
