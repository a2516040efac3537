"""The blocks of some HTML, which Markdown may hold anywhere."""

import re
from html.parser import HTMLParser

from worksheets.imports.readers.blocks import Block, Cell, span_of


class _Html(HTMLParser):
    def __init__(self, markup: str) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self.pieces: list[str] = []
        self.rows: list[list[Cell]] | None = None
        self.cell: tuple[int, int] | None = None  # the columns and rows that it covers
        self.covered: dict[int, tuple[int, int]] = {}  # the same, by the column where it starts
        self.is_hidden = False
        self.feed(markup)
        self.close()
        self.handle_endtag("table")
        self._end_paragraph(is_heading=False)

    def handle_data(self, data: str) -> None:
        if not self.is_hidden:
            self.pieces.append(re.sub(r"\s+", " ", data))

    def _taken(self) -> str:
        lines, self.pieces = "".join(self.pieces).split("\n"), []
        return "\n".join(filter(None, map(str.strip, lines)))

    def _end_paragraph(self, *, is_heading: bool) -> None:
        if text := self._taken():
            self.blocks.append({"text": text, "is_heading": is_heading})

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.is_hidden = tag in ("script", "style")
        if tag == "table" and self.rows is None:
            self._end_paragraph(is_heading=False)
            self.rows, self.covered = [], {}
        elif tag in ("tr", "td", "th") and self.rows is not None:
            self._end_cell()
            if tag == "tr" or not self.rows:
                self.rows.append([])
            if tag != "tr":
                self.cell = span_of(dict(attrs).get("colspan")), span_of(dict(attrs).get("rowspan"))
        elif tag in ("br", "li") or (tag in ("p", "div") and self.rows is not None):
            self.pieces.append("\n")

    def _end_cell(self) -> None:
        text = self._taken()
        if not self.rows:
            return
        row = self.rows[-1]
        if self.cell:
            self.covered[sum(one[1] for one in row)] = self.cell[0], len(self.rows) + self.cell[1]
            row.append((text, self.cell[0], False))
        self.cell = None
        while (above := self.covered.get(sum(one[1] for one in row))) and above[1] > len(self.rows):
            row.append(("", above[0], True))

    def handle_endtag(self, tag: str) -> None:
        self.is_hidden = False
        if tag == "table" and self.rows is not None:
            self._end_cell()
            self.blocks.append({"rows": dict(enumerate(self.rows))})
            self.rows = None
        elif self.rows is None and re.fullmatch("p|h[1-6]|[ou]l|pre", tag):
            self._end_paragraph(is_heading=tag[0] == "h")


def html_blocks(markup: str) -> list[Block]:
    return _Html(markup).blocks
