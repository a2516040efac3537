"""Markdown: its tables, without their markup."""

import pytest

from tests.worksheets.imports.making import (
    HEADER,
    OTHER,
    ROW,
    markdown,
    read,
    sample,
    table,
)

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


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("Red\xa0rust&nbsp;here", "Red rust here"),
        ("Rust</br>Oil<BR>Ice", "Rust\nOil\nIce"),
        ("Rust\nand oil", "Rust\nand oil"),
        ("`a|b` and `<c>`", "a|b and <c>"),
        ("[[notes/rust|Rust]]", "Rust"),
        ("[Rust][r][^1]", "Rust"),
        ("<small>Rust</small>", "Rust"),
        ("NaN", ""),
    ],
)
def test_a_cell_gives_the_text_that_a_reader_sees(typed, text):
    content = markdown(HEADER, ROW.replace("Rust", typed)) + "\n\n[r]: rust.md"
    assert table(read(content.encode()), "cause", "rpn") == [f"{text}|108"]


@pytest.mark.parametrize(
    "text",
    [
        f"```markdown\n{markdown(HEADER, ROW, OTHER)}\n```",
        f"{{% include top %}}\n\n{markdown(HEADER, ROW, OTHER)}",
        f"{markdown(HEADER, ROW)}\n<!-- |{ROW}| -->\n|{OTHER}|",
        f"{markdown(HEADER, ROW, OTHER)}\n\n<!--\n{markdown(HEADER, ROW)}\n-->",
        f"{markdown(HEADER, ROW, OTHER)}\nOrder: O | S | D",
        markdown(HEADER, ROW, "||**Drive side**|||||", OTHER),
        markdown(HEADER, ROW.replace("|3|", "|~~7~~ 3|"), OTHER),
        markdown(HEADER, ROW, OTHER).replace("---", "\xa0---\xa0"),
        markdown("Column|Meaning", "Failure mode|How it fails", "Effect|What follows", "Cause|Why")
        + f"\n\n{markdown(HEADER, ROW, OTHER)}",
    ],
    ids=[
        "fence",
        "template",
        "old row",
        "old table",
        "text",
        "title",
        "struck",
        "rule",
        "glossary",
    ],
)
def test_what_stands_round_the_rows_adds_none(text):
    assert table(read(text.encode())) == [ROW, OTHER]


def test_a_blank_line_does_not_end_a_table_without_ratings():
    content = markdown("Failure mode|Cause", "Snaps|Rust") + "\n\n|Slips|Oil|"
    assert table(read(content.encode()), "mode") == ["Snaps", "Slips"]


@pytest.mark.parametrize(
    "card",
    [
        "- **Cause:** Rust\n- **Severity:** 9\n- **Occurrence:** 3\n- **Detection:** 4",
        "**Cause**: Rust\n**Severity**: 9\n**Occurrence**: 3\n**Detection**: 4",
        markdown("Factor|Score|Why", "Severity|9|A fall", "Occurrence|3|Rare", "Detection|4|"),
    ],
    ids=["list", "lines", "scores"],
)
def test_a_section_for_each_failure_is_one_sheet(card):
    content = f"# Brake\n\n## Snaps\n\n{card}\n\n## Slips\n\n{card.replace('9', '5')}"
    assert table(read(content.encode()), "mode", "rpn") == ["Snaps|108", "Slips|60"]


@pytest.mark.parametrize("title", ["FM-01: Snaps", "2.1 Failure mode 1 – Snaps"])
@pytest.mark.parametrize(
    "below",
    [
        markdown("Cause|O|S|D", "Rust|3|9|4"),
        markdown("Field|Value", "Effect|Fall", "Cause|Rust", "O / S / D|3 / 9 / 4"),
    ],
    ids=["causes", "card"],
)
def test_a_heading_may_name_the_mode(title, below):
    assert table(read(f"## {title}\n\n{below}".encode()), "mode", "rpn") == ["Snaps|108"]


def test_a_bar_with_no_space_beside_it_may_be_text():
    line = ROW.replace("|", " | ").replace("Rust", "Gap |x| > 1")
    assert table(read(markdown(HEADER, line).encode()), "cause", "rpn") == ["Gap |x| > 1|108"]


def test_an_indented_html_table_is_no_code():
    text = "Ours\n\n<table><tr><th>Failure mode<th>Cause\n\n    <tr><td>Snaps<td>Rust</table>"
    assert table(read(text.encode()), "mode", "cause") == ["Snaps|Rust"]
