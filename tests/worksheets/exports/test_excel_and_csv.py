import csv
import io
import zipfile

import pytest
from hypothesis import given, settings

from tests import strategies
from tests.helpers import FIVE_POINT, column, document_with, libreoffice, ratings, workbook
from worksheets.domain.rows import rows_of
from worksheets.examples import example
from worksheets.exports.formats import export, file_name
from worksheets.imports.readers.json_file import parse_document

MOWER = example("mower", "en")


def excel(document, language=None, **options):
    return workbook(export(document, "xlsx", language), **options)


def csv_lines(document):
    return list(csv.reader(io.StringIO(export(document, "csv").decode("utf-8-sig"), newline="")))


def test_the_header_is_the_courses():
    page = excel(MOWER, "sr").active
    assert [cell.value for cell in page[4]][1:12] == [
        "Део",
        "Функција",
        "Начин отказа",
        "Последице отказа",
        "Узрок отказа",
        "Вероватноћа настанка отказа R1",
        "Озбиљност последица отказа R2",
        "Вероватноћа откривања отказа R3",
        "RPN",
        "Предлог мере за уклањање отказа",
        "Побољшано стање након примењених мера за отклањање отказа",
    ]
    assert [cell.value for cell in page[5]][11:15] == ["R1", "R2", "R3", "RPN"]


def test_headings_default_to_the_sheets_language():
    assert excel(example("mower", "sr-latn")).active["D4"].value == "Način otkaza"


def test_parents_are_merged_and_formulas_use_the_top_of_a_merged_severity():
    page = excel(MOWER).active
    merged = {str(area) for area in page.merged_cells.ranges}
    assert {"L4:O4", "A6:A11", "B6:B11", "C6:C8", "C9:C11", "D6:D7", "E6:E7", "H6:H7"} <= merged
    assert page["J7"].value == '=IF(COUNT(G7,H6,I7)=3,G7*H6*I7,"")'
    assert column(excel(MOWER, data_only=True).active, "J") == [70, 147, 70, None, None, None]


def test_it_prints_on_landscape_a4_with_its_header_repeated():
    page = excel(MOWER).active
    setup = page.page_setup
    assert (setup.orientation, setup.paperSize, setup.fitToHeight) == ("landscape", 9, 0)
    assert page.sheet_properties.pageSetUpPr.fitToPage
    assert (page.print_title_rows, page.freeze_panes) == ("$4:$5", "A6")


def test_colours_and_validation_follow_the_sheets_scales():
    page = excel(document_with({}, severity=3, scales=FIVE_POINT.model_dump())).active
    edges = [rule.formula[0].rpartition("<=")[2] for rule in page.conditional_formatting["J6"]]
    assert edges == ["6)", "12)", "24)", "125)"]
    [validation] = page.data_validations.dataValidation
    assert validation.formula2 == "5"
    assert "G6" in validation
    assert "N6" in validation


def test_a_later_round_takes_another_line_and_only_chosen_measures_are_listed():
    measures = [{"text": "Grease"}, {"text": "Pray", "chosen": False}, {"text": "Test"}]
    rounds = [ratings(4, 8, 5) | {"measures": measures}, ratings(1, 8, 5)]
    page = excel(
        document_with({"occurrence": 7, "detection": 5, "rounds": rounds}), data_only=True
    ).active
    assert (page["K6"].value, column(page, "O")) == ("• Grease\n• Test", [160, 40])
    assert {"F6:F7", "J6:J7"} <= {str(area) for area in page.merged_cells.ranges}


def test_the_process_sheet_shows_controls():
    page = excel(example("atm", "en"), data_only=True)["Process sheet"]
    assert [cell.value for cell in page[5]][3:9] == [
        8,
        "The machine is empty",
        5,
        5,
        "Detection: Low-cash alarm",
        200,
    ]


@pytest.mark.parametrize("text", strategies.AWKWARD)
def test_text_stays_text(text):
    book = excel(document_with({"text": text}, explanation=text.replace("\n", " ")))
    for cell in (book.active["F6"], book["Process sheet"]["E5"]):
        assert (cell.value, cell.data_type) == (text, "s")
    assert book["Explanation"]["A6"].data_type == "s"


def test_the_other_worksheets_number_the_rows_as_messages_do():
    rounds = [{"measures": [{"text": "Grease"}]}, {"measures": [{"text": "Test"}]}]
    book = excel(document_with({"rounds": rounds}, {}, {"rounds": rounds[:1]}))
    assert column(book["Process sheet"], "J", first=4) == ["Row", 1, 2, 3]
    assert column(book["Measures"], "K", first=4) == ["Row", 1, 1, 3]


