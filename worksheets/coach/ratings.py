"""Rules about the ratings of one row. The checklist's advice shows the same sentences."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from scales.scale_set import ScaleSet
from worksheets.coach.findings import basis_of
from worksheets.domain.document import Node
from worksheets.domain.rows import Row


class Remark(NamedTuple):
    """Its sentence may start with a small letter, to follow the name of the row."""

    rule: str
    field: str
    node: Node
    node_field: str
    sentence: str
    basis: str


def fifth(scales: ScaleSet) -> int:
    """On a scale of 10, the extremes are severity 9 or 10, and detection 1 or 2."""
    return max(1, scales.top // 5)


def lowest_grave(scales: ScaleSet) -> int:
    return scales.top - fifth(scales) + 1


def on_ratings(row: Row, scales: ScaleSet) -> Iterator[Remark]:
    cause, severity, rpn = row.cause, row.effect.severity, row.risk.rpn
    if (
        rpn
        and severity
        and severity >= lowest_grave(scales)
        and not scales.needs_action(rpn)
        and not any(round_.chosen_measures for round_ in cause.rounds)
    ):
        sentence = _(
            "RPN %(rpn)s is not high, but severity is %(severity)d. Consider a measure anyway."
        ) % {"rpn": rpn, "severity": severity}
        basis = basis_of(cause.text, severity, rpn)
        yield Remark("severe_ignored", "severity", row.effect, "severity", sentence, basis)
    if (
        cause.detection
        and cause.detection <= fifth(scales)
        and not any(one.text.strip() for one in cause.controls)
    ):
        sentence = _(
            "detection %(detection)d means that the failure is almost certain to be "
            "detected. Which control detects it?"
        ) % {"detection": cause.detection}
        basis = basis_of(cause.text, cause.detection)
        yield Remark("no_control", "detection", cause, "detection", sentence, basis)
    yield from _on_rounds(row)


def _on_rounds(row: Row) -> Iterator[Remark]:
    for after in row.risk.rounds:
        round_ = after.round
        if after.rpn and after.rpn_before and after.rpn > after.rpn_before:
            sentence = _(
                "the risk rises from %(before)d to %(after)d. Did you reverse a scale?"
            ) % {"before": after.rpn_before, "after": after.rpn}
            basis = basis_of(after.rpn_before, after.rpn)
            yield Remark("risk_rises", "new_occurrence", round_, "occurrence", sentence, basis)
        before = after.ratings_before[1]
        if before and round_.severity and round_.severity < before:
            sentence = _(
                "severity falls from %(before)d to %(after)d. That usually "
                "requires a design change."
            ) % {"before": before, "after": round_.severity}
            basis = basis_of(before, round_.severity)
            yield Remark("severity_falls", "new_severity", round_, "severity", sentence, basis)
