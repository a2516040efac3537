"""A long text stays in its cell if Excel allows it, is printed whole, and comes back whole."""

from pathlib import Path

import pytest

from tests.helpers import content, document_with, libreoffice, workbook
from tests.worksheets.imports.making import read, saved
from worksheets.domain.rows import rows_of
from worksheets.exports import excel
from worksheets.exports.formats import export
from worksheets.exports.workbook import Cell, Page, save
from worksheets.imports.own_workbook.long_texts import with_whole_texts
from worksheets.imports.readers.json_file import parse_document, parse_json
from worksheets.imports.readers.workbooks import read_workbook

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
LOOKALIKE = "see [→ Long texts, 1] and [→ Long texts, 2]"
AWKWARD = [
    "x" * 4_000,
    "line\n\n" * 700 + "end",
    "=1+1  " * 700 + "end",
    "a" + "\n" * 200 + "b",
    "_x000D_" * 500,
    LOOKALIKE,
]
WIDE_WORDS = " ".join(["😀" * 23] * 1_250)  # one to a line


def with_measures(texts, **cause):
    return document_with(cause | {"rounds": [{"measures": [{"text": text} for text in texts]}]})


CUT = with_measures(EMOJI)


def units(text):
    return len(text.encode("utf-16-le")) // 2


def exported(document):
    return workbook(export(document, "xlsx"))


def cause_in(book):
    return rows_of(read(saved(book)).document)[0].cause


def measures_in(book):
    return [one.text for one in cause_in(book).rounds[0].measures if one.chosen]


def visible_texts(book):
    pages = (page for page in book if page.sheet_state == "visible")
    return [one for page in pages for row in page.values for one in row if isinstance(one, str)]


def test_no_cell_passes_excels_limit_and_no_character_is_lost():
    for document in (
        document_with({"controls": [{"text": text} for text in EMOJI]}),
        document_with(authors=[{"name": text} for text in EMOJI]),
    ):
        texts = visible_texts(exported(document))
        assert max(map(units, texts)) <= 32_767
        assert "".join(texts).count("😀") >= 4 * 4_999


def test_a_tall_text_stays_whole_in_its_cell_and_is_copied_for_printing():
    book = exported(document_with({"text": LONG}))
    _title, _gap, heading, *copy = (row[0] for row in book["Long texts"].values)
    assert book.active["F6"].value == book["Process sheet"]["E5"].value == LONG
    assert heading == "Copy for printing: FMEA F6, Process sheet E5"
    assert " ".join(copy) == LONG
    noted = [page.title for page in book if "Long texts" in (page.oddFooter.left.text or "")]
    assert noted == ["FMEA", "Process sheet"]


