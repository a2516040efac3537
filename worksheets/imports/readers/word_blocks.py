"""A Word file's blocks, with the text that a reader sees once all changes are accepted."""

import io
import re
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.parsers import expat
from zipfile import ZipFile

from worksheets.imports.readers.blocks import Block, Cell, span_of

_HEADING_STYLE = re.compile("heading|title|naslov|berschrift|titre|nag.?wek|t.?tulo", re.IGNORECASE)
_UNSEEN = frozenset(
    (
        "Fallback",
        "del",
        "moveFrom",
        "rt",
        *(f"{of}PrChange" for of in ("r", "p", "tc", "tr", "tbl")),
    )
)
_SIGNS = {"br": "\n", "cr": "\n", "tab": " ", "ptab": " ", "noBreakHyphen": "-"}
_OFF = ("0", "false", "off")
_BODY_TEXT = "9"  # as an outline level


@dataclass
class _OpenTable:
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # of the cell being read
    span: int = 1
    continues: bool = False
    is_row_deleted: bool = False


def _attribute(attributes: dict[str, str], name: str) -> str | None:
    return next((text for key, text in attributes.items() if key.rpartition(":")[2] == name), None)


def _is_part_of_a_cell(rows: list[list[Cell]], outer: _OpenTable) -> bool:
    """Otherwise the outer table only frames the page."""
    is_in_data = len(outer.rows) > 1 and len(outer.rows[-2]) > 3 and bool(outer.rows[-1])
    return is_in_data or all(len(row) < 3 for row in rows)


class _Word:
    """It streams the XML. python-docx holds all of it, and is slow on merged cells."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.tables: list[_OpenTable] = []
        self.paragraphs: list[tuple[list[str], list[str]]] = []  # text and style; boxes nest
        self.unseen, self.is_in_text, self.is_run_hidden = 0, False, False
        self.parents = [""]
        self.fields: list[bool] = []  # for each open one, whether its code is still being read
        self.controls: list[bool] = []  # for each open one, whether it shows only its prompt

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "del" and self.parents[-1] == "trPr" and self.tables and not self.unseen:
            self.tables[-1].is_row_deleted = True
        self.parents.append(name)
        self.unseen += name in _UNSEEN
        if self.unseen:
            return
        value = _attribute(attributes, "val") if attributes else None
        if name == "p":
            self.paragraphs.append(([], []))
        elif name == "tbl":
            self.tables.append(_OpenTable())
        elif name == "t":
            self.is_in_text = True
        elif name == "r":
            self.is_run_hidden = False
        elif name in ("vanish", "sdt", "showingPlcHdr", "fldChar"):
            self._start_hiding(name, attributes)
        elif name in _SIGNS and self.parents[-2] != "tabs":
            self._add(_SIGNS[name])
        elif name in ("pStyle", "outlineLvl") and self.paragraphs and value != _BODY_TEXT:
            self.paragraphs[-1][1].append(value or "" if name == "pStyle" else "heading")
        elif self.tables:
            self._start_in_table(self.tables[-1], name, value)

    def _start_hiding(self, name: str, attributes: dict[str, str]) -> None:
        is_on = _attribute(attributes, "val") not in _OFF
        if name == "vanish":
            self.is_run_hidden = is_on
        elif name == "sdt":
            self.controls.append(False)
        elif name == "showingPlcHdr":
            self.controls[-1:] = [is_on] if self.controls else []
        elif (kind := _attribute(attributes, "fldCharType")) == "begin":
            self.fields.append(True)
        elif self.fields:
            self.fields[-1:] = [False] if kind == "separate" else []

    def _start_in_table(self, table: _OpenTable, name: str, value: str | None) -> None:
        if name == "tr":
            table.rows.append([])
            table.is_row_deleted = False
        elif name == "tc":
            table.lines, table.span, table.continues = [], 1, False
        elif name == "gridSpan":
            table.span = span_of(value)
        elif name == "vMerge":
            table.continues = value != "restart"
        elif name == "gridBefore" and table.rows and value != "0":
            table.rows[-1].append(("", span_of(value), False))

    def text(self, data: str) -> None:
        if self.is_in_text:
            self._add(data)

    def _add(self, text: str) -> None:
        is_hidden = self.is_run_hidden or True in self.fields or self.controls[-1:] == [True]
        if self.paragraphs and not is_hidden:
            self.paragraphs[-1][0].append(text)

    def end(self, tag: str) -> None:
        name = self.parents.pop()
        if self.unseen:
            self.unseen -= name in _UNSEEN
        elif name == "t":
            self.is_in_text = False
        elif name == "sdt":
            self.controls.pop()
        elif name == "tr" and self.tables and self.tables[-1].is_row_deleted:
            self.tables[-1].rows.pop()
        elif name == "p":
            self.fields = [one for one in self.fields if not one]  # a broken one hides no more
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
            if self.tables and _is_part_of_a_cell(rows, self.tables[-1]):
                self.tables[-1].lines += (" ".join(cell[0] for cell in row) for row in rows)
            else:
                self.blocks.append({"rows": dict(enumerate(rows))})


def _refuse_doctype(*declared: object) -> None:
    raise ValueError


def _main_part(archive: ZipFile) -> str:
    names = {one.replace("\\", "/").lower(): one for one in archive.namelist()}
    targets: list[str] = []

    def link(tag: str, attributes: dict[str, str]) -> None:
        if attributes.get("Type", "").endswith("/officeDocument"):
            targets.append(unquote(attributes.get("Target", "")).lstrip("./").lower())

    if "_rels/.rels" in names:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.StartDoctypeDeclHandler = link, _refuse_doctype
        parser.ParseFile(archive.open(names["_rels/.rels"]))
    usual = sorted(one for one in names if re.fullmatch(r"word/document\d*\.xml", one))
    return next(names[one] for one in (*targets, *usual) if one in names)


def word_blocks(content: bytes) -> list[Block]:
    word, parser = _Word(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = word.start, word.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = word.text, _refuse_doctype
    parser.buffer_text = True
    with ZipFile(io.BytesIO(content)) as archive:
        parser.ParseFile(archive.open(_main_part(archive)))
    return word.blocks
