"""Advice about likely mistakes in a sheet. It never blocks a hand-in."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from fmea_common.language import folded
from scales.scale_set import ScaleSet
from worksheets.analysis.checklist import Todo, at
from worksheets.domain.rows import Row


def advice_on(rows: Sequence[Row], scales: ScaleSet) -> list[Todo]:
    advice: list[Todo] = []
    first_rows: dict[tuple[object, str], Row] = {}
    for row in rows:
        advice += _on_ratings(row, scales)
        advice += _on_rounds(row)
        # Under another effect, the same cause is a different risk.
        text = folded(row.cause.text)
        first = first_rows.setdefault((row.path[:4], text), row)
        if text and first is not row:
            message = _("this cause is already in row %(number)d.") % {"number": first.number}
            advice.append(at(row, message, "cause"))
    return advice


def _on_ratings(row: Row, scales: ScaleSet) -> Iterator[Todo]:
    # On a scale of 10, these are severity 9 or 10, and detection 1 or 2.
    extreme = max(1, scales.top // 5)
    severity, detection, rpn = row.effect.severity, row.cause.detection, row.risk.rpn
    unheeded = rpn and not scales.needs_action(rpn)
    acted_on = any(round_.chosen_measures for round_ in row.cause.rounds)
    if severity and severity > scales.top - extreme and unheeded and not acted_on:
        message = _(
            "RPN %(rpn)s is not high, but severity is %(severity)d. Consider a measure anyway."
        )
        yield at(row, message % {"rpn": rpn, "severity": severity}, "measure")
    if (
        detection
        and detection <= extreme
        and not any(one.text.strip() for one in row.cause.controls)
    ):
        message = _(
            "detection %(detection)d means that the failure is almost certain to be "
            "detected. Which control detects it?"
        )
        yield at(row, message % {"detection": detection}, "controls")


def _on_rounds(row: Row) -> Iterator[Todo]:
    for after in row.risk.rounds:
        if after.rpn and after.rpn_before and after.rpn > after.rpn_before:
            message = _("the risk rises from %(before)d to %(after)d. Did you reverse a scale?")
            numbers = {"before": after.rpn_before, "after": after.rpn}
            yield at(row, message % numbers, "new-occurrence", after.round)
        before, severity = after.ratings_before[1], after.round.severity
        if before and severity and severity < before:
            message = _(
                "severity falls from %(before)d to %(after)d. That usually "
                "requires a design change."
            )
            yield at(
                row, message % {"before": before, "after": severity}, "new-severity", after.round
            )
