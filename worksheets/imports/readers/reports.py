"""Word and Markdown documents, as tables with text round them."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

from django.utils.translation import gettext as _

from worksheets.imports.grid import Grid, Merge
from worksheets.imports.readers.blocks import Cell
from worksheets.imports.readers.workbooks import answer_of_child

_CHILD = Path(__file__).with_name("report_process.py")
_TABLE_RULE = re.compile(r"^[ \t>]*+\|?+[ \t]*+:?-++:?[ \t]*+\|[ \t:|-]*+\r?$", re.MULTILINE)
_LABELLED = re.compile(r"^(?:[-*+] +)?\*\*[^*\n]{1,40}(?:[:：]\*\*|\*\*[:：])", re.MULTILINE)
_HEADING = re.compile(r"^#{1,6} \S", re.MULTILINE)


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_heading: bool


@dataclass(frozen=True)
class Report:
    blocks: Sequence[Paragraph | Grid]

    @property
    def grids(self) -> list[Grid]:
        return [one for one in self.blocks if isinstance(one, Grid)]


def is_markdown(text: str) -> bool:
    """A CSV file may begin with a comment, which looks like a heading."""
    text = text.replace("\r", "\n").replace("\xa0", " ")
    has_other_rows = ("<table" in text or _LABELLED.search(text)) and _HEADING.search(text)
    is_after_text = "\n<table" in text and not text.lstrip().startswith("<")
    return bool(has_other_rows or is_after_text or _TABLE_RULE.search(text))


def read_report(content: bytes) -> Report:
    """A .docx file, or Markdown in UTF-8. Raises Refusal."""
    blocks: list[Paragraph | Grid] = []
    count = 0
    for block in answer_of_child(_CHILD, content):
        if "text" in block:
            blocks.append(Paragraph(block["text"], block["is_heading"]))
        elif any(cell[0] for row in block["rows"].values() for cell in row):
            count += 1
            name = _("Table %(number)d") % {"number": count}
            grid = _grid(name, block["rows"], by_line="by_line" in block)
            above = (one for one in blocks[:-3:-1] if isinstance(one, Paragraph) and one.is_heading)
            title = next((one.text for one in above), "")
            follows = grid.kind == "table" and any(isinstance(one, Grid) for one in blocks[-1:])
            blocks.append(replace(grid, title=title, follows_table=follows))
    return Report(blocks)


def _grid(name: str, lines: Mapping[int, Sequence[Cell]], *, by_line: bool) -> Grid:
    """Word splits a column wherever a border is a hair off, so the fullest row sets them."""
    fullest = max(lines.values(), key=len)
    edges = list(accumulate(cell[1] for cell in fullest))
    middles = [edge - cell[1] / 2 for edge, cell in zip(edges, fullest, strict=True)]
    rows: dict[int, list[str]] = {}
    merges: dict[tuple[int, int], Merge] = {}
    tops: dict[int, int] = {}  # by column: the row of the cell that a lower one may continue
    for row, cells in lines.items():
        texts, left = [""] * len(fullest), 0
        for at, ((text, _span, continues), edge) in enumerate(
            zip(cells, accumulate(cell[1] for cell in cells), strict=True)
        ):
            room = len(fullest) - (len(cells) - at)  # for the cells after it
            right = max(left, min(bisect_right(middles, edge) - 1, room))
            top = tops.get(left, row) if continues and not text else row
            tops[left], texts[left] = top, text.strip()
            if right > left or top < row:
                merges[top, left] = Merge(top, left, row, right)
            left = right + 1
        if any(texts):
            rows[row] = texts[:left] if by_line else texts
    return Grid(name, rows, list(merges.values()), kind="markdown" if by_line else "table")
