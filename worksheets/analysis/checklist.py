"""The checklist: the FMEA assignment's requirements, checked against a sheet.

A part, function, cause or measure counts once it has text. A branch with nothing in it is ignored.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from django.utils.translation import gettext as _

from fmea_common.validation import Frozen, excerpt
from scales.scale_set import rating_name
from worksheets.domain.assessment import RATINGS, RoundRisk
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import ROW_LEVELS, Level
from worksheets.domain.rows import Row

Rule = Literal[
    "parts",
    "functions",
    "causes",
    "ratings",
    "action",
    "high_risks",
    "rerated",
    "acceptable",
    "rationale",
    "explanation",
    "rpn_comment",
]
RULES: tuple[Rule, ...] = get_args(Rule)


class Settings(Frozen):
    """The numbers that a course may change, and the rules that it leaves out."""

    parts: int = 2
    functions: int = 2
    causes: int = 2
    words: int = 200
    switched_off: tuple[Rule, ...] = ()


DEFAULTS = Settings()


@dataclass(frozen=True)
class Todo:
    """`anchor` names the cell in the editor: a column and a node's id, or a field's own name."""

    message: str
    anchor: str
    row: int | None = None  # its number, if this is about one


@dataclass(frozen=True)
class Check:
    rule: Rule
    title: str
    todos: tuple[Todo, ...]

    @property
    def passed(self) -> bool:
        return not self.todos

    @property
    def message(self) -> str:
        return f"{self.title}: {self.todos[0].message}" if self.todos else self.title


def checklist(
    document: Document, rows: Sequence[Row], settings: Settings = DEFAULTS
) -> list[Check]:
    rules = _Rules(document, rows, settings)
    return [
        Check(rule, title, tuple(getattr(rules, rule)()))
        for rule, title in rule_titles(settings).items()
        if rule not in settings.switched_off
    ]


def rule_titles(settings: Settings) -> dict[Rule, str]:
    numbers = settings.model_dump()
    return {
        "parts": _("Parts (at least %(parts)d)") % numbers,
        "functions": _("Functions of one part (at least %(functions)d)") % numbers,
        "causes": _("Causes under one function (at least %(causes)d)") % numbers,
        "ratings": _("Every branch ends in a rated cause"),
        "action": _("A high risk has a measure"),
        "high_risks": _("Every high risk has a measure"),
        "rerated": _("Risks are rated again after their measures"),
        "acceptable": _("Every risk ends up acceptable"),
        "rationale": _("Every chosen measure says why"),
        "explanation": _("Explanation (words: at least %(words)d)") % numbers,
        "rpn_comment": _("Comment on the RPNs"),
    }


def count_words(text: str) -> int:
    return sum(any(map(str.isalnum, word)) for word in text.split())


def is_blank(level: Level, node: Any) -> bool:
    picked = ("chosen", "kind", "status")
    typed = (getattr(node, field) for field in level.fields if field not in picked)
    if any(value.strip() if isinstance(value, str) else value for value in typed):
        return False
    return all(
        is_blank(below, child) for below in level.children for child in getattr(node, below.plural)
    )


def at(row: Row, message: str, column: str, node: Any = None) -> Todo:
    return Todo(f"{row.place}: {message}", f"{column}.{(node or row.cause).id}", row.number)


def _has_measure(row: Row) -> bool:
    return any(round_.chosen_measures for round_ in row.cause.rounds)


class _Rules:
    """A method for each rule, which yields what is still to do."""

    def __init__(self, document: Document, rows: Sequence[Row], settings: Settings) -> None:
        self.document, self.rows, self.settings = document, rows, settings
        self.named = [row for row in rows if row.cause.text.strip()]
        self.high = [row for row in self.named if document.scales.needs_action(row.risk.rpn)]
        self.rounds = [(row, after) for row in self.named for after in row.risk.rounds]
        self.measured = [(row, after) for row, after in self.rounds if after.round.chosen_measures]

    def parts(self) -> Iterator[Todo]:
        if sum(bool(part.text.strip()) for part in self.document.parts) < self.settings.parts:
            yield Todo(_("Add another part of the product."), "next-part")

    def functions(self) -> Iterator[Todo]:
        counts = (
            sum(bool(one.text.strip()) for one in part.functions) for part in self.document.parts
        )
        if max(counts, default=0) < self.settings.functions:
            yield Todo(_("Add another function to a part."), "next-function")

    def causes(self) -> Iterator[Todo]:
        counts = Counter(row.path[:2] for row in self.named)
        if max(counts.values(), default=0) < self.settings.causes:
            yield Todo(_("Add another cause under one of the functions."), "next-cause")

    def ratings(self) -> Iterator[Todo]:
        for row in self.rows:
            if not row.cause.text.strip():
                yield from self._unfinished(row)
            elif lacking := next((name for name in RATINGS if not row.ratings[name]), None):
                yield at(row, _("rate %(rating)s.") % {"rating": rating_name(lacking)}, lacking)
        if not self.named:
            yield Todo(_("Fill in a row up to its cause, and rate it."), "next-cause")

    def _unfinished(self, row: Row) -> Iterator[Todo]:
        """Nothing, if this row is only an empty twig on a branch that goes on elsewhere."""
        for level in reversed(ROW_LEVELS):
            node = getattr(row, level.name)
            if is_blank(level, node):
                continue
            below = level.children[0]
            if below not in ROW_LEVELS:
                yield at(row, _("enter the cause."), "cause")
            elif all(is_blank(below, child) for child in getattr(node, below.plural)):
                yield at(row, _("fill in this row up to the cause."), below.name, node)
            return

    def _nothing_rated(self) -> Iterator[Todo]:
        if not any(row.risk.rpn for row in self.named):
            yield Todo(_("Enter all three ratings for a cause first."), "next-occurrence")

    def _without_measures(self) -> Iterator[Todo]:
        for row in self.high:
            if not _has_measure(row):
                yield at(row, _("RPN %(rpn)s needs a measure.") % {"rpn": row.risk.rpn}, "measure")

    def action(self) -> Iterator[Todo]:
        if not self.high:
            message = _(
                "No RPN reaches %(threshold)d. Look for a failure with a higher risk, and "
                "propose a measure for it."
            )
            yield Todo(message % {"threshold": self.document.scales.threshold}, "next-cause")
        elif not any(map(_has_measure, self.high)):
            yield next(self._without_measures())

    def high_risks(self) -> Iterator[Todo]:
        yield from self._nothing_rated()
        yield from self._without_measures()

    def _nothing_measured(self) -> Iterator[Todo]:
        if not self.measured:
            anchor = f"measure.{self.high[0].cause.id}" if self.high else "next-measure"
            yield Todo(_("Propose a measure first."), anchor)

    def rerated(self) -> Iterator[Todo]:
        for row, after in self.rounds:
            yield from self._mismatch(row, after)
        yield from self._nothing_measured()

    def _mismatch(self, row: Row, after: RoundRisk) -> Iterator[Todo]:
        lacking = [name for name in RATINGS if not getattr(after.round, name)]
        if after.round.chosen_measures and lacking:
            message = _("rate %(rating)s after the measures.") % {"rating": rating_name(lacking[0])}
            yield at(row, message, f"new-{lacking[0]}", after.round)
        elif not after.round.chosen_measures and len(lacking) < len(RATINGS):
            yield at(
                row,
                _("choose the measure that justifies these new ratings."),
                "measure",
                after.round,
            )

    def acceptable(self) -> Iterator[Todo]:
        yield from self._nothing_rated()
        scales = self.document.scales
        for row in self.named:
            if scales.needs_action(row.risk.final_rpn):
                message = _("reduce RPN %(rpn)s to below %(threshold)d with a round of measures.")
                numbers = {"rpn": row.risk.final_rpn, "threshold": scales.threshold}
                last = row.cause.rounds[-1] if row.cause.rounds else None
                yield at(row, message % numbers, "measure", last)

    def rationale(self) -> Iterator[Todo]:
        yield from self._nothing_measured()
        for row, after in self.measured:
            for measure in after.round.chosen_measures:
                if not measure.rationale.strip():
                    message = _("say why you chose “%(measure)s”.") % {
                        "measure": excerpt(measure.text)
                    }
                    yield at(row, message, "rationale", measure)

    def explanation(self) -> Iterator[Todo]:
        if (lacking := self.settings.words - count_words(self.document.explanation)) > 0:
            message = _("Explain your sheet. Words still to write: %(count)d.")
            yield Todo(message % {"count": lacking}, "explanation")

    def rpn_comment(self) -> Iterator[Todo]:
        if not self.document.rpn_comment.strip():
            yield Todo(_("Say what the RPNs mean, and what should happen next."), "rpn_comment")
