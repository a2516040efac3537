"""How a worksheet's text fits: the lines in a cell, the heights of rows, and the page breaks."""

import math
import unicodedata
from collections import defaultdict
from functools import lru_cache

from worksheets.exports.excel_page import Cell, Page

TALLEST_ROW = 409  # Excel's limit, in points
PADDING = 5
MARGIN, MARGIN_BELOW = 0.5, 0.7  # inches
_SHORTEST_ROW = 18.0
_LINE_HEIGHT = 1.39  # of the font's size; the fonts that stand in for Calibri are taller than it
_FONT_SIZES = {"title": 15, "heading": 12}
_BOLD = {"title", "heading", "header"}
_PAPER = 595, 842
_DIGIT = 5.25  # the points in a unit of column width
_WIDEST_PAGE = 210  # units; any more would print too small to read
_MAX_BREAKS = 1_023  # Excel's limit
_SPACE = 0.5
_LETTERS = {
    **dict.fromkeys("ijlI.,:;!|'’", 0.52),
    **dict.fromkeys("frt-()", 0.7),
    **dict.fromkeys("acčćeksšvxyzžагезкстухј", 0.96),
    **dict.fromkeys("mwжмшщюыљњф%@", 1.5),
    **dict.fromkeys("MWЖМШЩЮЫЉЊФ—…", 1.75),
    "\t": 7.0,
}


def font_size(style: str) -> int:
    return _FONT_SIZES.get(style, 10)


def _letter_width(letter: str) -> float:
    if letter in _LETTERS:
        return _LETTERS[letter]
    if letter < "\u0530":
        return 1.28 if letter.isupper() else 1.04
    return 2.2 if letter > "\uffff" or unicodedata.east_asian_width(letter) in "WF" else 1.5


@lru_cache(maxsize=4096)
def _word_width(word: str) -> float:
    """In units of column width, at 10 points."""
    return sum(map(_letter_width, word))


def count_lines(text: str, width: float) -> int:
    """How many lines the text wraps to in a column. It errs on the high side."""
    room, lines = max(width - 0.5, 1), 0
    for paragraph in text.split("\n"):
        used = room  # so that the first word starts a line
        for word in paragraph.split(" "):
            wide = _word_width(word)
            if used + _SPACE + wide <= room:
                used += _SPACE + wide
            elif wide <= room:
                lines, used = lines + 1, wide
            else:
                lines, used = lines + 1, 0
                for wide in map(_letter_width, word):
                    lines, used = (lines + 1, wide) if used + wide > room else (lines, used + wide)
    return lines


def text_height(page: Page, column: int, cell: Cell) -> float:
    if not cell.value or not isinstance(cell.value, str):
        return 0
    size = font_size(cell.style)
    width = sum(page.widths[column - 1 : column - 1 + cell.columns]) * 10 / size
    lines = count_lines(cell.value, width / 1.06 if cell.style in _BOLD else width)
    return lines * size * _LINE_HEIGHT + PADDING


def pages_across(page: Page) -> int:
    """Each further one repeats the first column."""
    first, *others = page.widths
    return max(1, math.ceil(sum(others) / (_WIDEST_PAGE - first)))


def lay_out(page: Page) -> tuple[dict[int, float], list[int]]:
    """Each row's height, since Excel does not grow merged cells, and the rows that end a page."""
    heights = dict.fromkeys(range(1, page.last_row + 1), _SHORTEST_ROW)
    if page.hidden:
        return heights, []
    texts = [
        (cell.rows, row, needed)
        for (row, column), cell in page.cells.items()
        if (needed := min(TALLEST_ROW, text_height(page, column, cell))) > _SHORTEST_ROW
    ]
    # Short spans first, so that a long one adds only what they have left lacking.
    for span, row, needed in sorted(texts):
        covered = range(row, row + span)
        if (lacking := needed - sum(heights[index] for index in covered)) > 0:
            for index in covered:
                heights[index] = min(TALLEST_ROW, heights[index] + math.ceil(lacking / span))
    merged: dict[int, float] = defaultdict(float)
    for span, row, needed in texts:
        if span > 1:
            merged[row] = max(merged[row], needed)
    return heights, _page_breaks(page, heights, merged)[:_MAX_BREAKS] if merged else []


def _page_height(page: Page) -> float:
    """Before shrinking to the paper's width. A little less than fits, as programs differ."""
    width, height = reversed(_PAPER) if page.landscape else _PAPER
    scale = min(1, (width - 2 * 72 * MARGIN) / (sum(page.widths) * _DIGIT))
    return 0.98 * (height - 72 * (MARGIN + MARGIN_BELOW)) / scale


def _page_breaks(page: Page, heights: dict[int, float], merged: dict[int, float]) -> list[int]:
    """Left to itself, a spreadsheet program cuts through the text of a merged cell.

    `merged` is the height of the tallest such text that starts in a row. A page's last row is made
    tall enough for those that are unfinished.
    """
    header = page.header or range(0)
    room, breaks = _page_height(page), list[int]()
    top = texts_end = 0.0
    for row, height in heights.items():
        if top + max(height, merged.get(row, 0)) > room and row - 1 not in header:
            heights[row - 1] += math.ceil(max(0, texts_end - top))
            breaks.append(row - 1)
            top = texts_end = sum(heights[index] for index in header if index < row)
        texts_end = max(texts_end, top + merged.get(row, 0))
        top += height
    return breaks
