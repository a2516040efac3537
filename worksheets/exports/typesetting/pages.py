"""Break texts and tables into lines and pages, for `report.typ` to draw. Lengths are in points.

Typst could do this itself, but it cannot repeat a cell on the next page, and it holds the whole
document in memory. Pages that are known beforehand can be set a few at a time.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from django.utils.translation import gettext as _

from worksheets.exports.typesetting.fonts import Fonts

MM = 72 / 25.4
WIDTH, HEIGHT = 277 * MM, 180 * MM - 1  # inside the margins of `report.typ`
_LINE, _PADDING = 10, 4  # in a table
_SIZE, _SMALL, _SMALLEST = 9.0, 7.5, 6.5
_KEPT_WHOLE = 15  # a cell of more lines than this may be split between pages
_REPEATED = 24  # the most lines of a cell that are repeated on a later page
_ROOM_TO_START = 90  # a table needs this much of a page

Block = dict[str, Any]


class Cell(NamedTuple):
    text: str = ""
    rows: int = 1
    style: Literal["text", "number", "muted", "risk"] = "text"  # a risk is an RPN over its band
    fill: str = ""


class Heading(NamedTuple):
    text: str
    size: float = 8.5
    columns: int = 1


def _height(lines: int) -> float:
    return max(lines, 1) * _LINE + _PADDING


@dataclass(slots=True)
class _Span:
    """A cell that has started and not yet ended, and what it has to show on the present page."""

    cell: Cell
    column: int
    end: int  # the table's row after its last
    size: float
    whole: list[str]
    lines: list[str]
    state: Literal["new", "split", "repeated"] = "new"
    mark: str = ""
    top: float = 0
    row: int = 0  # its first on the page

    @property
    def bottom(self) -> float:
        return self.top + _height(len(self.lines) + bool(self.mark))


@dataclass
class Pages:
    fonts: Fonts
    pages: list[list[Block]] = field(default_factory=lambda: [[]])
    used: float = 0  # of the last page

    def new_page(self) -> None:
        self.pages.append([])
        self.used = 0

    def make_room(self, height: float) -> None:
        if self.used + height > HEIGHT:
            self.new_page()

    def text(self, text: str, size: float = 10.5, *, bold: bool = False, gap: float = 0) -> None:
        for line in self.fonts.wrap(self.fonts.printable(text).expandtabs(4), WIDTH / size, bold):
            self._line({"kind": "line", "text": line, "size": size, "bold": bold}, size * 1.3)
        self.used += gap

    def heading(self, text: str) -> None:
        """It stays with a line of text and the start of a table."""
        self.used += 16
        self.make_room(_ROOM_TO_START + 40)
        self._line({"kind": "heading", "text": text}, 19)

    def _line(self, block: Block, height: float) -> None:
        self.make_room(height)
        self.pages[-1].append(block | {"top": self.used})
        self.used += height

    def table(
        self,
        widths: Sequence[float],
        rows: Iterable[Sequence[Cell]],
        header: Sequence[Heading] = (),
        subheader: Sequence[str] = (),
    ) -> None:
        """A row lists the cells that start in it. `subheader` is under the wide headings."""
        self.make_room(_ROOM_TO_START)
        _Table(self, widths, header, subheader).fill(rows)


class _Table:
    def __init__(
        self,
        pages: Pages,
        widths: Sequence[float],
        header: Sequence[Heading],
        subheader: Sequence[str],
    ) -> None:
        self.pages, self.fonts, self.widths = pages, pages.fonts, widths
        self.header, self.header_heights = self._header(header, subheader)
        self.continued = _("(continued)")
        self.open: dict[int, _Span] = {}  # by column
        self._start_page()

    def _header(
        self, header: Sequence[Heading], under: Sequence[str]
    ) -> tuple[list[Any], list[float]]:
        cells, column, first_row = [], 0, 0.0
        for text, size, columns in header:
            room = sum(self.widths[column : column + columns]) - 3
            size, lines = self._fitted(text, size, room, bold=True)
            rows = 2 if under and columns == 1 else 1
            cells.append(["\n".join(lines), size, columns, rows])
            first_row = max(first_row, _height(len(lines)) - (rows - 1) * _height(1))
            column += columns
        cells += [[text, 8.5, 1, 1] for text in under]
        return cells, [first_row] * bool(header) + [_height(1)] * bool(under)

    def _fitted(
        self, text: str, size: float, room: float, bold: bool = False
    ) -> tuple[float, list[str]]:
        """Smaller type is easier to read than a word broken in the middle."""
        if not text or (text.isdecimal() and len(text) * size / 2 < room):
            return size, [text] if text else []
        text = self.fonts.printable(text).expandtabs(4).rstrip()
        if (widest := self.fonts.widest(text, room / _SMALLEST, bold)) * size > room:
            size = int(room / widest * 10) / 10
        return size, self.fonts.wrap(text, room / size, bold)

    def _span(self, cell: Cell, column: int, row: int) -> _Span:
        room = self.widths[column] - (6 if cell.style == "text" else 2)
        size, lines = self._fitted(
            cell.text, _SMALL if cell.style in ("muted", "risk") else _SIZE, room
        )
        return _Span(cell, column, row + cell.rows, size, lines, lines)

    def fill(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row, cells in enumerate(rows):
            free = (column for column in range(len(self.widths)) if column not in self.open)
            new = [self._span(cell, column, row) for cell, column in zip(cells, free, strict=True)]
            least = max(len(one.lines) if len(one.lines) <= _KEPT_WHOLE else 4 for one in new)
            if self.heights and self.pages.used + _height(least) > HEIGHT:
                self._turn_page()
            for span in new:
                span.top, span.row = self.pages.used, len(self.heights)
                self.open[span.column] = span
            self._end_row([span for span in self.open.values() if span.end == row + 1])
        self._draw()

    def _end_row(self, ending: list[_Span]) -> None:
        def bottom() -> float:
            return max(self.pages.used + _height(1), *(span.bottom for span in ending))

        while bottom() > HEIGHT:
            self._add_row(HEIGHT)
            self._turn_page()
        self._add_row(bottom())
        for span in ending:
            self._place(self.open.pop(span.column), span.lines)

    def _add_row(self, bottom: float) -> None:
        self.heights.append(bottom - self.pages.used)
        self.pages.used = bottom

    def _place(self, span: _Span, lines: list[str]) -> None:
        cell, rows = span.cell, len(self.heights) - span.row
        drawn = ["\n".join(lines), span.size, rows, cell.style, cell.fill, span.state, span.mark]
        self.cells.append((span.row, span.column, drawn))

    def _turn_page(self) -> None:
        """An open cell goes on with the rest of its text, or if there is none, repeats it."""
        bottom = min(HEIGHT, max([self.pages.used, *(one.bottom for one in self.open.values())]))
        self.heights[-1] += bottom - self.pages.used
        for span in self.open.values():
            shown = int((bottom - span.top - _PADDING + 0.01) // _LINE) - bool(span.mark)
            self._place(span, span.lines[:shown])
            if span.lines[shown:]:
                span.state, span.lines = "split", span.lines[shown:]
            else:
                cut = ["…"] if len(span.whole) > _REPEATED else []
                span.state, span.lines = "repeated", span.whole[:_REPEATED] + cut
            has_room = self.fonts.width(self.continued) * _SMALL + 4 < self.widths[span.column]
            span.mark = self.continued if span.lines and has_room else ""
        self._draw()
        self.pages.new_page()
        self._start_page()

    def _start_page(self) -> None:
        self.top = self.pages.used
        self.heights: list[float] = []
        self.cells: list[tuple[int, int, list[Any]]] = []
        self.pages.used += sum(self.header_heights)
        for span in self.open.values():
            span.top, span.row = self.pages.used, 0

    def _draw(self) -> None:
        self.pages.pages[-1].append(
            {
                "kind": "table",
                "top": self.top,
                "widths": self.widths,
                "heights": self.header_heights + self.heights,
                "header": self.header,
                "cells": [drawn for _row, _column, drawn in sorted(self.cells)],
            }
        )
