"""Where a PDF's table breaks, for cells and spans of any size."""

import re
from itertools import count

from hypothesis import given, settings
from hypothesis import strategies as st

from worksheets.exports.typesetting.fonts import Fonts
from worksheets.exports.typesetting.pages import HEIGHT, Cell, Heading, Pages

LINES = st.sampled_from([0, 1, 2, 14, 15, 16, 25, 47, 48, 49, 50, 130])
PARENTS = st.lists(
    st.tuples(LINES, st.lists(LINES, min_size=1, max_size=8)), min_size=1, max_size=6
)


@settings(max_examples=200)
@given(parents=PARENTS, above=st.integers(0, 40))
def test_every_line_is_shown_inside_its_cell_and_every_table_fits_its_page(parents, above):
    numbers = count()

    def text(lines):
        return "\n".join(f"w{next(numbers)}" for _ in range(lines))

    rows = []
    for lines, children in parents:
        first, *others = (Cell(text(child)) for child in children)
        rows += [[Cell(text(lines), len(children)), first], *([cell] for cell in others)]
    pages = Pages(Fonts([]))
    pages.text("\n" * above)
    pages.table([100, 100], rows, [Heading("Parent"), Heading("Child")])

    shown = set()
    for table in (block for page in pages.pages for block in page if block["kind"] == "table"):
        _header, *heights = table["heights"]
        assert table["top"] + sum(table["heights"]) <= HEIGHT + 0.01
        next_row = [0, 0]
        for lines, _size, span, _style, _fill, _state, mark in table["cells"]:
            column = next_row.index(min(next_row))
            room = sum(heights[next_row[column] : next_row[column] + span])
            assert 10 * (lines.count("\n") + 1 + bool(mark)) + 4 <= room + 0.02
            next_row[column] += span
            shown.update(map(int, re.findall(r"\d+", lines)))
        assert next_row == [len(heights)] * 2
    assert shown == set(range(next(numbers)))
