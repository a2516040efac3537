import io
import re
from itertools import combinations

import pytest
from pypdf import PdfReader

from scales.scale_set import built_in
from tests.helpers import document_with, set_first, sheet_data
from tests.worksheets.exports.printed import boxes_in, pages_of, text_of, words_in_place
from tests.worksheets.exports.wordy import wordy_sheet
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.exports.typesetting import pieces
from worksheets.exports.typst_process import compile_here
from worksheets.imports.readers.json_file import parse_document


def pages(document):
    return pages_of(export(document, "pdf"))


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
    monkeypatch.delattr("typst.query")
    set_first(mower, "cause", "text", "Wear ✓")  # a character that has to be measured
    printed = PdfReader(io.BytesIO(web.get(f"/sheets/{mower.pk}/download/pdf/").content)).pages
    assert "147" in text_of(*printed)


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
def test_every_word_is_on_the_paper_and_none_runs_over_another(language):
    document, words = wordy_sheet(language)
    printed = words_in_place(export(document, "pdf"))
    assert words.missing_from("".join(word.text for page in printed for word in page)) == []
    for page in printed:
        assert [(a, b) for a, b in combinations(page, 2) if a.overlaps(b)] == []


def test_parents_are_repeated_on_each_page_that_they_continue_on():
    printed = pages(document_with(*({"text": f"cause{n}x"} for n in range(100))))
    first, *later = [text for text in map(text_of, printed) if re.search(r"cause\d", text)]
    assert "Bearing fails" in first
    assert "continued" not in first
    assert len(later) > 1
    for text in later:
        for parent in ("Fan", "Move air", "Bearing fails", "Fan stops", "8"):
            assert f"{parent} (continued)" in text


def test_a_parent_longer_than_a_page_goes_on_and_then_repeats_its_start():
    data = sheet_data(*({"text": "Wear"} for _ in range(150)))
    data["parts"][0]["text"] = "\n".join(f"p{number}x" for number in range(60))
    first, second, third, *_rest = map(text_of, pages(parse_document(data)))
    assert re.findall(r"p(\d+)x", first + second) == [str(number) for number in range(60)]
    assert re.search(r"\(continued\) p\d+x", second)
    assert re.search(r"p0x .* p23x … \(continued\)", third)


def test_rows_have_the_numbers_that_messages_give_them():
    rounds = [{"measures": [{"text": "Grease"}]}, {"measures": [{"text": "Test"}]}]
    causes = [{"text": "Wear"}, {"text": "Dirt", "rounds": rounds}, {"text": "Rust"}]
    [page, *_rest] = words_in_place(export(document_with(*causes), "pdf"))

    def under(heading, beside):
        head = next(word for word in page if word.text == heading)
        row = next(word for word in page if word.text == beside and word.top > head.top)
        cells = (word for word in page if abs(word.top - row.top) < 3)
        return [word.text for word in cells if head.left - 3 < word.left < head.right]

    assert [under("#", cause["text"]) for cause in causes] == [["1"], ["2"], ["3"]]
    assert under("Row", "Test") == ["2"]


def test_a_title_that_begins_with_fmea_does_not_repeat_it():
    reader = PdfReader(io.BytesIO(export(document_with(title="FMEA of a fan"), "pdf")))
    assert reader.metadata.title == "FMEA of a fan"
    assert text_of(reader.pages[0]).startswith("FMEA of a fan Authors")


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("\uf0b7\tOil", "• Oil"),
        ("\uf0a7 Oil \uf0e0 seal", "▪ Oil → seal"),
        ("\uf0d8 Oil\n\uf0fc Seal", "➢ Oil ✓ Seal"),
        ("Oil:\n\uf06c\tNew", "● New"),
        ("\uf06c = 5 \uf06dm \uf0b1 1", "λ = 5 μm ± 1"),
        ("a \uf03c b", "a < b"),
        ("a\ue000b", "a[U+E000]b"),
        ("a\u0378b", "a[U+0378]b"),
        ("mass F\u20d7", "mass F"),
        ("1\ufe0f\u20e3 Oil", "1 Oil"),
    ],
)
def test_no_character_becomes_a_box(typed, shown):
    rated = {"text": typed, "occurrence": 1, "detection": 1}  # so that it is in the chart too
    printed = pages(document_with(rated, title=typed, explanation=typed))
    assert boxes_in(*printed) == 0
    assert text_of(*printed).replace(" ", "").count(shown.replace(" ", "")) >= 2


def test_a_box_would_be_noticed():
    assert boxes_in(*pages_of(compile_here("a\uf0b7b\u0378".encode(), ""))) == 2


def test_a_scale_taller_than_a_page_is_printed_whole():
    scales = built_in("classroom").model_dump()
    for level in scales["severity"]:
        level["description"] = "line\n" * 12 + f"end{level['to']}x"
    printed = words_in_place(export(document_with(scales=scales), "pdf"))
    ends = [word for page in printed for word in page if word.text.startswith("end")]
    assert len(ends) == 10
    assert max(word.bottom for word in ends) < 800


@pytest.mark.slow
def test_a_report_set_in_pieces_is_the_same_as_one_set_whole(monkeypatch):
    causes = [
        {
            "text": f"узрок{n}",
            "occurrence": 2,
            "detection": 3,
            "rounds": [{"measures": [{"text": "Мера"}]}],
        }
        for n in range(120)
    ]
    document = document_with(*causes, language="sr", authors=[{"name": "Ана"}])
    whole = export(document, "pdf")
    monkeypatch.setattr(pieces, "PAGES_AT_ONCE", 3)
    joined = export(document, "pdf")
    assert joined != whole
    assert words_in_place(joined) == words_in_place(whole)
    reader, count = PdfReader(io.BytesIO(joined), strict=True), len(pages_of(whole))
    assert count > 9
    assert all(text_of(page).endswith(f"{n} / {count}") for n, page in enumerate(reader.pages, 1))
    assert (reader.metadata.title, reader.metadata.author) == ("FMEA: Fan", "Ана")
    assert reader.root_object["/Lang"] == "sr"
    assert bookmarks(reader) == bookmarks(PdfReader(io.BytesIO(whole)))


def bookmarks(reader):
    headings = [one for one in reader.outline if not isinstance(one, list)]
    assert headings
    return [(one.title, reader.get_destination_page_number(one)) for one in headings]
