"""Read the worksheet of long texts: join each cut text with its rest, and check the copies."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils import translation
from django.utils.translation import gettext as _

from worksheets.exports.excel import pages_of
from worksheets.exports.excel_long_texts import (
    COPY_ID,
    JOINT_ID,
    POINTER,
    TEXT_ID,
    checksum,
    lookalikes,
    with_long_texts,
)
from worksheets.exports.hidden_copy import ID_HEADING
from worksheets.imports.grid import Grid
from worksheets.imports.own_workbook.workbook import hidden_copy_in
from worksheets.imports.readers.file_types import UNPACKED_LIMIT, damaged

_HEADER_ROWS = 20
_HEADING_ID = re.compile(f"{COPY_ID}[0-9a-f]{{8}}|{TEXT_ID}[0-9]+")


class _Section(NamedTuple):
    """A copy or a rest, with the row and the id of its heading."""

    row: int
    key: str
    text: str


def with_whole_texts(grids: Sequence[Grid]) -> tuple[Sequence[Grid], list[str]]:
    """The other worksheets as if no text had been cut, and a warning for all that is left out."""
    if not any(map(_has_ids, grids)):
        return grids, []
    found = [(grid, _sections(grid.rows)) for grid in grids]
    others = [replace(grid, rows=dict(grid.rows)) for grid, sections in found if not sections]
    warnings = _join(others, _rests(one for _grid, sections in found for one in sections))
    for grid, sections in found:
        warnings += _edited_copies(grid, sections, others)
    return others or grids, warnings


def _has_ids(grid: Grid) -> bool:
    rows = (grid.rows.get(row, ()) for row in range(_HEADER_ROWS))
    return any(text.startswith(ID_HEADING) for cells in rows for text in cells)


def _sections(rows: Mapping[int, list[str]]) -> list[_Section]:
    """A row without an id starts a new line."""
    found: list[tuple[int, str, list[str]]] = []
    for row, cells in sorted(rows.items()):
        *texts, key = cells or [""]
        if len(cells) == 3 and _HEADING_ID.fullmatch(key):
            found.append((row, key, []))
        elif found:
            joint, texts = (_joint(key), texts) if key.startswith(JOINT_ID) else ("\n", cells)
            if text := " ".join(filter(None, texts)):
                found[-1][2].extend((joint, text))
    return [_Section(row, key, "".join(pieces)) for row, key, pieces in found]


def _joint(key: str) -> str:
    try:
        return str(json.loads('"' + key.partition('"')[2]))
    except ValueError:
        return " "


def _rests(sections: Iterable[_Section]) -> dict[str, str]:
    """By their numbers."""
    return {
        one.key.removeprefix(TEXT_ID): one.text for one in sections if one.key.startswith(TEXT_ID)
    }


def _join(grids: Sequence[Grid], rests: dict[str, str]) -> list[str]:
    """Puts each rest in place of its pointer. Returns a warning for each one that is lost."""
    pointers = [
        (grid, row, column, pointer)
        for grid in grids
        for row, cells in grid.rows.items()
        for column, text in enumerate(cells)
        if "[→" in text
        for pointer in POINTER.finditer(text)
    ]
    if any(pointer[1] not in rests for *_place, pointer in pointers):
        exported, typed = _as_exported(grids)
        rests = exported | rests
        pointers = [one for one in pointers if one[3][1] in rests or one[3][1] not in typed]
    # One rest can be named by any number of cells.
    if sum(len(rests.get(pointer[1], "")) for *_place, pointer in pointers) > UNPACKED_LIMIT:
        raise damaged()
    warnings = []
    # Ours ends what the export wrote in the cell, so of several the last one counts.
    for grid, row, column, pointer in {(id(one[0]), *one[1:3]): one for one in pointers}.values():
        if (rest := rests.get(pointer[1])) is None:
            message = _("The rest of this text was not found, so only its start was imported.")
            warnings.append(grid.at_cell(row, column, message))
            continue
        text = pointer.string
        grid.rows[row] = cells = list(grid.rows[row])
        cells[column] = (text[: pointer.start()].rstrip() + rest + text[pointer.end() :]).strip()
    return warnings


def _as_exported(grids: Sequence[Grid]) -> tuple[dict[str, str], set[str]]:
    """From the hidden copy: the rests, and the numbers in what only looks like a pointer."""
    copy = hidden_copy_in(grids)
    if copy is None:
        return {}, set()
    document, language = copy
    with translation.override(language):
        pages = pages_of(document)
        *_others, page, _copy = with_long_texts(pages)
    rows = {row: [str(page.cells[row, 1].value), "", key] for row, key in page.ids.items()}
    return _rests(_sections(rows)), lookalikes(pages)


def _edited_copies(grid: Grid, sections: list[_Section], others: Sequence[Grid]) -> Iterator[str]:
    """A copy is never imported. Nothing is lost if a cell got the same edit, or if it is empty."""
    copies = (one for one in sections if one.key.startswith(COPY_ID) and one.text)
    edited = [one for one in copies if one.key != COPY_ID + checksum(one.text)]
    if not edited:
        return
    in_cells = {checksum(text) for one in others for cells in one.rows.values() for text in cells}
    message = _(
        "The copy under this heading is only for printing, so the changes to it were not "
        "imported. Make them in the cell that the heading names."
    )
    for copy in edited:
        if checksum(copy.text) not in in_cells:
            yield grid.at_cell(copy.row, 0, message)