@pytest.mark.parametrize("letter", ["x", "😀"])
@pytest.mark.parametrize("excess", [0, 1])
def test_a_text_is_cut_only_past_excels_limit(letter, excess):
    text = "a" * (1 + excess) + letter * (32_766 // units(letter))
    page = Page("Page", [30])
    page.append(Cell(text))
    book = workbook(save([page], title=""))
    start, _break, pointer = book.active["A1"].value.partition("\n")
    _title, _gap, _heading, *pieces = (row[0] for row in book["Long texts"].values)
    if excess:
        assert (start + "".join(pieces), pointer) == (text, "[→ Long texts, 1]")
    else:
        assert start == "".join(pieces) == text


def test_escapes_do_not_count_towards_the_limit():
    document = with_measures([letter + "_x000D_" * 700 for letter in "abcd"])
    reading = read(export(document, "xlsx"))
    assert (content(reading.document), reading.warnings) == (content(document), [])


def test_a_cut_cell_says_where_its_text_goes_on():
    book = exported(CUT)
    assert book.active["K6"].value.endswith("\n[→ Long texts, 1]")
    assert "1. Continued from FMEA K6" in visible_texts(book)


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


@pytest.mark.parametrize("text", AWKWARD, ids=lambda text: repr(text[:8]))
def test_an_edited_cell_is_imported_and_its_copy_ignored(text):
    book = exported(document_with({"text": text}))
    for cell in (book.active["F6"], book["Process sheet"]["E5"]):
        cell.value = f"New {cell.value}"
    assert (cause_in(book).text, read(saved(book)).warnings) == (f"New {text}", [])


@pytest.mark.parametrize("text", AWKWARD, ids=lambda text: repr(text[:8]))
def test_an_edited_start_is_joined_to_the_rest_exactly(text):
    book = exported(with_measures([text, *EMOJI]))
    book.active["K6"] = book.active["K6"].value.replace("• ", "• New ", 1)
    assert measures_in(book) == [f"New {text}", *EMOJI]


def test_what_looks_like_a_pointer_is_left_alone_beside_a_real_one():
    book = exported(with_measures(EMOJI, text=LOOKALIKE))
    assert book.active["F6"].value == LOOKALIKE
    assert book.active["K6"].value.endswith("[→ Long texts, 3]")
    assert (cause_in(book).text, measures_in(book)) == (LOOKALIKE, EMOJI)
    assert read(saved(book)).warnings == []


@pytest.mark.parametrize(
    "edit",
    [
        lambda page: page.cell(4, 1, page["A4"].value.replace("word99 ", "changed ")),
        lambda page: page.append(["One more line."]),
        lambda page: page.delete_rows(5),
    ],
    ids=["reworded", "added to", "shortened"],
)
def test_an_edited_copy_gives_a_warning(edit):
    book = exported(document_with({"text": LONG}))
    edit(book["Long texts"])
    [warning] = read(saved(book)).warnings
    assert warning.startswith("Sheet Long texts, cell A3: The copy under this heading")
    assert cause_in(book).text == LONG


def test_the_same_edit_in_the_cell_and_the_copy_gives_no_warning():
    book = exported(document_with({"text": LONG}))
    for cell in (book.active["F6"], book["Process sheet"]["E5"], book["Long texts"]["A4"]):
        cell.value = f"New {cell.value}"
    assert (cause_in(book).text, read(saved(book)).warnings) == (f"New {LONG}", [])


def test_the_rest_can_be_edited_and_added_to():
    book = exported(with_measures([*EMOJI, LONG]))
    page = book["Long texts"]
    last = page.cell(page.max_row, 1)
    last.value = last.value.replace("word499", "changed")
    page.append(["One more line."])
    assert measures_in(book) == [*EMOJI, LONG.replace("word499", "changed") + "\nOne more line."]


def test_editing_one_of_many_long_measures_keeps_the_others():
    book = exported(HUGE)
    book.active["K6"] = book.active["K6"].value.replace("• a", "• z")
    measures = cause_in(book).rounds[0].measures
    assert [one.text for one in measures] == ["z" + EMOJI[0][1:], *EMOJI[1:]]


def test_a_text_typed_over_the_pointer_replaces_the_whole():
    book = exported(CUT)
    book.active["K6"] = "Short"
    assert measures_in(book) == ["Short"]


@pytest.mark.parametrize("name", ["Long texts", "fmea-data"])
def test_either_the_worksheet_or_the_hidden_copy_is_enough(name):
    book = exported(CUT)
    del book[name]
    grids, warnings = with_whole_texts(read_workbook(saved(book)))
    assert (grids[0].cell(5, 10), warnings) == ("\n".join(f"• {text}" for text in EMOJI), [])


def test_without_both_a_warning_names_the_cut_cell_and_the_others_are_whole():
    book = exported(with_measures(EMOJI, text=LONG))
    del book["Long texts"], book["fmea-data"]
    assert "cell K6: The rest of this text was not found" in read(saved(book)).warnings[0]
    assert cause_in(book).text == LONG


@pytest.mark.parametrize(
    "text",
    ["😀" * 30_000, WIDE_WORDS, "W" * 30_000, "word\t" * 5_999 + "end", LOOKALIKE],
    ids=["astral", "wide words", "one word", "tabs", "lookalike"],
)
def test_the_essays_stay_on_their_worksheet_and_come_back(text):
    document = document_with(explanation=text, rpn_comment=text)
    book = exported(document)
    assert "Long texts" not in book.sheetnames  # so every row shows its text
    shown = "".join(row[0] or "" for row in book["Explanation"].values)
    assert "".join(shown.split()).count("".join(text.split())) == 2
    reading = read(export(document, "xlsx"))
    assert (content(reading.document), reading.warnings) == (content(document), [])


def test_an_essay_in_the_rows_of_the_first_release_comes_back(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(excel, "essay_rows", excel.paragraphs)
        book = exported(document_with(explanation=WIDE_WORDS))
    del book["Long texts"]
    assert read(saved(book)).document.explanation == WIDE_WORDS


def test_a_workbook_of_the_first_release_still_imports():
    samples = Path(__file__).parents[2] / "fmea_site" / "samples" / "format-1"
    reading = read((samples / "kettle.xlsx").read_bytes())
    expected = parse_document(parse_json((samples / "kettle.json").read_bytes()))
    assert (content(reading.document), reading.warnings) == (content(expected), [])
