"""Our own exports come back whole, with whatever was changed in them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import strategies
from tests.helpers import FIVE_POINT, content, document_with, libreoffice, ratings, workbook
from tests.worksheets.imports.making import KEYS, read, saved, table
from worksheets.domain.rows import rows_of
from worksheets.examples import EXAMPLES, example
from worksheets.exports.formats import export
from worksheets.imports.readers.json_file import parse_document
from worksheets.imports.reading import Reading

LANGUAGES = st.sampled_from(["en", "sr", "sr-latn"])
ESSAYS = st.lists(
    strategies.text | st.sampled_from(["Comment on the RPNs", "word " * 400, " _x000D_\t"]),
    max_size=4,
).map("\n".join)
DOCUMENTS = st.builds(
    lambda data, **more: parse_document(data | more),
    strategies.sheets,
    title=strategies.text,
    language=LANGUAGES,
    explanation=ESSAYS,
    rpn_comment=ESSAYS,
    scales=st.sampled_from(["classroom", "improved"]),
)
GREASE = {"text": "Grease", "rationale": "Cheap", "efficiency": 7, "cost": 9}
FAN = document_with(
    {
        "text": "Wear",
        "occurrence": 7,
        "detection": 5,
        "controls": [{"text": "Listen"}],
        "rounds": [
            {"measures": [GREASE, {"text": "Replace", "chosen": False}], **ratings(4, 8, 5)},
            {"measures": [{"text": "Monitor"}], **ratings(4, 8, 2)},
        ],
    },
    {"text": "Dirt", "occurrence": 3, "detection": 2},
    explanation="First.\nSecond.",
)


def edited(*changes, document=FAN):
    """Each change is a worksheet's index, a cell and its value, or a function of the workbook."""
    book = workbook(export(document, "xlsx"))
    for change in changes:
        if callable(change):
            change(book)
        else:
            book.worksheets[change[0]][change[1]] = change[2]
    return read(saved(book))


def wear(reading):
    return rows_of(reading.document)[0].cause


@pytest.mark.slow
@settings(max_examples=60)
@given(document=DOCUMENTS, language=LANGUAGES)
def test_any_document_survives_export_and_import(document, language):
    for extension in ("xlsx", "json"):
        reading = read(export(document, extension, language))
        assert (content(reading.document), list(reading.warnings)) == (content(document), [])


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["xlsx", "ods", "xls"])
@settings(max_examples=2)
@given(many=st.lists(DOCUMENTS, min_size=12, max_size=12))
def test_it_also_survives_being_saved_by_libreoffice(tmp_path_factory, extension, many):
    parts = (*example("kettle", "sr").parts, *(part for one in many for part in one.parts))
    document, path = (
        many[0].model_copy(update={"parts": parts}),
        tmp_path_factory.mktemp("own") / "a.xlsx",
    )
    path.write_bytes(export(document, "xlsx"))
    reading = read(libreoffice(path, extension).read_bytes())
    assert (content(reading.document), reading.warnings) == (content(document), [])


@pytest.mark.parametrize("key", EXAMPLES)
@pytest.mark.parametrize("language", ["en", "sr"])
def test_our_csv_and_a_workbook_without_its_hidden_parts_give_the_same_rows(key, language):
    def bare(book):
        book.remove(book["fmea-data"])
        book.worksheets[0].delete_cols(16)
        del book._sheets[1:]

    document, keys = example(key, language), (*KEYS, "final_rpn")
    for reading in (read(export(document, "csv")), edited(bare, document=document)):
        assert (table(reading, *keys), reading.warnings) == (table(Reading(document), *keys), [])


def test_our_csv_keeps_blanks_and_takes_off_its_apostrophes():
    document = document_with({"text": "=1+1", "occurrence": 2}, {"text": "'-5"}, {"detection": 3})
    assert table(read(export(document, "csv"))) == table(Reading(document))


def test_changed_cells_win_and_the_rest_is_kept():
    reading = edited(
        (0, "A1", "FMEA: Blower"),
        (0, "E6", "Stops\nOn the system: Heat"),
        (0, "G6", 2),
        (0, "K6", "Oil it"),
        (0, "N7", 1),
        (0, "F8", None),
        (1, "H5", "Prevention: Seal\nDetection: Listen"),
        (2, "F5", 3),
        (2, "J5", "Quick"),
        (3, "A7", "Other."),
    )
    document, cause = reading.document, wear(reading)
    assert table(reading, "effect", "cause", "rpn", "final_rpn") == [
        "Stops|Wear|80|32",
        "Stops||48|48",
    ]
    assert (document.title, document.explanation) == ("Blower", "First.\nOther.")
    assert rows_of(document)[0].effect.system_text == "Heat"
    assert [(one.kind, one.text) for one in cause.controls] == [
        ("prevention", "Seal"),
        ("detection", "Listen"),
    ]
    assert [
        (one.text, one.efficiency, one.rationale, one.chosen) for one in cause.rounds[0].measures
    ] == [("Oil it", 3, "Quick", True), ("Replace", None, "", False)]


