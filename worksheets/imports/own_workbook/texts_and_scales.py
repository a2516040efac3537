"""Read our workbook's texts and scales. Call these in the language of the export."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from django.utils.translation import gettext as _

from scales.scale_set import SCALES, SYMBOLS, TITLES, ScaleSet, Text, shown
from worksheets.domain.document import Document
from worksheets.exports.excel import essay_rows, paragraphs, scales_page
from worksheets.imports.grid import Grid
from worksheets.imports.own_workbook.first_sheet import same_text


def _rows_with(grid: Grid, text: str) -> Iterator[int]:
    return (row for row in sorted(grid.rows) if grid.cell(row, 0) == text)


def essays_in(grids: Sequence[Grid], document: Document) -> dict[str, str]:
    for grid in grids:
        start = next(_rows_with(grid, _("Explanation")), None)
        if start is None:
            continue
        expected = start + len(list(essay_rows(document.explanation))) + 2
        ends = [row for row in _rows_with(grid, _("Comment on the RPNs")) if row > start]
        if ends:
            end = min(ends, key=lambda row: abs(row - expected))
            return {
                "explanation": _essay(grid, range(start + 1, end), document.explanation),
                "rpn_comment": _essay(
                    grid, range(end + 1, max(grid.rows) + 1), document.rpn_comment
                ),
            }
    return {}


def _essay(grid: Grid, rows: range, old: str) -> str:
    text = "\n".join(" ".join(filter(None, grid.rows.get(row, ()))) for row in rows).strip()
    splits = essay_rows, paragraphs  # the first release wrote the second
    if any(same_text(text, "\n".join(split(old))) for split in splits):
        return old
    for paragraph, split in product(old.split("\n"), splits):
        if len(pieces := list(split(paragraph))) > 1:  # it was spread over several rows
            text = text.replace("\n".join(pieces), paragraph)
    return text


def scales_in(grids: Sequence[Grid], old: ScaleSet) -> tuple[Grid, dict[str, Any]] | None:
    """The set's data as the worksheet now shows it, if it was changed. It may not be valid."""
    grid = next(
        (one for one in grids if any(True for _row in _rows_with(one, _("Risk bands")))), None
    )
    if grid is None:
        return None
    written = [str(cell.value or "") for _place, cell in sorted(scales_page(old).cells.items())]
    lines = [grid.rows[row] + ["", ""] for row in sorted(grid.rows)]
    if " ".join(written).split() == " ".join(cell for line in lines for cell in line).split():
        return None
    sections = {f"{TITLES[scale]} {SYMBOLS[scale]}": scale for scale in SCALES}
    data: dict[str, Any] = old.model_dump() | {section: [] for section in ("bands", *SCALES)}
    data["name"] = _kept(old.name, lines[0][0].removeprefix(f"{_('Scales')}:").strip())
    section = "bands"
    for first, name, description, *_rest in lines[1:]:
        section = sections.get(first, section)
        if span := re.fullmatch(r"(\d{1,5})(?:\s*[-–—]\s*(\d{1,5}))?", first):
            bounds = int(span[1]), int(span[2] or span[1])
            data[section].append(
                _entry(old, section, len(data[section]), bounds, name, description)
            )
        elif section == "bands" and not name and (number := re.search(r"\d{1,5}", first)):
            data["threshold"] = int(number[0])
    data["top"] = max((level["to"] for level in data["severity"]), default=old.top)
    return grid, data


def _kept(old: Text, cell: str) -> Text:
    """An unchanged text keeps its other languages."""
    return old if same_text(cell, shown(old)) else cell


def _entry(
    old: ScaleSet, section: str, index: int, bounds: tuple[int, int], name: str, description: str
) -> dict[str, Any]:
    if section == "bands":
        band = old.bands[min(index, len(old.bands) - 1)]
        key = band.key if index < len(old.bands) else f"band{index + 1}"
        return {"key": key, "up_to": bounds[1], "name": _kept(band.name, name), "color": band.color}
    levels = old.levels(section)
    level = levels[min(index, len(levels) - 1)]
    texts = {"name": _kept(level.name, name), "description": _kept(level.description, description)}
    return {"from": bounds[0], "to": bounds[1], **texts}
