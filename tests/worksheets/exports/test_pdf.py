import io
import re

import pytest
from pypdf import PdfReader

from tests.helpers import document_with, sheet_data
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.imports.readers.json_file import parse_document


def pages(document):
    return PdfReader(io.BytesIO(export(document, "pdf"))).pages


def text_of(*them):
    return " ".join(" ".join(page.extract_text().replace("\u200b", "").split()) for page in them)


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("sr", ["Електрично кувало", "Након мера", "17640", "Хазард", "издржљивости"]),
        ("sr-latn", ["Električno kuvalo", "nerđajućeg", "Proširiti", "Kućište", "izdržljivosti"]),
    ],
)
def test_the_whole_hand_in_prints_with_the_built_in_font_alone(language, expected):
    printed = pages(example("kettle", language))
    assert [words for words in expected if words not in text_of(*printed)] == []
    fonts = {
        font.get_object()["/BaseFont"]
        for page in printed
        for font in page["/Resources"]["/Font"].values()
    }
    assert fonts and all("Libertinus" in font for font in fonts)


def test_no_row_is_lost_at_a_page_break_and_each_page_has_the_header():
    long_one = {"text": " ".join(f"w{number}x" for number in range(800))}
    printed = pages(document_with(*({"text": f"cause{n}x"} for n in range(200)), long_one))
    table = [text for text in map(text_of, printed) if re.search(r"\dx", text)]
    assert re.findall(r"cause(\d+)x", " ".join(table)) == [str(number) for number in range(200)]
    assert re.findall(r"w(\d+)x", " ".join(table)) == [str(number) for number in range(800)]
    assert len(table) > 5
    assert all("Failure cause" in text for text in table)


def test_markup_prints_as_typed():
    typed = '#panic("x") $a$ *b* <c> \\n _d_ @e // -- "f" ]'
    rated = {"text": typed, "occurrence": 1, "detection": 1}
    text = text_of(*pages(document_with(rated, title=typed, explanation=typed)))
    assert text.replace(" ", "").count(typed.replace(" ", "")) >= 3


def test_an_empty_sheet_says_so():
    text = text_of(*pages(parse_document(sheet_data(parts=[]))))
    assert "This sheet is empty." in text
    assert "nothing to chart" in text


def test_a_web_process_leaves_typst_and_its_cache_to_a_child(web, mower, monkeypatch):
    monkeypatch.delattr("typst.compile")
    printed = PdfReader(io.BytesIO(web.get(f"/sheets/{mower.pk}/download/pdf/").content)).pages
    assert "147" in text_of(*printed)
