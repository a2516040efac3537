"""What a sheet lacks, as statements. A rule's title reads as if it were met."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from worksheets.analysis.checklist import Check, Rule, Settings, Todo, checklist, count_words
from worksheets.domain.document import Document
from worksheets.domain.rows import Row

ROWS_NAMED = 5


@dataclass(frozen=True)
class Shortfall:
    rule: Rule
    statement: str
    rows: tuple[int, ...]
    todo: Todo  # the first

    def __str__(self) -> str:
        if not self.rows:
            return self.statement
        named = [*map(str, self.rows[:ROWS_NAMED]), *["…"] * (len(self.rows) > ROWS_NAMED)]
        place = _("row %(numbers)s") if len(self.rows) == 1 else _("rows %(numbers)s")
        where = place % {"numbers": ", ".join(named)}
        return f"{self.statement} ({where})"


def shortfalls(document: Document, rows: Sequence[Row], settings: Settings) -> list[Shortfall]:
    """One for each rule that fails."""
    figures = settings.model_dump() | {
        "threshold": document.scales.threshold,
        "count": count_words(document.explanation),
    }

    def shortfall(check: Check) -> Shortfall:
        at = tuple(sorted({todo.row for todo in check.todos if todo.row}))
        statement = (_of_rows() if at else _of_the_sheet())[check.rule] % figures
        # This rule points only to the first of the rows that would do.
        return Shortfall(
            check.rule, statement, () if check.rule == "action" else at, check.todos[0]
        )

    return [shortfall(one) for one in checklist(document, rows, settings) if not one.passed]


def distinct(found: Iterable[Shortfall]) -> list[Shortfall]:
    """Several rules fail for one reason while nothing is rated, or no measure is chosen."""
    first: dict[str, Shortfall] = {}
    for one in found:
        first.setdefault(one.statement, one)
    return list(first.values())


def is_rated_low(document: Document, rows: Sequence[Row]) -> bool:
    """Then the rules about high risks pass with nothing to check."""
    rpns = [row.risk.rpn for row in rows if row.risk.rpn and row.cause.text.strip()]
    return bool(rpns) and not document.scales.needs_action(max(rpns))


def _of_the_sheet() -> dict[Rule, str]:
    unrated, unmeasured = _("No cause is fully rated"), _("No measure is chosen")
    return {
        "parts": _("Too few parts (needed: %(parts)d)"),
        "functions": _("No part has enough functions (needed: %(functions)d)"),
        "causes": _("No function has enough causes (needed: %(causes)d)"),
        "ratings": unrated,
        "action": _("No RPN reaches %(threshold)d"),
        "high_risks": unrated,
        "rerated": unmeasured,
        "acceptable": unrated,
        "rationale": unmeasured,
        "explanation": _("The explanation is too short (words: %(count)d of %(words)d)"),
        "rpn_comment": _("There is no comment on the RPNs"),
    }


def _of_rows() -> dict[Rule, str]:
    return {
        "ratings": _("A branch does not end in a rated cause"),
        "action": _("No high risk has a measure"),
        "high_risks": _("A high risk has no measure"),
        "rerated": _("A round lacks its measure or its new ratings"),
        "acceptable": _("A final RPN is still %(threshold)d or more"),
        "rationale": _("A chosen measure has no reason"),
    }
