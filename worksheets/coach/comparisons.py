"""Rules that compare rows with each other: duplicate, same_effect and flat."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from django.utils.translation import gettext as _

from fmea_common.language import folded
from worksheets.coach.cells import LEVELS
from worksheets.coach.findings import basis_of
from worksheets.coach.ratings import Remark
from worksheets.domain.document import Document
from worksheets.domain.rows import Row

FEWEST_FLAT = 5
FLAT_SHARE = 0.8


class EarlierRows:
    """It remembers the rows that it was asked about, so ask in the sheet's order."""

    def __init__(self) -> None:
        self._folded = cache(folded)
        self._texts: dict[tuple[tuple[int, ...], str], int] = {}
        self._severities: dict[tuple[str, str], dict[int, int]] = {}

    def duplicate(self, row: Row, level: str) -> Iterator[Remark]:
        # Only siblings count: under another effect, the same cause is a different risk.
        node, parent = getattr(row, level), row.path[: LEVELS.index(level)]
        text = self._folded(node.text)
        first = self._texts.setdefault((parent, text), row.number)
        if text and first != row.number:
            sentence = _already(level) % {"number": first}
            yield Remark("duplicate", level, node, "text", sentence, node.text)

    def same_effect(self, row: Row) -> Iterator[Remark]:
        effect = row.effect
        texts = (self._folded(effect.text), self._folded(effect.system_text))
        if not (effect.severity and any(texts)):
            return
        given = self._severities.setdefault(texts, {})
        given.setdefault(effect.severity, row.number)
        severity, number = next(iter(given.items()))
        if severity != effect.severity:
            sentence = _("Row %(number)d gives this effect severity %(severity)d. Which is it?")
            sentence %= {"number": number, "severity": severity}
            basis = basis_of(effect.text, effect.system_text, severity, effect.severity)
            yield Remark("same_effect", "severity", effect, "severity", sentence, basis)


def _already(level: str) -> str:
    if level == "part":
        return _("this part is already in row %(number)d.")
    if level == "function":
        return _("this function is already in row %(number)d.")
    if level == "mode":
        return _("this failure mode is already in row %(number)d.")
    return _("this cause is already in row %(number)d.")


def flat(document: Document, rows: Sequence[Row]) -> Iterator[Remark]:
    counts = Counter(
        (row.cause.occurrence, row.effect.severity, row.cause.detection)
        for row in rows
        if row.risk.rpn
    )
    if counts.total() < FEWEST_FLAT:
        return
    [(commonest, count)] = counts.most_common(1)
    if count / counts.total() >= FLAT_SHARE:
        sentence = _("Nearly all causes have the same ratings. Which worries you most, and why?")
        yield Remark("flat", "", document, "", sentence, basis_of(*commonest))
