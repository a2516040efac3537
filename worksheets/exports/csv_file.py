"""CSV export: one line for each row, with its parents repeated and its rounds side by side."""

import csv
import io
from collections.abc import Iterable

from django.utils.translation import gettext as _

from scales.scale_set import SYMBOLS, shown
from worksheets.domain import headings
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Document
from worksheets.domain.rows import Row, rows_of

Value = str | int | None


def write_csv(document: Document) -> bytes:
    rows = rows_of(document)
    rounds = max([1, *(len(row.risk.rounds) for row in rows)])
    return csv_bytes([header_of(rounds), *(_line(row, rounds) for row in rows)])


def csv_bytes(lines: Iterable[Iterable[Value]]) -> bytes:
    """With a byte-order mark, without which Excel garbles Cyrillic."""
    text = io.StringIO()
    csv.writer(text).writerows([as_text(value) for value in line] for line in lines)
    return text.getvalue().encode("utf-8-sig")


def as_text(value: Value) -> Value:
    """An apostrophe keeps a spreadsheet from running text as a formula.

    Text that already looks escaped gets one more, so that a reader can always take one off.
    """
    if isinstance(value, str) and value.lstrip("' \t\n").startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def header_of(rounds: int) -> list[Value]:
    *before, measure = headings.classroom_headings().values()
    header: list[Value] = [*before]
    symbols = [*(SYMBOLS[rating] for rating in RATINGS), "RPN"]
    for number in range(1, rounds + 1):
        suffix = f" ({number})" if number > 1 else ""
        header.append(measure + suffix)
        header += [f"{headings.improved_heading()}: {symbol}{suffix}" for symbol in symbols]
    controls = headings.process_headings()["controls"]
    return [*header, _("Risk band"), _("Effect on the system"), controls]


def _line(row: Row, rounds: int) -> list[Value]:
    texts = [node.text for node in (row.part, row.function, row.mode, row.effect, row.cause)]
    line: list[Value] = [row.part_number, *texts, *row.ratings.values(), row.risk.rpn]
    for after in row.risk.rounds:
        ratings = [getattr(after.round, rating) for rating in RATINGS]
        line += [headings.measures_text(after.round), *ratings, after.rpn]
    line += [None] * 5 * (rounds - len(row.risk.rounds))
    band = shown(row.risk.band.name) if row.risk.band else None
    return [*line, band, row.effect.system_text, headings.controls_text(row.cause.controls)]
