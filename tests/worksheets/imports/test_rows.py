"""Which lines are rows, and what they take from the lines above."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.worksheets.imports.making import HEADER, OTHER, ROW, read, table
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
