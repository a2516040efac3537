"""Finding the table in a grid: a header of one to five rows, anywhere under a title block."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from string import ascii_lowercase

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from scales.risk import whole_number
from worksheets.domain.assessment import RATINGS
from worksheets.imports.grid import Grid, Merge
from worksheets.imports.tables.column_evidence import CONCEPTS, Evidence, is_strong
from worksheets.imports.tables.columns import recognise
from worksheets.imports.tables.table import COMMENT, LEVELS, SKIP, Table
from worksheets.imports.tables.vocabulary import LONGEST_HEADING, meaning_of
from worksheets.imports.values import is_dash, is_void, number_in

MOST_COLUMNS = 256
_MOST_ROWS = 5
_ROWS_SEARCHED, _CELLS_SEARCHED, _HEADERS_TRIED = 500, 5_000, 10
_ROWS_SAMPLED = 100
_SCALE = re.compile(r"\b1\s*(?:[-–—]|to)\s*(?:5|10)\b(?!\s*%)|^\(10? ?=")
_SURELY = 6  # columns of an FMEA, after which no better header is looked for


def find_table(grid: Grid, *, steps: bool = False) -> Table | None:
    """With `steps`, a table will do that only adds ratings or measures to an analysis."""
    fits = _is_step if steps else is_fmea
    rows, best, tried = sorted(grid.rows), None, set[int]()
    room, least = _CELLS_SEARCHED, 0.0
    for place, row in enumerate(rows[:_ROWS_SEARCHED]):
        room -= sum(map(bool, grid.rows[row]))
        if _score(grid, row, steps=steps) >= 1:
            nearby = [one for one in rows[place : place + _MOST_ROWS] if one < row + _MOST_ROWS]
            anchor = max(nearby, key=lambda one: _score(grid, one, steps=steps))
            if anchor not in tried and (score := _score(grid, anchor, steps=steps)) >= least:
                tried.add(anchor)
                table = _Header(grid, rows, anchor).table()
                if fits(table) and (best is None or _size(table) > _size(best)):
                    # A row of sentences may mention more columns than the header above it has.
                    best, least = table, 0.75 * score
        if (best and _size(best) >= _SURELY) or room < 0 or len(tried) == _HEADERS_TRIED:
            break
    return best


def _size(table: Table) -> int:
    filled = {one.role for one in table.columns if one.sample or not table.body}
    return len(filled & {*LEVELS, *RATINGS, "rpn"})


def _is_step(table: Table) -> bool:
    filled = {one.role for one in table.columns if one.sample}
    has_key = any(meaning_of(one.heading).weight("id") for one in table.columns)
    return len(filled - {COMMENT, SKIP}) + has_key > 1 and bool(
        has_key or filled & {"mode", "cause"}
    )


def is_fmea(table: Table) -> bool:
    """A legend names the three ratings too, but has no modes or causes."""
    levels = {one.role for one in table.columns if one.role in LEVELS and not one.doubt}
    numbers = {one.role for one in table.columns if number_in(one.sample)} & {*RATINGS, "rpn"}
    if "mode" in levels and levels & {"effect", "cause"}:
        return True
    is_named = any(is_strong(meaning_of(one.heading), "mode") for one in table.columns)
    if is_named and sum(one.role in ("control", "measure") for one in table.columns) > 1:
        return True
    if levels & {"mode", "cause"}:
        begun = table.by_role.keys() & {*RATINGS, "rpn"} if "mode" in levels else numbers
        return len(levels) + len(begun) > 2
    has_text = bool(table.by_role.keys() & set(LEVELS))
    return has_text and numbers >= set(RATINGS) and ("rpn" in numbers or len(levels) > 1)


def may_be_fmea(table: Table) -> bool:
    """Enough for a file that holds nothing better: failures, and something about them."""
    filled = {one.role: one for one in table.columns if one.sample}
    # In Word, such a table is likelier part of an explanation that comes beside the analysis.
    if "mode" not in filled or table.origin.kind == "table":
        return False
    said = filled.keys() & {"effect", "cause", "control", "prevention", "measure", "rpn", *RATINGS}
    is_named = is_strong(meaning_of(filled["mode"].heading), "mode")
    return len(said) + is_named > 1


def _cells(grid: Grid, row: int) -> list[tuple[int, str]]:
    return list(islice(grid.filled(row), MOST_COLUMNS))


def _has_numbers(grid: Grid, row: int, least: int = 1) -> bool:
    return sum(whole_number(text) is not None for _column, text in _cells(grid, row)) >= least


def _score(grid: Grid, row: int, *, steps: bool = False) -> float:
    """How many of an FMEA's columns the row names."""
    if _has_numbers(grid, row, least=3):
        return 0
    found: dict[str, float] = {}
    for _column, text in _cells(grid, row):
        if len(text) <= LONGEST_HEADING:
            meaning = meaning_of(text)
            concept = max((*CONCEPTS, "id") if steps else CONCEPTS, key=meaning.weight)
            weight = (1 if meaning.explained else 0.5) * (1 if is_strong(meaning, concept) else 0.6)
            if meaning.weight(concept):
                found[concept] = max(found.get(concept, 0), weight)
    return sum(found.values()) if len(found) > 1 else 0