@pytest.mark.parametrize("title", ["FMEA", "FMEA: Pump", "FMEA pumpe", "FMEA: FMEA: Pump"])
def test_a_title_that_begins_with_fmea_comes_back(title):
    document = document_with(title=title)
    first_release = (0, "A1", f"FMEA: {title}")
    assert edited(document=document).document.title == title
    assert edited(first_release, document=document).document.title == title
    assert edited((0, "A1", "FMEA: Fan"), document=document).document.title == "Fan"


@pytest.mark.parametrize(("language", "name"), [("en", "Process sheet"), ("sr", "Процесна табела")])
def test_the_process_sheet_reads_by_itself_without_a_warning(language, name):
    reading = read(export(FAN, "xlsx", language), worksheet=name)
    assert (table(reading, "cause", "rpn"), reading.warnings) == (["Wear|280", "Dirt|48"], [])


def test_where_two_worksheets_disagree_the_first_wins_with_a_warning():
    reading = edited((1, "F5", 1), (2, "B5", "Other"))
    assert content(reading.document) == content(FAN)
    assert reading.warnings == [
        "Sheet Process sheet, cell F5: “1” conflicts with the worksheet FMEA, so FMEA was used.",
        "Sheet Measures, cell B5: “Other” conflicts with the worksheet FMEA, so FMEA was used.",
    ]
    assert edited((0, "G6", 1)).warnings == [
        "The worksheets FMEA and Process sheet conflict, so FMEA was used."
    ]
    assert edited((0, "G6", 1), (1, "F5", 1)).warnings == []


def test_added_and_deleted_rows_win():
    def add(book):
        book.worksheets[0].append([None] * 5 + ["Rust", 1, None, 2])
        book.worksheets[0].append([None, "Motor", "Turn"])
        book.worksheets[1].append([None] * 4 + ["Rust", 1, 2, "By eye"])
        book.worksheets[2].append([None, "Paint", "Rust", 1, None, 5, 6, None, "No"])

    reading = edited(add)
    assert table(reading, "part", "cause", "rpn") == [
        "Fan|Wear|280",
        "Fan|Dirt|48",
        "Fan|Rust|16",
        "Motor||",
    ]
    rust = rows_of(reading.document)[2].cause
    assert rust.controls[0].text == "By eye"
    assert rust.rounds[0].measures[0].cost == 6
    assert reading.warnings == []
    assert len(wear(edited(lambda book: book.worksheets[0].delete_rows(7))).rounds) == 1
    assert len(wear(edited(lambda book: book.worksheets[2].delete_rows(6))).rounds[0].measures) == 1


def test_a_deleted_first_row_does_not_take_its_parents_along():
    reading = edited(lambda book: book.worksheets[0].delete_rows(6, 2))
    assert table(reading) == ["Fan|Move air|Bearing fails|Fan stops|Dirt|3|8|2"]


def test_changed_scales_are_taken_if_they_fit_together():
    scales = edited(
        (4, "A5", "1–40"), (4, "B5", "Tiny"), (4, "A9", "From RPN 80 on")
    ).document.scales
    assert (scales.bands[0].up_to, scales.bands[0].name, scales.threshold) == (40, "Tiny", 80)
    assert scales.severity == FAN.scales.severity
    reading = edited((4, "A8", "200–900"))
    assert reading.document.scales == FAN.scales
    assert "no band covers" in reading.warnings[0]


def test_a_damaged_hidden_copy_leaves_the_first_worksheet_and_a_warning():
    reading = edited((5, "A3", "broken"))
    assert table(reading, *KEYS, "final_rpn") == table(Reading(FAN), *KEYS, "final_rpn")
    assert "hidden data is missing or damaged" in reading.warnings[0]


def test_ratings_above_other_scales_are_left_empty():
    reading = read(export(FAN, "xlsx"), scales=FIVE_POINT)
    assert table(reading, "occurrence", "severity", "detection") == ["||5", "3||2"]
    assert "cell G6: “7” is not a rating from 1 to 5" in reading.warnings[0]
