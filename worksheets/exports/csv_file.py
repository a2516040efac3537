"""CSV export: one line for each row, with its parents repeated and its rounds side by side."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from scales.scale_set import SYMBOLS, shown
from worksheets.domain import headings
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Document, Measure
from worksheets.domain.rows import Row, rows_of

Value = str | int | None

OPTIONAL_COLUMNS = ("owner", "due", "status", "notes")  # each only if the sheet uses it


def write_csv(document: Document) -> bytes:
    rows = rows_of(document)
    rounds = max([1, *(len(row.risk.rounds) for row in rows)])
    optional = _used_columns(rows)
    lines = ([*_line(row, rounds), *(_optional(row, name) for name in optional)] for row in rows)
    return csv_bytes([header_of(rounds, optional), *lines])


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


def header_of(rounds: int, optional: Sequence[str] = ()) -> list[Value]:
    *before, measure = headings.classroom_headings().values()
    header: list[Value] = [*before]
    symbols = [*(SYMBOLS[rating] for rating in RATINGS), "RPN"]
    for number in range(1, rounds + 1):
        suffix = f" ({number})" if number > 1 else ""
        header.append(measure + suffix)
        header += [f"{headings.improved_heading()}: {symbol}{suffix}" for symbol in symbols]
    controls = headings.process_headings()["controls"]
    last = headings.follow_up_headings() | {"notes": headings.notes_heading()}
    header += [_("Risk band"), _("Effect on the system"), controls]
    return [*header, *(last[name] for name in optional)]


def _listed_measures(row: Row) -> list[Measure]:
    return [measure for round_ in row.cause.rounds for measure in round_.chosen_measures]


def _used_columns(rows: list[Row]) -> list[str]:
    measures = [measure for row in rows for measure in _listed_measures(row)]
    used = {
        "owner": any(one.owner.strip() for one in measures),
        "due": any(one.due for one in measures),
        "status": any(one.status != "open" for one in measures),
        "notes": any(row.cause.notes.strip() for row in rows),
    }
    return [name for name in OPTIONAL_COLUMNS if used[name]]


def _optional(row: Row, name: str) -> str:
    if name == "notes":
        return row.cause.notes
    values = [getattr(measure, name) for measure in _listed_measures(row)]
    if name == "status":
        values = [headings.status_names()[status] for status in values]
    return _by_measure([str(value or "") for value in values])


def _by_measure(texts: list[str]) -> str:
    """With several measures, each has a bullet, and a text's further lines are indented."""
    if len(texts) == 1 or not any(texts):
        return "".join(texts)
    return "\n".join(("• " + text.replace("\n", "\n  ")).rstrip() for text in texts)


def split_by_measure(cell: str, count: int) -> list[str]:
    """The opposite of `_by_measure`. A cell that was edited may give more or fewer than `count`."""
    if count == 1 or not cell.startswith("•"):
        return [cell]
    return [text.replace("\n  ", "\n").strip() for text in re.split("\n•", cell[1:])]


def _line(row: Row, rounds: int) -> list[Value]:
    texts = [node.text for node in (row.part, row.function, row.mode, row.effect, row.cause)]
    line: list[Value] = [row.part_number, *texts, *row.ratings.values(), row.risk.rpn]
    for after in row.risk.rounds:
        ratings = [getattr(after.round, rating) for rating in RATINGS]
        line += [headings.measures_text(after.round), *ratings, after.rpn]
    line += [None] * 5 * (rounds - len(row.risk.rounds))
    band = shown(row.risk.band.name) if row.risk.band else None
    return [*line, band, row.effect.system_text, headings.controls_text(row.cause.controls)]