@pytest.mark.parametrize(
    ("title", "heading", "name"),
    [
        ("Pump", "FMEA: Pump", "FMEA Pump.xlsx"),
        ("FMEA", "FMEA", "FMEA.xlsx"),
        ("FMEA: Pump", "FMEA: Pump", "FMEA Pump.xlsx"),
        ("fmea-2 pumpe", "fmea-2 pumpe", "fmea-2 pumpe.xlsx"),
        ("ФМЕА пумпе", "ФМЕА пумпе", "ФМЕА пумпе.xlsx"),
        ("FMEAtool", "FMEA: FMEAtool", "FMEA FMEAtool.xlsx"),
    ],
)
def test_a_title_does_not_repeat_the_word_fmea(title, heading, name):
    assert excel(document_with(title=title)).active["A1"].value == heading
    assert file_name(title, "xlsx") == name


def test_rows_grow_with_their_text_up_to_excels_limit():
    lengths = (1, 40, 1000)
    page = excel(document_with(*({"text": "word " * n} for n in lengths))).active
    short, longer, longest = (page.row_dimensions[row].height for row in (6, 7, 8))
    assert short < 25
    assert (120 < longer < 200) is True
    assert longest == 409


def test_a_long_explanation_is_spread_over_rows_that_can_show_it():
    explanation = " ".join(["анализа"] * 3700)
    page = excel(document_with(explanation=explanation))["Explanation"]
    assert " ".join(text for text in column(page, "A") if text and "анализа" in text) == explanation
    assert max(row.height for row in page.row_dimensions.values()) < 409


@settings(max_examples=20)
@given(strategies.sheets)
@strategies.with_a_rated_sheet
def test_any_sheet_has_its_rpns_cached_in_both_tables(data):
    document = parse_document(data)
    book = excel(document, data_only=True)
    expected = [row.risk.rpn for row in rows_of(document) if row.risk.rpn]
    assert list(filter(None, column(book.active, "J"))) == expected
    assert list(filter(None, column(book["Process sheet"], "I", first=5))) == expected


@pytest.mark.slow
def test_libreoffice_recalculates_the_same_and_follows_a_changed_rating(tmp_path):
    book = excel(MOWER)  # openpyxl drops the cached values, so these are LibreOffice's own
    changed = book.copy_worksheet(book.active)
    changed["H6"], changed["G8"] = 10, None
    book.save(tmp_path / "mower.xlsx")
    result = workbook(libreoffice(tmp_path / "mower.xlsx", "xlsx").read_bytes(), data_only=True)
    assert column(result["FMEA"], "J") == [70, 147, 70, None, None, None]
    assert column(result[changed.title], "J")[:3] == [100, 210, None]


@pytest.mark.slow
def test_ppas_and_ranks_are_live_and_follow_the_classroom_sheet(tmp_path):
    kettle = example("kettle", "en")
    cached = excel(kettle, data_only=True)["Measures"]
    book = excel(kettle)
    book.save(tmp_path / "same.xlsx")
    book.active["L6"] = None  # the first round is half-rated now, so the second starts from 315
    book.save(tmp_path / "changed.xlsx")
    same, changed = (
        workbook(libreoffice(tmp_path / name, "xlsx").read_bytes(), data_only=True)["Measures"]
        for name in ("same.xlsx", "changed.xlsx")
    )
    assert list(same.values)[4:] == list(cached.values)[4:]
    light = column(cached, "B", first=5).index("Add a descaling light") + 5
    assert [page[f"H{light}"].value for page in (cached, changed)] == [140 * 42, 315 * 42]
    assert [page[f"A{light}"].value for page in (cached, changed)] == [5, 3]


def test_text_that_looks_like_an_excel_escape_is_escaped():
    archive = zipfile.ZipFile(io.BytesIO(export(document_with({"text": "a_x000D_"}), "xlsx")))
    assert any(b"a_x005F_x000D_" in archive.read(name) for name in archive.namelist())


def test_csv_repeats_parents_and_starts_with_a_byte_order_mark():
    assert export(MOWER, "csv").startswith(b"\xef\xbb\xbf")
    header, *lines = csv_lines(MOWER)
    assert {line[1] for line in lines} == {"Mower drive"}
    assert [line[header.index("RPN")] for line in lines] == ["70", "147", "70", "", "", ""]


@pytest.mark.parametrize(
    ("text", "written"),
    [("=1+1", "'=1+1"), ("-5 °C", "'-5 °C"), ("\t@x", "'\t@x"), ("'=1", "''=1"), ("'tis", "'tis")],
)
def test_csv_keeps_formulas_as_text(text, written):
    assert csv_lines(document_with({"text": text}))[1][5] == written
