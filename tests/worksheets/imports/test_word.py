"""Word files: their layouts, and those that cannot be read."""

import pytest

from fmea_common.errors import Refusal
from tests.worksheets.imports.making import (
    HEADER,
    OTHER,
    ROW,
    read,
    table,
)
from tests.worksheets.imports.making_word import paragraph, word, word_cell, word_of, word_table


def test_a_header_that_is_a_table_by_itself_keeps_its_rows():
    content = word(["Failure mode|Cause|Effect"], "", ["Overheats|Too small|Stops"])
    assert table(read(content), "mode", "cause") == ["Overheats|Too small"]


@pytest.mark.parametrize(
    "blocks",
    [
        [[HEADER, ROW, "^|^|^|^|Oil|2|^|5", OTHER]],
        [[HEADER, "Front>>>>>>>", ROW, "||||Oil|2||5", "Rear>>>>>>>", OTHER]],
        [[HEADER, ROW, "^|^|^|^|Oil|2|^|5"], "Page 2", [OTHER]],
        [[HEADER, ROW, "||||Oil|2||5"], "Drive", [HEADER, OTHER], ["Rev|Date", "A|Monday"]],
        [
            [
                HEADER.replace("Part", "Part>"),
                ROW.replace("Stop", "Stop>"),
                "||||Oil>|2||5",
                OTHER.replace("Falls", "Falls>"),
            ]
        ],
    ],
    ids=["merged", "banners", "no second header", "repeated header", "uneven borders"],
)
def test_word_reads_the_same_however_it_is_laid_out(blocks):
    assert table(read(word(*blocks))) == [ROW, "Brake|Stop|Snaps|No braking|Oil|2|9|5", OTHER]


def test_word_gives_the_text_as_it_now_stands():
    changed = (
        "<w:del><w:r><w:delText>Old</w:delText></w:r></w:del><w:ins><w:r><w:t>Ru</w:t></w:r></w:ins>"
        "<w:r><w:instrText>HYPERLINK x</w:instrText></w:r><w:sdt><w:r><w:t>st</w:t></w:r></w:sdt>"
    )
    body = word_table([HEADER, ROW]).replace("<w:r><w:t>Rust</w:t></w:r>", changed)
    assert table(read(word_of(f"<w:tbl><w:tr><w:tc>{body}</w:tc></w:tr></w:tbl>"))) == [ROW]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (word("Only text."), "has no table"),
        (word(["Topic|Entry", "Team|4"]), "No FMEA table"),
        (word(["Failure mode|Measure", "Snaps|Grease"]), "No FMEA table"),
        (word_of("<w:p>"), "damaged"),
        (word_of(paragraph("x").replace("x", "&a;"), '<!DOCTYPE d [<!ENTITY a "x">]>'), "damaged"),
        (
            word_of(
                word_table(["x" + ">" * 300]).replace(
                    word_cell("x" + ">" * 300), word_cell("x" + ">" * 300) * 8000
                )
            ),
            "too large",
        ),
        (word([HEADER, *[ROW] * 10_001]), "at most 10000 rows"),
    ],
    ids=range(7),
)
def test_a_word_file_that_cannot_be_read_says_why(content, message):
    with pytest.raises(Refusal, match=message):
        read(content)


def test_the_rest_of_a_split_table_needs_no_ratings():
    content = word(["Failure mode|Effect|Cause", "Snaps|Fall|Rust"], "", ["Slips|Slow stop|Oil"])
    assert table(read(content), "mode") == ["Snaps", "Slips"]
