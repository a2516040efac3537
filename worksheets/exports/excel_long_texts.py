"""Continue, on a worksheet of its own, each text that is too long for its cell.

A row shows at most 409 points of text, and a cell holds at most 32,767 UTF-16 units. The first
limit always comes sooner. A table keeps one row for each line, which its formulas rely on.
"""

import json
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from fmea_common.validation import CELL_LIMIT
from worksheets.exports.excel_layout import TALLEST_ROW, text_height
from worksheets.exports.excel_page import Cell, Page, address, prose_page

# In the hidden column: before a text's number, and before the white space that a cut took out.
TEXT_ID, JOINT_ID = "fmea-text ", "fmea-joint "
POINTER = re.compile(r"\s*\[→ [^\[\]\n]{1,31}, (\d{1,7})\]")
_MAX_LENGTH = 8_000  # characters; within Excel's limit even as surrogate pairs, or escaped
_PIECE = 1_200  # characters in a row of the worksheet
_LETTER = re.compile(r"\S")
_LAST_SPACE = re.compile(r"\s\S{0,40}\Z")

Place = tuple[Page, int, int]


def with_long_texts(pages: Sequence[Page]) -> list[Page]:
    """The pages with their long texts cut short, and if there were any, a page with the rest."""
    shown = [replace(page, cells=dict(page.cells)) for page in pages if not page.hidden]
    places: dict[str, list[Place]] = {}
    for page in shown:
        for (row, column), cell in page.cells.items():
            if isinstance(cell.value, str) and _must_be_cut(cell.value, (page, row, column)):
                places.setdefault(cell.value, []).append((page, row, column))
    if not places:
        return list(pages)
    rest = prose_page(_("Long texts"))
    rest.append(Cell(rest.name, "title", columns=len(rest.widths)))
    for number, (text, its_places) in enumerate(places.items(), start=1):
        _continue(text, its_places, rest, number)
    return [*shown, rest, *(page for page in pages if page.hidden)]


def _fits(text: str, place: Place) -> bool:
    page, row, column = place
    cell = page.cells[row, column]._replace(value=text)
    return len(text) <= _MAX_LENGTH and text_height(page, column, cell) <= TALLEST_ROW


def _must_be_cut(text: str, place: Place) -> bool:
    """So must a text that looks cut, or the import would take its words for our pointer."""
    if "[→" in text and POINTER.search(text):
        return True
    page, _row, column = place
    is_short = len(text) < 4 * page.widths[column - 1] and text.count("\n") + text.count("\t") < 5
    return not is_short and not _fits(text, place)


def _continue(text: str, places: list[Place], rest: Page, number: int) -> None:
    """Wherever the same text stands, it is cut at the same point and continued once."""
    pointer = f"\n[→ {rest.name}, {number}]"
    lookalike = POINTER.search(text)
    start = _start_of(
        text[: lookalike.start()] if lookalike else text,
        lambda start: all(_fits(start + pointer, place) for place in places),
    )
    for page, row, column in places:
        page.put(row, column, page.cells[row, column]._replace(value=(start + pointer).lstrip()))
    cells = ", ".join(f"{page.name} {address(row, column)}" for page, row, column in places[:3])
    heading = _("%(number)d. Continued from %(cells)s") % {"number": number, "cells": cells}
    across = len(rest.widths)
    row = rest.append(Cell(heading + "…" * (len(places) > 3), "heading", columns=across), gap=1)
    rest.ids[row] = f"{TEXT_ID}{number}"
    for joint, piece in _pieces(text[len(start) :], rest):
        row = rest.append(Cell(piece, "prose", columns=across))
        rest.ids[row] = JOINT_ID + json.dumps(joint[:CELL_LIMIT])


def _start_of(text: str, fits: Callable[[str], bool]) -> str:
    """The longest that fits. It ends with a word if it can, and never between letter and accent."""
    ends = range(1, min(len(text), _MAX_LENGTH) + 1)
    end = bisect_right(ends, False, key=lambda end: not fits(text[:end]))
    if end < len(text) and (space := _LAST_SPACE.search(text, max(1, end - 40), end + 1)):
        end = space.start()
    letters = (at for at in range(end, max(0, end - 10), -1) if not _is_accent(text[at : at + 1]))
    end = next(letters, end)
    return text[:end].rstrip()


def _is_accent(letter: str) -> bool:
    return bool(letter) and unicodedata.category(letter).startswith("M")


def _pieces(text: str, page: Page) -> Iterator[tuple[str, str]]:
    """Each with the white space before it, which a cell would not keep."""

    def fits(piece: str) -> bool:
        cell = Cell(piece, "prose", columns=len(page.widths))
        return len(piece) <= _PIECE and text_height(page, 1, cell) <= TALLEST_ROW

    end = 0
    while letter := _LETTER.search(text, end):
        start = letter.start()
        piece = _start_of(text[start : start + _PIECE + 1], fits)
        yield text[end:start], piece
        end = start + len(piece)
