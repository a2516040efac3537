"""The worksheet for texts that their cells cannot show, or cannot hold.

A row shows at most 409 points of text. A taller text stays whole in its cell, where programs read
it, and is copied here for printing. Only one that passes Excel's limit for a cell is cut, and
continued here. A table keeps one row for each line, which its formulas rely on.
"""

import json
import re
import unicodedata
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from django.utils.translation import gettext as _

from fmea_common.validation import CELL_LIMIT
from worksheets.exports.excel_layout import TALLEST_ROW, text_height
from worksheets.exports.excel_page import Cell, Page, address, prose_page

# In the hidden column: before a copy's checksum, before a cut text's number, and before the white
# space that a cut took out.
COPY_ID, TEXT_ID, JOINT_ID = "fmea-copy ", "fmea-text ", "fmea-joint "
POINTER = re.compile(r"\[→ [^\[\]\n]{1,31}, (\d{1,7})\]")
PIECE = 1_200  # characters in a row of prose, at most
_CELL_UNITS = 32_767  # Excel's limit, in UTF-16
_LONGEST_START = 8_000  # characters; within that limit even as surrogate pairs
_MOST_ADDRESSES = 20  # in a heading
_LETTER = re.compile(r"\S")
_LAST_SPACE = re.compile(r"\s\S{0,40}\Z")

Place = tuple[Page, int, int]


def with_long_texts(pages: Sequence[Page]) -> list[Page]:
    """The pages, and if any text is too long for its cell, one more with the copies and rests."""
    shown = [replace(page, cells=dict(page.cells)) for page in pages if not page.hidden]
    copied: dict[str, list[Place]] = {}
    cut: dict[str, list[Place]] = {}
    for text, place in _texts(shown):
        if len(text.encode("utf-16-le")) > 2 * _CELL_UNITS:
            cut.setdefault(text, []).append(place)
        elif not _shows(text, place):
            copied.setdefault(text, []).append(place)
    if not copied and not cut:
        return list(pages)
    long = prose_page(_("Long texts"))
    _append(long, long.name, "title")
    # The copies come first, so that one whose heading is deleted cannot pass for part of a rest.
    for text, places in copied.items():
        _copy(text, places, long)
    taken = lookalikes(shown)
    numbers = (number for number in count(1) if str(number) not in taken)
    for (text, places), number in zip(cut.items(), numbers, strict=False):
        _continue(text, places, long, number)
    return [*shown, long, *(page for page in pages if page.hidden)]


def lookalikes(pages: Sequence[Page]) -> set[str]:
    """The numbers in what only looks like a pointer. No real pointer gets one of them."""
    return {number for text, _place in _texts(pages) for number in POINTER.findall(text)}


def checksum(text: str) -> str:
    """Without the white space, with which spreadsheet programs are free."""
    return f"{zlib.crc32(''.join(text.split()).encode()):08x}"


def prose_rows(text: str, page: Page) -> list[str]:
    """The text in pieces that a row across the page can show."""
    if _is_one_row(text, page):
        return [text]
    return [piece for _joint, piece in _pieces(text, page)]


def _texts(pages: Sequence[Page]) -> Iterator[tuple[str, Place]]:
    for page in pages:
        for (row, column), cell in page.cells.items():
            if isinstance(cell.value, str):
                yield cell.value, (page, row, column)


def _shows(text: str, place: Place) -> bool:
    page, row, column = place
    if len(text) < 4 * page.widths[column - 1] and text.count("\n") + text.count("\t") < 5:
        return True
    return text_height(page, column, page.cells[row, column]._replace(value=text)) <= TALLEST_ROW


def _append(page: Page, text: str, style: str, gap: int = 0) -> int:
    return page.append(Cell(text, style, columns=len(page.widths)), gap=gap)


def _addresses(places: list[Place]) -> str:
    names = (
        f"{page.name} {address(row, column)}" for page, row, column in places[:_MOST_ADDRESSES]
    )
    return ", ".join(names) + "…" * (len(places) > _MOST_ADDRESSES)


def _copy(text: str, places: list[Place], long: Page) -> None:
    """Wherever the same text stands, it is copied once."""
    heading = _("Copy for printing: %(cells)s") % {"cells": _addresses(places)}
    long.ids[_append(long, heading, "heading", gap=1)] = COPY_ID + checksum(text)
    for piece in prose_rows(text, long):
        _append(long, piece, "prose")
    footer = _("Texts that do not fit are printed in full on the worksheet %(name)s.")
    for page, _row, _column in places:
        page.footer = footer % {"name": long.name}


def _continue(text: str, places: list[Place], long: Page, number: int) -> None:
    """The cell keeps what its row can show, so that the pointer is seen and printed."""
    pointer = f"\n[→ {long.name}, {number}]"
    start = _start_of(
        text[:_LONGEST_START], lambda start: all(_shows(start + pointer, one) for one in places)
    )
    for page, row, column in places:
        page.put(row, column, page.cells[row, column]._replace(value=(start + pointer).lstrip()))
    cells = _addresses(places)
    heading = _("%(number)d. Continued from %(cells)s") % {"number": number, "cells": cells}
    long.ids[_append(long, heading, "heading", gap=1)] = f"{TEXT_ID}{number}"
    for joint, piece in _pieces(text[len(start) :], long):
        long.ids[_append(long, piece, "prose")] = JOINT_ID + json.dumps(joint[:CELL_LIMIT])


def _start_of(text: str, fits: Callable[[str], bool]) -> str:
    """The longest that fits. It ends with a word if it can, and never between letter and accent.

    It is counted in code points, so it cannot end inside a surrogate pair either.
    """
    end = bisect_right(range(1, len(text) + 1), False, key=lambda end: not fits(text[:end]))
    if end < len(text) and (space := _LAST_SPACE.search(text, max(1, end - 40), end + 1)):
        end = space.start()
    letters = (at for at in range(end, max(0, end - 10), -1) if not _is_accent(text[at : at + 1]))
    end = next(letters, end)
    return text[:end].rstrip()


def _is_accent(letter: str) -> bool:
    return bool(letter) and unicodedata.category(letter).startswith("M")


def _is_one_row(text: str, page: Page) -> bool:
    cell = Cell(text, "prose", columns=len(page.widths))
    return len(text) <= PIECE and text_height(page, 1, cell) <= TALLEST_ROW


def _pieces(text: str, page: Page) -> Iterator[tuple[str, str]]:
    """Each with the white space before it, which a cell would not keep."""
    end = 0
    while letter := _LETTER.search(text, end):
        start = letter.start()
        piece = _start_of(text[start : start + PIECE + 1], lambda one: _is_one_row(one, page))
        yield text[end:start], piece
        end = start + len(piece)
