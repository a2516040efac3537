"""Markdown: its tables, without their markup."""

import pytest

from tests.worksheets.imports.making import HEADER, ROW, markdown, read, sample, table

SECTIONS = sample("more/sections.md").decode()


@pytest.mark.parametrize(
    "content",
    [
        SECTIONS.replace("\n", "\r\n").encode("utf-8-sig"),
        SECTIONS.replace("\n", "\r").encode(),
        SECTIONS.encode("utf-16"),
        SECTIONS.replace("\n| ", "\n").replace(" |\n", "\n").encode(),
        SECTIONS.replace("|---", "| :-: ").replace("\n|", "\n  |").encode(),
        SECTIONS.replace("| Heats", "\n| Heats").encode(),
        SECTIONS.replace("Coil burns", "`Coil` <b>burns</b><!-- x -->").encode(),
        f"---\ntitle: x\n---\n```\n{markdown(HEADER, ROW)}\n```\n{SECTIONS}".encode(),
    ],
    ids=range(8),
)
def test_markdown_reads_the_same_however_it_is_typed(content):
    reading = read(content)
    assert table(reading) == table(read(SECTIONS.encode()))
    assert (len(table(reading)), reading.warnings) == (4, [])


def test_markdown_keeps_what_only_looks_like_markup():
    reading = read(
        markdown(
            HEADER, r"a_b_c|2 * 3|<timeout> \| x|T &gt; 5<br>hot|![Rust](a.png) x|3|9|4"
        ).encode()
    )
    assert table(reading) == ["a_b_c|2 * 3|<timeout> | x|T > 5\nhot|x|3|9|4"]


def test_a_link_to_a_file_keeps_only_its_text():
    line = ROW.replace("Rust", "[Rust](file:///notes/rust.txt)")
    assert table(read(markdown(HEADER, line).encode()), "cause") == ["Rust"]


def test_an_html_table_in_markdown_has_merged_cells():
    head = "".join(f"<th>{one}" for one in ("Failure mode", "Cause", "O", "S", "D"))
    rows = "<tr><td rowspan=2>Snaps<td>Rust<td>3<td rowspan=2>9<td>4<tr><td>Wear<td>2<td>5"
    reading = read(f"# Brake\n\n<table><tr>{head}{rows}</table>".encode())
    assert table(reading, "mode", "cause", "rpn") == ["Snaps|Rust|108", "Snaps|Wear|90"]


def test_a_card_for_each_failure_is_one_sheet():
    cards = [
        f"### {mode}\n\n"
        + markdown(
            "Field|Value",
            "Effect|Stops",
            f"Cause|{cause}",
            "Severity|9",
            f"Occurrence|{rating}",
            "Detection|4",
        )
        for mode, cause, rating in (("Snaps", "Rust", 3), ("Slips", "Oil", "?"))
    ]
    reading = read("\n\n".join(cards).encode())
    assert table(reading, "mode", "cause", "rpn") == ["Snaps|Rust|108", "Slips|Oil|"]
    assert reading.warnings[0].startswith("Line 18, column 2:")
