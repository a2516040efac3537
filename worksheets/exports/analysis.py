"""The output of `fmea analyze`, as JSON or text."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from scales.scale_set import shown
from worksheets.analysis.advice import advice_on
from worksheets.analysis.checklist import checklist
from worksheets.coach.findings import Finding
from worksheets.coach.rules import findings, findings_data
from worksheets.domain.assessment import band_key
from worksheets.domain.document import Document
from worksheets.domain.rows import Row, rows_of


def analysis(document: Document, warnings: Sequence[str] = ()) -> dict[str, Any]:
    rows = rows_of(document)
    return {
        "rows": [_row_data(row) for row in rows],
        "checklist": [
            {"rule": check.rule, "passed": check.passed, "message": check.message}
            for check in checklist(document, rows)
        ],
        "coach": findings_data(findings(document, rows)),
        "advice": [one.message for one in advice_on(rows, document.scales)],
        "warnings": list(warnings),
    }


def _texts(row: Row) -> dict[str, str]:
    names = ("part", "function", "mode", "effect", "cause")
    return {name: getattr(row, name).text for name in names}


def _row_data(row: Row) -> dict[str, Any]:
    risk = row.risk
    measures = [
        {"text": one.text, "round": after.number, "chosen": one.chosen, "ppa": after.ppa_of(one)}
        for after in risk.rounds
        for one in after.round.measures
    ]
    results = {
        "rpn": risk.rpn,
        "band": band_key(risk.band),
        "action_priority": risk.action_priority,
    }
    return {
        **_texts(row),
        **row.ratings,
        **results,
        "final_rpn": risk.final_rpn,
        "measures": measures,
    }


def _finding_text(finding: Finding) -> str:
    """With no cell to mark, the text has to name the column."""
    return f"{finding.message} [{finding.field}]" if finding.field else finding.message


def analysis_text(document: Document, warnings: Sequence[str] = ()) -> str:
    rows = rows_of(document)
    width = max(len(shown(band.name)) for band in document.scales.bands)
    lines = [
        document.shown_title,
        "",
        f"{'':>4}  R1 R2 R3   RPN" if rows else _("This sheet is empty."),
    ]
    for row in rows:
        ratings = " ".join(f"{rating or '·':>2}" for rating in row.ratings.values())
        band = shown(row.risk.band.name) if row.risk.band else ""
        branch = " › ".join(" / ".join(text.split("\n")) for text in _texts(row).values() if text)
        if len(row.risk.way_down) > 1:
            branch += f"  ({' → '.join(map(str, row.risk.way_down))})"
        lines.append(
            f"{row.number:>4}  {ratings}  {row.risk.rpn or '':>4} {band:<{width}}  {branch}"
        )
    lines += ["", _("Checklist")]
    lines += [
        f"  [{'x' if one.passed else ' '}] {one.message}" for one in checklist(document, rows)
    ]
    if found := findings(document, rows):
        lines += ["", _("Advice"), *(f"  - {_finding_text(one)}" for one in found)]
    if warnings:
        lines += ["", _("Warnings"), *(f"  - {one}" for one in warnings)]
    return "\n".join(lines)
