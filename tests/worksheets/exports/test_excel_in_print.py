"""The workbook on paper, as LibreOffice prints it."""

import subprocess

import pytest

from tests.helpers import document_with, libreoffice, program, workbook
from tests.worksheets.exports.wordy import STEMS, Words, wordy_sheet
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.exports.workbook import Cell, Page, save


def printed_pages(content, folder):
    """pdftotext leaves out what lies beyond the paper's edge."""
    (folder / "book.xlsx").write_bytes(content)
    pdf = libreoffice(folder / "book.xlsx", "pdf")
    command = [program("pdftotext", package="poppler-utils"), "-raw", pdf, "-"]
    text = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    return ["".join(page.split()) for page in text.split("\f")[:-1]]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
def test_the_printed_workbook_holds_every_word(language, tmp_path):
    document, words = wordy_sheet(language)
    assert words.missing_from("".join(printed_pages(export(document, "xlsx"), tmp_path))) == []


@pytest.mark.slow
def test_a_tall_text_is_printed_whole_after_a_footer_that_says_where(tmp_path):
    """What a row hides is still in the PDF, so only the pages of the copy count."""
    words = Words()
    pages = printed_pages(export(document_with({"text": words(350)}), "xlsx"), tmp_path)
    assert "printedinfullontheworksheetLongtexts" in pages[0]
    first = next(at for at, page in enumerate(pages) if "Copyforprinting:FMEAF6" in page)
    assert words.missing_from("".join(pages[first:])) == []


def heights_of(worksheet):
    return [worksheet.row_dimensions[row].height for row in range(1, worksheet.max_row + 1)]


@pytest.mark.slow
def test_every_row_is_as_tall_as_libreoffice_needs_for_its_text(tmp_path):
    """Text that a row hides is still in the PDF, so the words alone would not show this."""
    texts = [Words(language)(n) for language in STEMS for n in (2, 5, 11, 18)]
    texts += [letter * 150 for letter in "WmШжђo8"] + ["a\n" * 25 + "b", "a\tb " * 12]
    texts += [example("kettle", language).explanation[:250] for language in STEMS]
    texts += [text.upper() for text in texts[-3:]]
    pages = [Page(f"Width {width}", [width]) for width in (15, 23, 44)]
    for page in pages:
        for text in texts:
            page.append(Cell(text))
    book = workbook(save(pages, title=""))
    ours = [heights_of(book[page.name]) for page in pages]
    for worksheet in book:
        worksheet.row_dimensions.clear()
    book.save(tmp_path / "free.xlsx")
    opened = libreoffice(tmp_path / "free.xlsx", "ods")  # it fits rows only in its own format
    fitted = workbook(libreoffice(opened, "xlsx").read_bytes())
    for page, heights in zip(pages, ours, strict=True):
        needed = heights_of(fitted[page.name])
        assert max(needed) > 300
        assert [text for text, a, b in zip(texts, heights, needed, strict=True) if a < b] == []


@pytest.mark.slow
def test_no_page_ends_in_the_text_of_a_merged_cell(tmp_path):
    page, tops = Page("Spans", [20, 150]), range(1, 400, 40)
    for top in tops:
        page.put(top, 1, Cell("line\n" * 19 + "end", rows=40))
        page.put(top, 2, Cell("x"))
    content = save([page], title="")
    ends = [one.id for one in workbook(content).active.row_breaks.brk]
    heights = heights_of(workbook(content).active)
    assert len(printed_pages(content, tmp_path)) == len(ends) + 1  # so it added no break of its own
    crossings = [(top, end) for top in tops for end in ends if top <= end < top + 39]
    assert crossings
    assert min(sum(heights[top - 1 : end]) for top, end in crossings) > 20 * 13.6


def test_a_table_too_wide_to_read_takes_several_pages_and_repeats_its_first_column():
    narrow, wide = Page("Narrow", [28, *[16] * 10]), Page("Wide", [28, *[16] * 30])
    book = workbook(save([narrow, wide], title=""))
    assert book["Narrow"].page_setup.fitToWidth is None
    assert (book["Wide"].page_setup.fitToWidth, book["Wide"].print_title_cols) == (3, "$A:$A")
