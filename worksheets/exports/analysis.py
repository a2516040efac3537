"""What `fmea analyze` prints."""

from typing import Any

from django.utils.translation import gettext as _

from scales.scale_set import shown
from worksheets.assessment import band_key
from worksheets.document import Document
from worksheets.rows import Row, rows_of


def analysis(document: Document) -> dict[str, Any]:
    return {"rows": [_row_data(row) for row in rows_of(document)], "warnings": []}


def _texts(row: Row) -> dict[str, str]:
    names = ("part", "function", "mode", "effect", "cause")
    return {name: getattr(row, name).text for name in names}


def _row_data(row: Row) -> dict[str, Any]:
    return {**_texts(row), **row.ratings, "rpn": row.risk.rpn, "band": band_key(row.risk.band)}


def analysis_text(document: Document) -> str:
    lines = [document.shown_title, ""]
    rows = rows_of(document)
    if not rows:
        return "\n".join([*lines, _("This sheet is empty.")])
    lines.append(f"{'':>4}  R1 R2 R3   RPN")
    width = max(len(shown(band.name)) for band in document.scales.bands)
    for row in rows:
        ratings = " ".join(f"{rating or '·':>2}" for rating in row.ratings.values())
        band = shown(row.risk.band.name) if row.risk.band else ""
        branch = " › ".join(" / ".join(text.split("\n")) for text in _texts(row).values() if text)
        lines.append(
            f"{row.number:>4}  {ratings}  {row.risk.rpn or '':>4} {band:<{width}}  {branch}"
        )
    return "\n".join(lines)
