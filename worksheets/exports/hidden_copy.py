"""The hidden worksheet that holds the whole document, and the ids that tie visible rows to it."""

import base64
import zlib
from collections.abc import Iterable

from worksheets.domain.document import Document
from worksheets.domain.rows import Line, Row
from worksheets.exports.excel_page import Cell, Page

MARK = "fmea-classroom 1"
ID_HEADING = "fmea-id"
PROCESS_IDS, MEASURE_IDS = f"{ID_HEADING} process", f"{ID_HEADING} measures"
_CHUNK = 8_000
_UNPACKED_LIMIT = 50 * 1024 * 1024


def copy_page(document: Document, language: str) -> Page:
    """Packed, so that neither a search and replace nor autocorrection can reach into it."""
    packed = base64.b64encode(zlib.compress(document.model_dump_json().encode(), 1)).decode()
    page = Page("fmea-data", [20], hidden=True)
    for text in (
        MARK,
        language,
        *(packed[at : at + _CHUNK] for at in range(0, len(packed), _CHUNK)),
    ):
        page.append(Cell(text, "prose"))
    return page


def unpacked(chunks: Iterable[str]) -> bytes:
    """Raises ValueError."""
    try:
        return zlib.decompressobj().decompress(base64.b64decode("".join(chunks)), _UNPACKED_LIMIT)
    except zlib.error as error:
        raise ValueError from error


def row_key(row: Row) -> str:
    """The id of its last node, which tells all those above it."""
    nodes = (row.cause, row.effect, row.mode, row.function, row.part)
    return str(next(node.id for node in nodes if node.id))


def line_key(line: Line) -> str:
    return str(line.round.round.id) if line.round else row_key(line.row)
