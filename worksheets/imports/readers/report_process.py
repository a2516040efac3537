"""The child process of `reports.py`: Word or Markdown on standard input, its blocks on output.

A block is a heading, a paragraph or a table. Only text is read, so no macro, link or picture is
ever opened. It imports nothing of ours, so that it starts at once.
"""

import io
import marshal
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

MEMORY = 640 * 1024 * 1024
MOST_SPANNED = 256

Block = dict[str, Any]
# Its text, the columns that it covers, and whether it continues the cell above.
Cell = tuple[str, int, bool]

_HEADING_STYLE = re.compile("heading|title|naslov|berschrift|titre|nag.?wek|t.?tulo", re.IGNORECASE)
_UNSEEN = ("Fallback", "del", "moveFrom", "pPrChange", "tcPrChange", "trPrChange", "tblPrChange")
_RULE = re.compile(r"[\s>]*\|?\s*:?-+:?\s*(?:\|\s*:?-*:?\s*)+$")
_FENCE = re.compile(r"\s*(```|~~~)")
_MARKUP = re.compile(r"[*_`\[<&\\~]")


def _span(value: str | None) -> int:
    return min(max(int(value), 1), MOST_SPANNED) if value and value.isdecimal() else 1


@dataclass
class _OpenTable:
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # of the cell being read
    span: int = 1
    continues: bool = False


class _Word:
    """It streams the XML. python-docx holds all of it, and is slow on merged cells."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.tables: list[_OpenTable] = []
        self.paragraphs: list[tuple[list[str], list[str]]] = []  # text and style; boxes nest
        self.unseen, self.is_in_text = 0, False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self.unseen += name in _UNSEEN
        if self.unseen:
            return
        value = next((text for key, text in attributes.items() if key.endswith(":val")), None)
        if name == "p":
            self.paragraphs.append(([], []))
        elif name == "tbl":
            self.tables.append(_OpenTable())
        elif name == "t":
            self.is_in_text = True
        elif name in ("br", "cr", "noBreakHyphen") or (name == "tab" and not attributes):
            self._add({"tab": " ", "noBreakHyphen": "-"}.get(name, "\n"))
        elif name in ("pStyle", "outlineLvl") and self.paragraphs:
            self.paragraphs[-1][1].append(value or "" if name == "pStyle" else "heading")
        elif self.tables:
            self._start_in_table(self.tables[-1], name, value)

    def _start_in_table(self, table: _OpenTable, name: str, value: str | None) -> None:
        if name == "tr":
            table.rows.append([])
        elif name == "tc":
            table.lines, table.span, table.continues = [], 1, False
        elif name == "gridSpan":
            table.span = _span(value)
        elif name == "vMerge":
            table.continues = value != "restart"
        elif name == "gridBefore" and table.rows and value != "0":
            table.rows[-1].append(("", _span(value), False))

    def text(self, data: str) -> None:
        if self.is_in_text:
            self._add(data)

    def _add(self, text: str) -> None:
        if self.paragraphs:
            self.paragraphs[-1][0].append(text)

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if self.unseen:
            self.unseen -= name in _UNSEEN
        elif name == "t":
            self.is_in_text = False
        elif name == "p":
            text, style = ("".join(one).strip() for one in self.paragraphs.pop())
            if text and self.tables:
                self.tables[-1].lines.append(text)
            elif text and not style.upper().startswith("TOC"):
                self.blocks.append({"text": text, "is_heading": bool(_HEADING_STYLE.search(style))})
        elif name == "tc" and self.tables and self.tables[-1].rows:
            table = self.tables[-1]
            table.rows[-1].append(("\n".join(table.lines), table.span, table.continues))
        elif name == "tbl":
            rows = self.tables.pop().rows
            if self.tables and all(len(row) < 3 for row in rows):  # a list in a cell
                self.tables[-1].lines += (" ".join(cell[0] for cell in row) for row in rows)
            else:
                self.blocks.append({"rows": dict(enumerate(rows))})


def _refuse_doctype(*declared: object) -> None:
    raise ValueError


def word_blocks(content: bytes) -> list[Block]:
    word, parser = _Word(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = word.start, word.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = word.text, _refuse_doctype
    parser.buffer_text = True
    with ZipFile(io.BytesIO(content)) as archive:
        name = min(one for one in archive.namelist() if re.fullmatch(r"word.document\d*\.xml", one))
        parser.ParseFile(archive.open(name))
    return word.blocks


class _Html(HTMLParser):
    """The text and the tables of some HTML, which Markdown may hold anywhere."""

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
                self.cell = _span(dict(attrs).get("colspan")), _span(dict(attrs).get("rowspan"))
        elif tag in ("br", "li") or (tag == "p" and self.rows is not None):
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


def markdown_blocks(text: str) -> Iterator[Block]:
    """We split the rows of a table ourselves, because Markdown drops the cells past its header."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark").enable("strikethrough")
    markdown.validateLink = lambda url: True  # type: ignore[method-assign]  # only its text is kept

    def cell(source: str) -> Cell:
        source = source.strip().replace("\\|", "|")
        if not _MARKUP.search(source):
            return source, 1, False
        # Such as <timeout>, which is no tag.
        source = re.sub(
            r"<(?!/?(?:[abipsu]|br|em|strong|code|span|su[bp]|[ou]l|li|img|div|font|mark)\b|!--|https?:)",
            "&lt;",
            source,
        )
        return (
            "\n".join(one.get("text", "") for one in _Html(markdown.renderInline(source)).blocks),
            1,
            False,
        )

    lines, start, at, is_fenced = re.split("\r\n?|\n", text), 0, 0, False
    while at < len(lines):
        is_fenced ^= bool(_FENCE.match(lines[at]))
        has_rule = at + 1 < len(lines) and "|" in lines[at] and _RULE.match(lines[at + 1])
        if is_fenced or not (has_rule or lines[at].lstrip().startswith("|")):
            at += 1
            continue
        yield from _Html(markdown.render("\n".join(lines[start:at]))).blocks
        rows = {}
        while at < len(lines) and "|" in lines[at]:
            if not _RULE.match(lines[at]):
                inner = re.sub(r"^[\s>]*\||(?<!\\)\|$", "", lines[at].strip())
                rows[at] = [cell(one) for one in re.split(r"(?<!\\)\|", inner)]
            at += 1
        yield {"rows": rows, "by_line": True}
        start = at
    yield from _Html(markdown.render("\n".join(lines[start:]))).blocks


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    content = sys.stdin.buffer.read()
    is_word = content.startswith(b"PK\x03\x04")
    blocks = word_blocks(content) if is_word else list(markdown_blocks(content.decode()))
    rows = (row for block in blocks for row in block.get("rows", {}).values())
    if len(blocks) + sum(cell[1] for row in rows for cell in row) > int(sys.argv[1]):
        raise MemoryError
    sys.stdout.buffer.write(marshal.dumps(blocks))


if __name__ == "__main__":
    main()
