"""Join each text that our export cut short with its rest, from the worksheet of long texts."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.utils import translation
from django.utils.translation import gettext as _

from worksheets.exports.excel import pages_of
from worksheets.exports.excel_long_texts import JOINT_ID, POINTER, TEXT_ID, with_long_texts
from worksheets.exports.hidden_copy import ID_HEADING
from worksheets.imports.grid import Grid
from worksheets.imports.own_workbook.workbook import hidden_copy_in
from worksheets.imports.readers.file_types import UNPACKED_LIMIT, damaged

_HEADER_ROWS = 20


def with_whole_texts(grids: Sequence[Grid]) -> tuple[Sequence[Grid], list[str]]:
    """The worksheets as if no text had been cut, and a warning for each rest that is lost."""
    if not any(map(_has_ids, grids)):
        return grids, []
    rests: dict[str, str] = {}
    others = []
    for grid in grids:
        found = _rests_in(grid.rows[row] for row in sorted(grid.rows))
        rests |= found
        if not found:
            others.append(replace(grid, rows=dict(grid.rows)))
    cut = [
        (grid, row, column, pointer)
        for grid in others
        for row, cells in grid.rows.items()
        for column, text in enumerate(cells)
        if "[→" in text and (pointer := POINTER.search(text))
    ]
    if any(pointer[1] not in rests for *_place, pointer in cut):
        rests = _exported_rests(grids) | rests
    # One rest can be named by any number of cells.
    if sum(len(rests.get(pointer[1], "")) for *_place, pointer in cut) > UNPACKED_LIMIT:
        raise damaged()
    warnings = []
    for grid, row, column, pointer in cut:
        if (rest := rests.get(pointer[1])) is None:
            message = _("The rest of this text was not found, so only its start was imported.")
            warnings.append(grid.at_cell(row, column, message))
            continue
        text = pointer.string
        grid.rows[row] = cells = list(grid.rows[row])
        cells[column] = (text[: pointer.start()] + rest + text[pointer.end() :]).strip()
    return others or grids, warnings


def _has_ids(grid: Grid) -> bool:
    rows = (grid.rows.get(row, ()) for row in range(_HEADER_ROWS))
    return any(text.startswith(ID_HEADING) for cells in rows for text in cells)


def _rests_in(rows: Iterable[list[str]]) -> dict[str, str]:
    """By their numbers. A row that was added by hand has no id, and starts a new line."""
    rests: dict[str, list[str]] = {}
    pieces = None
    for cells in filter(None, rows):
        *texts, key = cells
        if len(cells) == 3 and key.startswith(TEXT_ID) and key.removeprefix(TEXT_ID).isdigit():
            pieces = rests.setdefault(key.removeprefix(TEXT_ID), [])
        elif pieces is not None:
            joint, texts = (_joint(key), texts) if key.startswith(JOINT_ID) else ("\n", cells)
            if text := " ".join(filter(None, texts)):
                pieces += joint, text
    return {number: "".join(pieces) for number, pieces in rests.items()}


def _joint(key: str) -> str:
    try:
        return str(json.loads('"' + key.partition('"')[2]))
    except ValueError:
        return " "


def _exported_rests(grids: Sequence[Grid]) -> dict[str, str]:
    """From the hidden copy, for a workbook whose worksheet of long texts was deleted."""
    copy = hidden_copy_in(grids)
    if copy is None:
        return {}
    document, language = copy
    with translation.override(language):
        *_others, page, _copy = with_long_texts(pages_of(document))
    return _rests_in([str(page.cells[row, 1].value), "", key] for row, key in page.ids.items())