@dataclass
class _Header:
    """It grows up and down from the row that names the most columns."""

    grid: Grid
    all_rows: Sequence[int]
    anchor: int

    @cached_property
    def merges(self) -> list[Merge]:
        near = range(self.anchor - _MOST_ROWS, self.anchor + _MOST_ROWS)
        return [one for one in self.grid.merges if one.top in near][:_CELLS_SEARCHED]

    def table(self) -> Table:
        bottom, doubts = self.anchor, []
        while bottom - self.anchor + 1 < _MOST_ROWS:
            if self._explains(bottom + 1):
                message = _("This row was read as part of the header.")
                doubts.append(self.grid.at_row(bottom + 1, message))
            elif not self._goes_on(bottom + 1):
                break
            bottom += 1
        top = self.anchor
        while bottom - top + 1 < _MOST_ROWS and self._stands_over(top - 1):
            top -= 1
        header = range(top, bottom + 1)
        body = self._body(header)
        used = {column for row in (*header, *body) for column, _text in self.grid.filled(row)}
        if len(used) > MOST_COLUMNS:
            raise Refusal(
                _("A table can have at most %(limit)d columns.") % {"limit": MOST_COLUMNS}
            )
        columns = recognise([self._evidence(column, header, body) for column in sorted(used)])
        return Table(self.grid, header, columns, body, tuple(doubts))

    def _goes_on(self, row: int) -> bool:
        cells = _cells(self.grid, row)
        if _numbers_the_columns([text.strip("()") for _column, text in cells]):
            return True
        if _has_numbers(self.grid, row):
            return False
        if any(one.top <= self.anchor < row <= one.bottom for one in self.merges):
            return True
        texts = [text for _column, text in cells if not is_dash(text)]
        known = [text for text in texts if meaning_of(text).explained or _is_hint(text)]
        if any(not self.grid.cell(self.anchor, column) for column, _text in cells):  # subheadings
            return len(known) == len(texts) or (len(known) > 1 and 2 * len(known) >= len(texts))
        is_rule = bool(cells) and not texts
        return is_rule or (len(known) == len(texts) > 1 and any(len(text) > 1 for text in texts))

    def _explains(self, row: int) -> bool:
        """Templates have a row of questions, also in the columns where ratings follow."""
        cells = _cells(self.grid, row)
        if self._goes_on(row):
            return False
        rated = [text for column, text in cells if self._is_rating(column)]
        if sum(map(_is_about_a_scale, rated)) >= max(2, min(len(rated), len(RATINGS))):
            return True
        if _has_numbers(self.grid, row):  # beside the questions may stand sample ratings
            texts = [text for _column, text in cells if whole_number(text) is None]
            return sum(text.endswith("?") for text in texts) > max(3, len(texts) / 2)
        sentences = sum(len(text.split()) > 2 and not number_in(text) for text in rated)
        questions = sum(text.endswith("?") and len(text) > 5 for _column, text in cells)
        if len(set(rated)) == 1 and not questions:
            return False  # such as “Not rated yet”
        return (sentences > 1 and sentences == len(rated)) or (
            questions > 2 and 2 * questions > len(cells)
        )

    def _is_rating(self, column: int) -> bool:
        meaning = meaning_of(self.grid.cell(self.anchor, column))
        below = (self.grid.cell(self.anchor + step, column) for step in range(2, 12))
        return any(map(meaning.weight, (*RATINGS, "rpn"))) and any(map(number_in, below))

    def _stands_over(self, row: int) -> bool:
        cells = _cells(self.grid, row)
        if any(one.top <= row < self.anchor <= one.bottom for one in self.merges):
            return True
        if not cells or _has_numbers(self.grid, row) or any(":" in text for _c, text in cells):
            return False
        is_title = len(cells) == 1 and cells[0][0] <= _cells(self.grid, self.anchor)[0][0]
        return not is_title and any(
            meaning_of(text).signs or meaning_of(text).explained for _c, text in cells
        )

    def _body(self, header: range) -> tuple[int, ...]:
        """On a printed form, the header and the title block come again on every page."""
        rows = self.grid.rows
        top = [row for row in self.all_rows if row < header.stop]
        repeats = {tuple(rows[row]) for row in top[-20:] if sum(map(bool, rows[row])) > 1}
        main = [(column, text.casefold()) for column, text in _cells(self.grid, self.anchor)][:4]

        def is_repeat(row: int) -> bool:
            same = all(self.grid.cell(row, column).casefold() == text for column, text in main)
            return tuple(rows[row]) in repeats or (same and not _has_numbers(self.grid, row))

        return tuple(row for row in self.all_rows[len(top) :] if not is_repeat(row))

    def _evidence(self, column: int, header: range, body: Sequence[int]) -> Evidence:
        own, group, description = list[str](), list[str](), list[str]()
        for row in header:
            merge = next(
                (one for one in self.merges if one.top == row and one.left <= column <= one.right),
                None,
            )
            text = self.grid.cell(row, merge.left if merge else column)[: LONGEST_HEADING * 2]
            if not text or is_dash(text) or text.strip("()").isdigit():
                continue
            if merge and merge.right > merge.left:
                group.append(text)
            elif row == self.anchor or (merge and row < self.anchor <= merge.bottom):
                own.append(text)
            elif len(text.split()) > 4 or text.endswith("?"):
                (group if row < self.anchor and "?" not in text else description).append(text)
            else:
                over_a_heading = row < self.anchor and is_strong(
                    meaning_of(self.grid.cell(self.anchor, column)), *CONCEPTS
                )
                (group if over_a_heading else own).append(text)
        cells = [self.grid.cell(row, column) for row in body[:_ROWS_SAMPLED]]
        later = (
            text for row in body if (text := self.grid.cell(row, column)) and not is_void(text)
        )
        filled = list(islice(later, 20))
        if not any(cells):  # such as an improved state that starts far down
            cells = [*filled, *cells][: len(cells)]
        # Under a heading for several columns, even a long text is this column's own.
        heading = " ".join(own or (description[:1] if group else []) or group[-1:])
        return Evidence(
            column,
            heading,
            " ".join(group),
            " ".join(description),
            cells,
            filled[0] if filled else "",
        )


def _numbers_the_columns(marks: list[str]) -> bool:
    """As forms do, with numbers or letters."""
    if len(marks) < 4 or not all(len(one) < 3 for one in marks):
        return False
    if all(map(str.isdecimal, marks)):
        numbers = [int(one) for one in marks]
        return (
            numbers == list(range(numbers[0], numbers[0] + len(marks)))
            or len(set(marks)) == len(marks) > 5
        )
    return "".join(marks).lower() in ascii_lowercase


def _is_about_a_scale(text: str) -> bool:
    meaning = meaning_of(text)
    is_symbol = meaning.explained and is_strong(meaning, *RATINGS, "rpn") and text.isalpha()
    return is_symbol or bool(_SCALE.search(text))


def _is_hint(text: str) -> bool:
    return text.strip("()").replace(" ", "").replace("–", "-") in ("1-5", "1-10")
