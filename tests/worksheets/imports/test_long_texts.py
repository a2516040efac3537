"""A text too long for its cell goes on in another worksheet, and comes back whole."""

from pathlib import Path

import pytest

from tests.helpers import content, document_with, libreoffice, workbook
from tests.worksheets.imports.making import read, saved
from worksheets.domain.rows import rows_of
from worksheets.exports.formats import export
from worksheets.imports.readers.json_file import parse_document, parse_json

LONG = " ".join(f"word{number}" for number in range(500))
# Each list is past Excel's limit in UTF-16 units, though not in characters.
EMOJI = [letter + "😀" * 4_999 for letter in "abcd"]
HUGE = document_with(
    {
        "text": LONG,
        "controls": [{"text": text} for text in EMOJI],
        "rounds": [{"measures": [{"text": text, "rationale": LONG[::-1]} for text in EMOJI]}],
    },
    authors=[{"name": text} for text in EMOJI],
)


def exported(document):
    return workbook(export(document, "xlsx"))


def cause_in(book):
    return rows_of(read(saved(book)).document)[0].cause


def visible_texts(book):
    pages = (page for page in book if page.sheet_state == "visible")
    return [one for page in pages for row in page.values for one in row if isinstance(one, str)]


def test_no_cell_passes_excels_limit_and_no_character_is_lost():
    for document in (
        document_with({"controls": [{"text": text} for text in EMOJI]}),
        document_with(authors=[{"name": text} for text in EMOJI]),
    ):
        texts = visible_texts(exported(document))
        assert max(len(text.encode("utf-16-le")) // 2 for text in texts) <= 32_767
        assert "".join(texts).count("😀") >= 4 * 4_999


def test_a_cell_says_where_its_text_goes_on():
    book = exported(document_with({"text": LONG}))
    start, pointer = book.active["F6"].value.split("\n")
    _title, _gap, heading, *rest = (row[0] for row in book["Long texts"].values)
    assert pointer == "[→ Long texts, 1]"
    assert heading == "1. Continued from FMEA F6, Process sheet E5"
    assert " ".join([start, *rest]) == LONG


def test_a_workbook_of_short_texts_has_no_such_worksheet():
    assert "Long texts" not in exported(document_with({"text": "word " * 60})).sheetnames


@pytest.mark.parametrize("language", ["en", "sr"])
def test_the_longest_texts_come_back(language):
    reading = read(export(HUGE, "xlsx", language))
    assert (content(reading.document), reading.warnings) == (content(HUGE), [])


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["xlsx", "ods"])
def test_they_survive_being_saved_by_libreoffice(tmp_path, extension):
    (tmp_path / "a.xlsx").write_bytes(export(HUGE, "xlsx"))
    reading = read(libreoffice(tmp_path / "a.xlsx", extension).read_bytes())
    assert (content(reading.document), reading.warnings) == (content(HUGE), [])


@pytest.mark.parametrize(
    "text",
    [
        "x" * 4_000,
        "line\n\n" * 700 + "end",
        "=1+1  " * 700 + "end",
        "a" + "\n" * 200 + "b",
        "_x000D_" * 500,
        "see [→ Long texts, 1] and [→ Long texts, 2]",
    ],
    ids=lambda text: repr(text[:8]),
)
def test_an_edited_start_is_joined_to_the_rest_exactly(text):
    book = exported(document_with({"text": text}))
    book.active["F6"] = f"New {book.active['F6'].value}"
    assert cause_in(book).text == f"New {text}"


def test_the_rest_can_be_edited_and_added_to():
    book = exported(document_with({"text": LONG}))
    page = book["Long texts"]
    page["A4"] = page["A4"].value.replace("word99 ", "changed ")
    page.append(["One more line."])
    assert cause_in(book).text == LONG.replace("word99 ", "changed ") + "\nOne more line."
    assert read(saved(book)).warnings == []


def test_editing_one_of_many_long_measures_keeps_the_others():
    book = exported(HUGE)
    book.active["K6"] = book.active["K6"].value.replace("• a", "• z")
    measures = cause_in(book).rounds[0].measures
    assert [one.text for one in measures] == ["z" + EMOJI[0][1:], *EMOJI[1:]]


def test_a_text_typed_over_the_pointer_replaces_the_whole():
    book = exported(document_with({"text": LONG}))
    book.active["F6"] = "Short"
    assert cause_in(book).text == "Short"


@pytest.mark.parametrize("name", ["Long texts", "fmea-data"])
def test_either_the_worksheet_or_the_hidden_copy_is_enough(name):
    book = exported(document_with({"text": LONG}))
    del book[name]
    assert cause_in(book).text == LONG


def test_without_both_a_warning_names_the_cell():
    book = exported(document_with({"text": LONG}))
    del book["Long texts"], book["fmea-data"]
    assert "cell F6: The rest of this text was not found" in read(saved(book)).warnings[0]


def test_a_workbook_of_the_first_release_still_imports():
    samples = Path(__file__).parents[2] / "fmea_site" / "samples" / "format-1"
    reading = read((samples / "kettle.xlsx").read_bytes())
    expected = parse_document(parse_json((samples / "kettle.json").read_bytes()))
    assert (content(reading.document), reading.warnings) == (content(expected), [])
