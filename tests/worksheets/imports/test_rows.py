"""Which lines are rows, and what they take from the lines above."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.worksheets.imports.making import (
    HEADER,
    OTHER,
    ROW,
    read,
    table,
    xlsx,
)
from tests.worksheets.imports.making_word import word


def test_a_row_of_sentences_is_not_taken_for_the_header():
    lines = (
        "No.|Failure Mode|Possible Causes|Failure Effects|Method of Detection",
        "1|Module fails to operate|Internal failure|Severe effect on use|Function of part is lost",
        "2|Leaks|Seal|Wet floor|Looking",
    )
    assert table(read(word(lines)), "mode") == ["Module fails to operate", "Leaks"]


def test_a_page_footer_in_several_cells_is_no_row():
    text = "\n".join((HEADER, ROW, "|RPN = O x S x D||||||", OTHER)).replace("|", ";")
    lines = text.splitlines()
    lines[2] += ";Page: 2/7"
    lines[0] += ";Remarks"
    assert table(read("\n".join(lines).encode()), "rpn") == ["108", "90"]


def test_a_template_s_questions_are_no_row_even_with_sample_ratings():
    questions = "Which part?|What for?|What goes wrong?|What follows?|Why is that?|10|10|10"
    assert table(read(word((HEADER, questions, ROW))), "rpn") == ["108"]


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from(["row", "row", "banner", "header", "gap"]), min_size=1, max_size=12)
)
def test_banners_headers_and_gaps_add_no_row_and_drop_none(kinds):
    lines, expected = [HEADER, "Front"], []
    for number, kind in enumerate(["row", *kinds, "row"]):
        row = f"Part {number}|Job {number}|Mode {number}|Stops|Cause {number}|3|9|4"
        lines.append({"row": row, "banner": "Rear", "header": HEADER, "gap": ""}[kind])
        expected += [row] * (kind == "row")
    text = "\n".join([*lines, "", "Rev|Date|Author|Change", "A|Monday|Group 4|First draft"])
    assert table(read(text.replace("|", ",").encode())) == expected


@pytest.mark.parametrize(
    "line",
    [
        "Lamp",
        "Lamp|Shine",
        "Subtotal||||||||108",
        "||Total risk score||||||108",
        "||Note: rated on Monday",
        "# drive side",
        "Prepared by|student1",
        "[Part]|[Function]|[Failure mode]",
        "Drive side|-|-|-|-|-|-|-",
    ],
)
@pytest.mark.parametrize("place", [1, 2], ids=["between", "below"])
def test_a_line_without_a_failure_is_kept_only_as_a_comment(line, place):
    lines = [f"{ROW}|108", f"{OTHER}|90"]
    lines.insert(place, line)
    reading = read(xlsx(f"{HEADER}|RPN", *lines))
    assert table(reading) == [ROW, OTHER]
    assert line.strip("|").partition("|")[0] in reading.notes
    assert f"row {place + 2}:" in reading.warnings[0]


@pytest.mark.parametrize("line", ["||Total failure", "Key|Lock|Bends", "Source|Feed|Dies"])
def test_a_row_may_begin_like_a_note(line):
    assert table(read(xlsx(HEADER, ROW, line, OTHER)), "mode")[1] == line.split("|")[2]


def test_a_draft_keeps_its_parts_without_failures():
    assert table(read(xlsx(HEADER, ROW, "Lamp|Shine", "Bell|Ring")), "part") == [
        "Brake",
        "Lamp",
        "Bell",
    ]


def test_a_function_without_failures_hands_on_its_part():
    lines = ROW, "Chain|Look good", OTHER.removeprefix("Chain")
    assert table(read(xlsx(HEADER, *lines))) == [ROW, OTHER]


def test_a_row_that_says_how_to_fill_in_the_ratings_is_none():
    assert table(
        read(xlsx(HEADER, "Name it|Its job|Say how|Say what|Say why|1-10|1-10|1-10", ROW))
    ) == [ROW]


def test_effects_listed_beside_one_rpn_are_one_effect_as_severe_as_the_worst():
    lines = "Snaps|Noise|2|Rust|3|4|108", "|No braking|9", "|||Oil|2|5|90"
    merges = ["A2:A4", "B3:B4", "C3:C4", "D2:D3", "E2:E3", "F2:F3", "G2:G3"]
    reading = read(xlsx("Failure mode|Effect|S|Cause|O|D|RPN", *lines, merges=merges))
    assert table(reading, "effect", "rpn") == ["Noise\nNo braking|108", "Noise\nNo braking|90"]
    assert reading.warnings == []


def test_ratings_typed_again_beside_a_merged_cause_are_no_new_row():
    assert table(read(xlsx(HEADER, ROW, "|||||3|9|4", OTHER, merges=["E2:E3"]))) == [ROW, OTHER]


@pytest.mark.parametrize(
    "lines",
    [
        ("Effect|S|Failure mode|Cause|O|D", "Fall|9|Snaps|Rust|3|4", "||Slips|Oil|2|5"),
        ("Failure mode|Effect|S|O|D|RPN", "Snaps|Fall|9|3|4|108", "Slips|||2|5|90"),
        ("Failure mode|Effect|S|O|D", "Snaps|Fall|9|3|4", 'Slips|as above|"|2|5'),
    ],
    ids=["effects lead", "the RPN proves it", "ditto"],
)
def test_a_new_mode_may_share_the_effect_above(lines):
    assert table(read(xlsx(*lines)), "effect", "rpn") == ["Fall|108", "Fall|90"]


@pytest.mark.parametrize("marks", ["a|b|c|d|e|f|g|h", "9|10|12|13|16|18|14|20", "|||||O|S|D"])
def test_marks_under_the_headings_are_no_row(marks):
    assert table(read(xlsx(HEADER, marks, ROW, OTHER))) == [ROW, OTHER]


def test_a_first_row_that_is_not_rated_yet_is_a_row():
    unrated = ROW.replace("3|9|4", "|".join(["Not rated yet"] * 3))
    assert table(read(xlsx(HEADER, unrated, OTHER)), "mode") == ["Snaps", "Falls"]


@pytest.mark.parametrize("title", ["%s", "Name:|%s|Team:|Four"])
def test_each_page_may_have_its_own_title(title):
    head, *rows = (one.split("|", 2)[2] for one in (HEADER, ROW, OTHER))
    reading = read(xlsx(title % "Front", head, rows[0], title % "Rear", head, rows[1]))
    assert table(reading, "mode") == ["Snaps", "Falls"]


def test_a_legend_in_words_is_no_row():
    legend = "", "Action priorities", "High|Over 100|Act now", "Low|Under 50|Watch it"
    assert table(read(xlsx(HEADER, ROW, *legend))) == [ROW]
