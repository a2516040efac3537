"""Set a long report a few pages at a time, since Typst takes some megabytes for each page."""

import io
import json
from typing import Any

from worksheets.exports.typst_process import compile_apart

PAGES_AT_ONCE = 50


def set_in_pieces(template: bytes, data: dict[str, Any]) -> bytes:
    """Each piece has a process of its own, because Typst never gives its memory back."""
    from pypdf import PdfReader, PdfWriter  # here, as most processes never need it

    def piece(start: int, **changes: object) -> PdfReader:
        pages = {"pages": data["pages"][start : start + PAGES_AT_ONCE], "first_page": start + 1}
        report = json.dumps(data | pages | changes, ensure_ascii=False)
        # Joining would drop the tags for screen readers.
        return PdfReader(io.BytesIO(compile_apart(template, report, tagged=False)))

    *starts, last_start = range(0, len(data["pages"]), PAGES_AT_ONCE)
    last = piece(last_start)  # first, because only Typst knows how long the closing sections are
    writer = PdfWriter()
    for start in starts:
        writer.append(piece(start, closing=None, last_page=last_start + len(last.pages)))
    writer.append(last)
    writer.pdf_header, writer.metadata = last.pdf_header, last.metadata
    for key, value in last.root_object.items():
        if key in ("/Lang", "/ViewerPreferences"):
            writer.root_object[key] = value.clone(writer)
    joined = io.BytesIO()
    writer.write(joined)
    return joined.getvalue()
