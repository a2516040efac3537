"""Read our workbook's process sheet and measures. The first worksheet wins a disagreement."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _

from fmea_common.language import folded
from fmea_common.validation import excerpt
from worksheets.domain import rows
from worksheets.domain.document import Measure
from worksheets.domain.headings import controls_text
from worksheets.exports.hidden_copy import line_key, row_key
from worksheets.imports.cell_texts import split_controls
from worksheets.imports.grid import Grid
from worksheets.imports.lines import Line, LineReader, no_rating
from worksheets.imports.own_workbook.first_sheet import OwnTree, changes, same_text
from worksheets.imports.own_workbook.follow_up import follow_up_values
from worksheets.imports.tables.table import ID, LEVELS, Table
from worksheets.imports.tree import CAUSE, Data, causes_of
from worksheets.imports.values import number_in

_YES, _NO = {"yes", "da", "y", "x", "1", "true"}, {"no", "ne", "n", "0", "false", ""}


def _overruled(tree: OwnTree, text: object) -> str:
    message = _("“%(text)s” conflicts with the worksheet %(first)s, so %(first)s was used.")
    return message % {"text": excerpt(text or ""), "first": tree.table.grid.name}


def out_of_step(tree: OwnTree, grid: Grid) -> str:
    message = _("The worksheets %(first)s and %(other)s conflict, so %(first)s was used.")
    return message % {"first": tree.table.grid.name, "other": grid.name}


def _causes_by_text(tree: OwnTree) -> dict[str, list[Data]]:
    found: dict[str, list[Data]] = {}
    for cause in causes_of(tree.root):
        found.setdefault(folded(cause.get("text", "")), []).append(cause)
    return found


def take_controls(tree: OwnTree, table: Table, exported: list[rows.Row], top: int) -> bool:
    """Returns whether the worksheet is out of step with the first in ways that have no warning."""
    origins = {line_key(line): line for line in rows.lines_of(exported, with_rounds=False)}
    by_text, stale = None, False
    for line in LineReader(table, top, [], literal=True).lines():
        origin = origins.pop(line.key, None)
        controls = "\n".join(text for _role, text in line.controls)
        if origin is None:
            by_text = by_text or _causes_by_text(tree)
            _take_added_row(tree, table, line, by_text, controls)
        elif branch := tree.branches.get(line.key):
            stale |= _compare(tree, table, line, origin, branch)
            if _same_controls(controls, controls_text(origin.row.cause.controls)):
                continue
            if len(branch) > CAUSE:
                branch[CAUSE]["controls"] = [
                    one | {"id": uuid4()} for one in split_controls(controls)
                ]
            else:
                tree.warnings.append(table.grid.at_row(line.row, _overruled(tree, controls)))
        else:
            stale = True
    return stale or any(key in tree.branches for key in origins)


def take_notes(tree: OwnTree, table: Table, exported: list[rows.Row], heading: str) -> None:
    """Without a column under this heading, the notes stay as they were exported."""
    grid = table.grid
    headers = grid.filled(table.header.start)
    column = next((at for at, text in headers if folded(text) == folded(heading)), None)
    if column is None:
        return
    written = {row_key(row): row.cause.notes for row in exported}
    by_text = _causes_by_text(tree)
    for row in table.body:
        key, notes = grid.cell(row, table.first(ID)), grid.cell(row, column)
        old = written.pop(key, None)
        if same_text(notes, old or ""):
            continue
        if old is None:  # a row that was added by hand, here and on the first worksheet
            namesakes = by_text.get(folded(grid.cell(row, table.first("cause"))), ())
            causes = [one for one in namesakes if one["id"] not in tree.made]
            causes = [one for one in causes if not one.get("notes")]
        else:
            causes = tree.branches.get(key, [])[CAUSE:]
        if causes:
            causes[0]["notes"] = notes
        elif notes:
            tree.warnings.append(grid.at_cell(row, column, _overruled(tree, notes)))


def _same_controls(cell: str, written: str) -> bool:
    """Whatever the language in which their kinds are named."""
    ours, theirs = (
        [(one["kind"], one["text"].split()) for one in split_controls(text)]
        for text in (cell, written)
    )
    return ours == theirs


def _take_added_row(
    tree: OwnTree, table: Table, line: Line, by_text: Mapping[str, list[Data]], controls: str
) -> None:
    text = line.texts.get("cause", "")
    added = [one for one in by_text.get(folded(text), ()) if one["id"] not in tree.made]
    if cause := next((one for one in added if not one.get("controls")), None):
        cause["controls"] = [one | {"id": uuid4()} for one in split_controls(controls)]
    else:
        tree.warnings.append(table.grid.at_row(line.row, _overruled(tree, text or controls)))


def _compare(
    tree: OwnTree, table: Table, line: Line, origin: rows.Line, branch: list[Data]
) -> bool:
    stale = False
    for depth, level in enumerate(LEVELS):
        if level not in origin.spans or table.first(level) is None:
            continue
        old, node = getattr(origin.row, level), branch[depth] if depth < len(branch) else {}
        changed = changes(line, origin.row, depth, blanks_count=True)
        for name in node.keys() & {"text", "system_text", "severity", "occurrence", "detection"}:
            stale |= name not in changed and node[name] != getattr(old, name)
        for name, value in changed.items():
            if (node.get(name) or None) != (value or None):
                column = table.first(name if name in table.by_role else level) or 0
                tree.warnings.append(table.grid.at_cell(line.row, column, _overruled(tree, value)))
    return stale


@dataclass
class MeasuresSheet:
    tree: OwnTree
    grid: Grid
    columns: Mapping[str, int]  # by the keys of `measure_headings`, `follow_up_headings` and "id"
    body: list[int]
    top: int

    def take(self, exported: Mapping[str, Measure]) -> bool:
        """`exported` has the measures that were listed. Returns as `take_controls` does."""
        present = {str(one["id"]): (one, round_) for one, round_ in self._measures()}
        unmet, stale, by_text = dict(exported), False, None
        for row in self.body:
            key = self._cell(row, "id")
            if (old := unmet.pop(key, None)) is None:
                by_text = by_text or _causes_by_text(self.tree)
                self._add(row, by_text)
            elif key in present:
                stale |= self._change(row, old, present[key][0])
            else:
                stale = True
        for measure, round_ in (present[key] for key in unmet.keys() & present.keys()):
            if measure["chosen"] and measure["text"].strip():
                stale = True
            else:
                round_["measures"].remove(measure)
        return stale

    def _measures(self) -> Iterator[tuple[Data, Data]]:
        rounds = (one for cause in causes_of(self.tree.root) for one in cause.get("rounds", ()))
        return ((measure, round_) for round_ in rounds for measure in round_["measures"])

    def _cell(self, row: int, name: str) -> str:
        return self.grid.cell(row, self.columns.get(name))

    def _warn(self, row: int, name: str, message: str) -> None:
        self.tree.warnings.append(self.grid.at_cell(row, self.columns.get(name, 0), message))

    def _values(self, row: int) -> Data:
        """Those that only this worksheet shows."""
        values: dict[str, Any] = {}
        for name in self.columns.keys() & {"efficiency", "cost"}:
            text = self._cell(row, name)
            number = number_in(text)
            values[name] = number if number and number <= self.top else None
            if text and not values[name]:
                self._warn(row, name, no_rating(text, self.top))
        if "rationale" in self.columns:
            values["rationale"] = self._cell(row, "rationale")
        chosen = self._cell(row, "chosen")
        if folded(chosen) not in _YES | _NO:
            self._warn(
                row,
                "chosen",
                _("“%(value)s” is not valid. Enter yes or no.") % {"value": excerpt(chosen)},
            )
        elif "chosen" in self.columns:
            values["chosen"] = folded(chosen) in _YES
        cells = {name: self._cell(row, name) for name in self.columns}
        return values | follow_up_values(cells, partial(self._warn, row))

    def _change(self, row: int, old: Measure, measure: Data) -> bool:
        values, text = self._values(row), self._cell(row, "measure")
        for name in ("rationale", "owner"):
            if same_text(values.get(name, ""), getattr(old, name)):
                values.pop(name, None)
        if values.get("chosen") == old.chosen:
            del values["chosen"]
        is_on_first = measure["chosen"] and measure["text"].strip()
        measure |= values
        if "measure" not in self.columns or same_text(text, measure["text"]):
            return False
        if same_text(text, old.text):
            return True
        if is_on_first:
            self._warn(row, "measure", _overruled(self.tree, text))
        else:
            measure["text"] = text
        return False

    def _add(self, row: int, by_text: Mapping[str, list[Data]]) -> None:
        text = self._cell(row, "measure")
        if not text:
            return
        causes, number = (
            by_text.get(folded(self._cell(row, "cause")), ()),
            number_in(self._cell(row, "round")) or 1,
        )
        if len(causes) != 1 or number > len(causes[0].setdefault("rounds", [])) + 1:
            message = _("“%(text)s” was skipped: it could not be matched to a cause and round.")
            self._warn(row, "measure", message % {"text": excerpt(text)})
            return
        rounds = causes[0]["rounds"]
        if number > len(rounds):
            rounds.append({"id": uuid4(), "measures": []})
        measures = rounds[number - 1]["measures"]
        twin = next((one for one in measures if same_text(text, one["text"])), None)
        if twin is None:
            measures.append({"id": uuid4(), "text": text} | self._values(row))
        else:  # it was added on the first worksheet too, and so is chosen
            twin |= self._values(row) | {"chosen": twin.get("chosen", True)}
