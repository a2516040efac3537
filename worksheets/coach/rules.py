"""The coach's entry point: every finding about a sheet."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from worksheets.coach import questions
from worksheets.coach.cells import Cell, count_texts, row_cells, sheet_cells, with_new_levels
from worksheets.coach.comparisons import EarlierRows, flat
from worksheets.coach.findings import Finding, basis_of
from worksheets.coach.ratings import Remark, lowest_grave, on_ratings
from worksheets.coach.wording.judging import CHAIN, judge
from worksheets.coach.wording.repetition import repeats
from worksheets.domain.document import Document
from worksheets.domain.rows import Row

_RULE_OF = {"outcome": "misplaced", "instruction": "misplaced"}
_COLUMNS = (
    *("part", "function", "mode", "effect", "system_effect", "cause", "control"),
    *("occurrence", "severity", "detection", "measure", "rationale"),
    *("new_occurrence", "new_severity"),
)


def findings(document: Document, rows: Sequence[Row]) -> list[Finding]:
    """Row by row and from left to right, then those about the sheet as a whole."""
    coach, found = _Coach(document), []
    for row, levels in with_new_levels(rows):
        found += sorted(coach.on_row(row, levels), key=lambda one: _COLUMNS.index(one.field))
    found += [_finding(None, remark) for remark in flat(document, rows)]
    for cell in sheet_cells(document):
        found += coach.on_text(None, cell)
    return found


def placeholder_share(document: Document, found: Sequence[Finding]) -> tuple[int, int]:
    """How many texts are filler, and how many texts there are."""
    return sum(one.rule == "filler" for one in found), count_texts(document)


def findings_data(found: Sequence[Finding]) -> list[dict[str, Any]]:
    """The findings as `fmea analyze --json` and the API give them."""
    return [
        {
            "rule": one.rule,
            "row": one.row.number if one.row else None,
            "field": one.field,
            "message": one.message,
        }
        for one in found
    ]


def _finding(row: Row | None, remark: Remark) -> Finding:
    rule, field, node, node_field, sentence, basis = remark
    question = sentence[:1].upper() + sentence[1:]
    return Finding(rule, row, field, node.id, node_field, question, "", basis)


class _Coach:
    """One reading of one sheet, in one language."""

    def __init__(self, document: Document) -> None:
        self.scales, self.earlier = document.scales, EarlierRows()
        self.judge = cache(judge)
        self.question, self.example = cache(questions.question), cache(questions.example)

    def on_row(self, row: Row, levels: Sequence[str]) -> Iterator[Finding]:
        for cell in row_cells(row, levels):
            yield from self.on_text(row, cell)
            if cell.field in CHAIN[1:]:
                yield from self._repeated(row, cell)
        remarks = list(on_ratings(row, self.scales))
        for level in levels:
            if level == "effect":
                yield from self._harm(row)
                remarks += self.earlier.same_effect(row)
            else:
                remarks += self.earlier.duplicate(row, level)
        yield from self._only_detects(row)
        yield from (_finding(row, remark) for remark in remarks)

    def on_text(self, row: Row | None, cell: Cell) -> list[Finding]:
        verdict = self.judge(cell.field, cell.text).verdict
        return [self._ask(verdict, row, cell, cell.text)] if verdict else []

    def _ask(self, verdict: str, row: Row | None, cell: Cell, basis: str) -> Finding:
        rule, field = _RULE_OF.get(verdict, verdict), cell.field
        question, example = self.question(verdict, field), self.example(verdict, field)
        return Finding(rule, row, field, cell.node.id, cell.node_field, question, example, basis)

    def _repeated(self, row: Row, cell: Cell) -> Iterator[Finding]:
        if not (later := self.judge(cell.field, cell.text).gist).stems:
            return
        for level in CHAIN[: CHAIN.index(cell.field)]:
            gist = self.judge(level, earlier := getattr(row, level).text).gist
            if repeats(later, gist, in_part=level != "function"):
                yield self._ask("repeated", row, cell, basis_of(earlier, cell.text))
                return

    def _harm(self, row: Row) -> Iterator[Finding]:
        effect, lowest = row.effect, lowest_grave(self.scales)
        if not effect.severity or effect.severity >= lowest:
            return
        cells = (("effect", effect.text), ("system_effect", effect.system_text))
        if texts := [text for field, text in cells if self.judge(field, text).harm]:
            question = questions.harm_question(lowest, self.scales.top)
            basis = basis_of(*texts, effect.severity)
            yield Finding("harm", row, "severity", effect.id, "severity", question, "", basis)

    def _only_detects(self, row: Row) -> Iterator[Finding]:
        for after in row.risk.rounds:
            before, now = after.ratings_before[0], after.round.occurrence
            if not (before and now and now < before and (chosen := after.round.chosen_measures)):
                continue
            texts = [measure.text for measure in chosen]
            if all(self.judge("measure", text).detects_only for text in texts):
                cell = Cell("measure", chosen[0], "text", texts[0])
                yield self._ask("only_detects", row, cell, basis_of(*texts, before, now))
