"""A table's rows as lines of values, with a warning for each cell that cannot be taken."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.language import folded
from fmea_common.validation import CELL_LIMIT, clean_text, excerpt
from scales.scale_set import ScaleSet, span
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import ROW_LIMIT
from worksheets.imports.measure_details import date_in, is_only_a_date, status_in
from worksheets.imports.rating_words import meanings_in
from worksheets.imports.readers.json_file import too_many_rows
from worksheets.imports.tables.footer import footer_start
from worksheets.imports.tables.table import (
    COMMENT,
    ID,
    LEVELS,
    MEASURE_DETAILS,
    NEW_RATINGS,
    SKIP,
    Table,
)
from worksheets.imports.values import is_void, number_in, says_none, says_same

UNREADABLE = (
    0  # a rating that is written, but is none. Unlike a blank, it takes nothing from above.
)
_MOST_LINES = 4 * ROW_LIMIT  # a row may take several lines
_MOST_COVERED = 1_000_000
# Left by web pages and word processors. Texts that look alike must be alike, to be one node.
_TYPESETTING = str.maketrans("\xa0\u202f", "  ", "\xad\u200b\ufeff")
_DITTOED = frozenset((*LEVELS, "system_text", *RATINGS))
_SPANNING = (
    *LEVELS,
    "system_text",
    *RATINGS,
    "rpn",
    "prevention",
    "control",
    "measure",
    *MEASURE_DETAILS,
    *NEW_RATINGS,
    "new_rpn",
)


@dataclass(slots=True)
class Improvement:
    measures: list[str] = field(default_factory=list)
    ratings: dict[str, int] = field(default_factory=dict)
    rpn: tuple[int, str] | None = None  # its column and text


@dataclass(slots=True)
class Line:
    row: int
    texts: dict[str, str]  # by role, for the cells that are not blank
    ratings: dict[str, int]
    merged: set[str]  # the roles whose cell is the lower part of a merged one
    controls: list[tuple[str, str]]  # each with its role
    rounds: list[Improvement]
    rpn: tuple[int, str] | None
    comment: str
    key: str
    details: dict[str, object] = field(default_factory=dict)  # of its measures: owner, due, status
    # The same in our own CSV, where a cell has a value for each measure. With its column.
    by_measure: dict[str, tuple[int, str]] = field(default_factory=dict)


@dataclass
class LineReader:
    table: Table
    top: int
    warnings: list[str]
    literal: bool = False  # in our own exports, “none” or a ditto mark is somebody's text
    has_notes: bool = False  # whether something else may stand under the table
    notes: list[str] = field(default_factory=list)  # rows that are no part of the analysis
    scales: ScaleSet | None = None  # for ratings in words
    _last_written: dict[int, tuple[int, str]] = field(
        default_factory=dict
    )  # by column, with its row

    def lines(self) -> Iterator[Line]:
        rows = [row for row in self.table.body if not self._is_filler(row)]
        if len(rows) > _MOST_LINES:
            raise Refusal(too_many_rows())
        end = footer_start(self.table, rows) if self.has_notes else len(rows)
        yield from map(self._line, rows[:end])
        for row in rows[end:]:
            self._set_aside(row)

    @cached_property
    def _placed(self) -> list[tuple[int, str]]:
        """A second column for a rating is a note."""
        table = self.table
        return [
            (
                one.index,
                COMMENT if one.role in RATINGS and one.index != table.first(one.role) else one.role,
            )
            for one in table.columns
            if one.role != SKIP
        ]

    @cached_property
    def _labels(self) -> dict[int, str]:
        return {one.index: one.label for one in self.table.columns}

    @cached_property
    def _words(self) -> dict[int, dict[str, list[int]]]:
        """By column."""
        scales = self.scales
        return {
            index: meanings_in(self.table, index, scales, role.removeprefix("new_"))
            for index, role in self._placed
            if scales and role in (*RATINGS, *NEW_RATINGS)
        }

    @cached_property
    def _covered(self) -> dict[tuple[int, int], int]:
        """For each cell under the top of a merged one, the row of that top."""
        columns = {index for index, role in self._placed if role in _SPANNING}
        body, covered = self.table.body, dict[tuple[int, int], int]()
        room = _MOST_COVERED
        for top, left, bottom, _right in self.table.grid.merges if body else ():
            if left in columns and top >= body[0] and room > 0:
                rows = range(top + 1, min(bottom, body[-1], top + _MOST_LINES) + 1)
                covered.update(((row, left), top) for row in rows)
                room -= len(rows)
        return covered

    def _is_filler(self, row: int) -> bool:
        cells = self.table.grid.rows[row]
        return all(
            index >= len(cells)
            or is_void(cells[index])
            or (role.endswith("rpn") and cells[index].startswith("="))
            for index, role in self._placed
        )

    def keep_as_comment(self, row: int) -> None:
        text = self.table.grid.text_of(row)
        self.notes.append(text)
        self.warnings.append(self.table.grid.at_row(row, no_row(text)))

    def _set_aside(self, row: int) -> None:
        text = self.table.grid.text_of(row)
        self.notes.append(text)
        message = _("“%(text)s” is below the table and was not imported as a row.")
        self.warnings.append(self.table.grid.at_row(row, message % {"text": excerpt(text)}))

    @cached_property
    def _round_of(self) -> dict[int, int]:
        """The second new severity belongs to the second round, and so does a measure before it."""
        roles = self.table.by_role
        new = [roles.get(role, []) for role in (*NEW_RATINGS, "new_rpn")]
        rounds = {index: number for columns in new for number, index in enumerate(columns)}
        last = max(rounds.values(), default=0)
        for index in roles.get("measure", ()):
            rounds[index] = min(last, max(sum(one < index for one in columns) for columns in new))
        return rounds

    def _line(self, row: int) -> Line:
        cells, covered = self.table.grid.rows[row], self._covered
        line = Line(row, {}, {}, set(), [], [], None, "", "")
        details = []
        for index, role in self._placed:
            text, source = cells[index] if index < len(cells) else "", row
            if not text and (row, index) in covered:
                source = covered[row, index]
                text = self.table.grid.cell(source, index)
                line.merged.add(role)
            elif text and role in _DITTOED and not self.literal:
                if says_same(text) and index in self._last_written:
                    source, text = self._last_written[index]
                    line.merged.add(role)
                self._last_written[index] = source, text
            if text and role in MEASURE_DETAILS:
                details.append((role, text, index))
            elif text:
                self._take(line, role, text, source, index)
        for role, text, index in details:
            self._take_detail(line, role, text, index)
        return line

    def _take_detail(self, line: Line, role: str, text: str, column: int) -> None:
        """What a measure's field cannot hold whole is a note as well."""
        if self.literal:
            line.by_measure[role] = column, text
            return
        if is_void(text):
            return
        is_whole = has_measure = any(one.measures for one in line.rounds)
        if has_measure and role == "owner":
            line.details["owner"] = self._text(text, line.row, column)
            line.details.setdefault("due", date_in(text))
        elif has_measure and role == "due":
            line.details["due"], is_whole = (
                date_in(text),
                bool(date_in(text)) and is_only_a_date(text),
            )
        elif has_measure:
            line.details["status"] = status_in(text)
            is_whole = bool(status_in(text))
        if not is_whole:
            line.comment += f"{self._labels[column]}: {text}\n"

    def _take(self, line: Line, role: str, text: str, row: int, column: int) -> None:
        is_own = row == line.row
        if role in RATINGS or role in ("efficiency", "cost"):
            if not (says_same(text) and role == "severity"):
                rating = self._rating(text, row, column, warn=is_own)
                line.ratings.setdefault(role, rating)
                if rating == UNREADABLE and is_own and not (self.literal or is_void(text)):
                    line.comment += f"{self._labels[column]}: {text}\n"
        elif role in LEVELS or role in ("system_text", "rationale"):
            if self.literal or not says_same(text):
                text = self._text(text, row, column)
                line.texts[role] = f"{line.texts[role]}\n{text}" if role in line.texts else text
        elif role == "rpn":
            line.rpn = line.rpn or (column, text)
        elif role == ID:
            line.key = text
        elif role == COMMENT:
            if not is_void(text):
                line.comment += f"{self._labels[column]}: {text}\n"
        elif role == "notes":
            line.comment += f"{text}\n"
        elif role in ("control", "prevention"):
            if not self._is_nothing(text):
                line.controls.append((role, self._text(text, row, column)))
        elif not (self._is_nothing(text) if role == "measure" else is_void(text)):
            number = self._round_of[column]
            line.rounds += [Improvement() for _each in range(number + 1 - len(line.rounds))]
            if role == "measure":
                line.rounds[number].measures.append(self._text(text, row, column))
            elif role == "new_rpn":
                line.rounds[number].rpn = (column, text)
            else:
                line.rounds[number].ratings[role[4:]] = self._rating(text, row, column, warn=is_own)

    def _is_nothing(self, text: str) -> bool:
        return not self.literal and says_none(text)

    def _text(self, text: str, row: int, column: int) -> str:
        if not self.literal and not text.isascii():
            text = text.translate(_TYPESETTING)
        try:
            # One cell of ours may hold several texts, whose lengths are checked later.
            return clean_text(text, len(text) * 3 if self.literal else CELL_LIMIT)
        except ValueError as error:
            raise Refusal(self.table.grid.at_cell(row, column, str(error))) from None

    def _rating(self, text: str, row: int, column: int, *, warn: bool) -> int:
        number = number_in(text)
        if number and number <= self.top:
            return number
        if not number and (ratings := self._words.get(column, {}).get(folded(text))):
            if warn and len(ratings) > 1:
                message = _("“%(value)s” covers %(span)s on this scale, so the highest was taken.")
                details = {"value": excerpt(text), "span": span(ratings[0], ratings[-1])}
                self.warnings.append(self.table.grid.at_cell(row, column, message % details))
            return ratings[-1]
        if warn:
            self.warnings.append(self.table.grid.at_cell(row, column, no_rating(text, self.top)))
        return UNREADABLE


def no_row(text: str) -> str:
    message = _("“%(text)s” is not a row of the analysis, so it was kept only as a comment.")
    return message % {"text": excerpt(text)}


def no_rating(text: str, top: int) -> str:
    message = _("“%(value)s” is not a rating from 1 to %(top)d, so it was left empty.")
    return message % {"value": excerpt(text), "top": top}
