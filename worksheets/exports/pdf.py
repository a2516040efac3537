"""The PDF report. `report.typ` lays it out, and gets every text as data, never as markup."""

import json
import re
from importlib.resources import files
from typing import Any

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from scales.scale_set import SCALES, SYMBOLS, TITLES, Band, ScaleSet, shown, tint
from worksheets.analysis import charts
from worksheets.analysis.overview import band_counts, ranked_measures
from worksheets.domain import headings
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Document, Round
from worksheets.domain.rows import Line, Row, lines_of, rows_of
from worksheets.exports.byline import byline
from worksheets.exports.typst_process import compile_apart, compile_here

Data = dict[str, Any]

_SHORT = 400  # characters and line breaks that surely fit on one page of a narrow column


def typeset(template: bytes, data: Data) -> bytes:
    run = compile_apart if settings.TYPESET_APART else compile_here
    return run(template, json.dumps(data, ensure_ascii=False))


def write_pdf(document: Document) -> bytes:
    return typeset((files(__package__) / "report.typ").read_bytes(), _report(document))


def breakable(text: str, longest: int = 20) -> str:
    """Typst never breaks inside a word, so a very long one would run over its neighbours."""
    return re.sub(rf"\S{{{longest + 1},}}", lambda word: "\u200b".join(word[0]), text.expandtabs(4))


def _report(document: Document) -> Data:
    rows, scales = rows_of(document), document.scales
    return {
        "title": breakable(f"FMEA: {document.shown_title}", 50),
        "authors": [author.name for author in document.authors],
        "byline": byline(document),
        "language": (get_language() or "en")[:2],
        "words": {
            "empty": _("This sheet is empty."),
            "unrated": _("No cause has all three ratings yet, so there is nothing to chart."),
            "overview": _("Overview"),
            "before": _("Before measures"),
            "after": _("After measures"),
            "band": _("Risk band"),
            "measures": _("Measures by PPA"),
            "ppa": _("PPA = RPN · E · C. Higher is better; C rises as the cost falls."),
            "controls": _("Current process control"),
            "scales": f"{_('Scales')}: {shown(scales.name)}",
            "threshold": _("A cause with an RPN of %(threshold)s or more needs measures.")
            % {"threshold": scales.threshold},
            "improved": headings.improved_heading(),
        },
        "headings": list(headings.classroom_headings().values()),
        "cells": [cell for line in lines_of(rows) for cell in _cells(line)],
        "controls": _controls(rows),
        "bands": [
            [shown(one.band.name), one.span, one.before, one.after, tint(one.band.color)]
            for one in band_counts(rows, scales)
        ],
        "pareto": charts.pareto(rows, scales),
        "matrices": [charts.matrix(rows, scales, after=after) for after in (False, True)],
        "measure_headings": list(headings.measure_headings().values()),
        "measures": _measures(rows),
        "texts": [
            [heading, breakable(text, 80) or _("Not written yet.")]
            for heading, text in (
                (_("Explanation"), document.explanation.strip()),
                (_("Comment on the RPNs"), document.rpn_comment.strip()),
            )
        ],
        "scales": _scales(scales),
    }


def _cell(value: str | int | None, rows: int = 1, **more: object) -> Data:
    text = breakable(value) if isinstance(value, str) else str(value or "")
    # A short cell stays on one page. A long or spanning one must break, or its end is lost.
    breaks = rows > 1 or len(text) + 20 * text.count("\n") > _SHORT
    return {
        "text": text,
        "rows": rows,
        "centred": not isinstance(value, str),
        "breaks": breaks,
        **more,
    }


def _risk(rpn: int | None, band: Band | None, rows: int = 1) -> Data:
    if band is None:
        return _cell(None, rows)
    return _cell(rpn, rows, band=breakable(shown(band.name), 10), fill=tint(band.color))


def _cells(line: Line) -> list[Data]:
    row, after = line.row, line.round
    round_ = after.round if after else Round()
    starting: list[tuple[str, str | int | None]] = [
        ("part", row.part_number),
        ("part", row.part.text),
        ("function", f"{row.function_label} {row.function.text}"),
        ("mode", row.mode.text),
        ("effect", row.effects_text),
        ("cause", row.cause.text),
        ("cause", row.cause.occurrence),
        ("effect", row.effect.severity),
        ("cause", row.cause.detection),
    ]
    cells = [_cell(value, line.spans[level]) for level, value in starting if level in line.spans]
    if "cause" in line.spans:
        cells.append(_risk(row.risk.rpn, row.risk.band, line.spans["cause"]))
    cells += [_cell(headings.measures_text(round_)), *(_cell(getattr(round_, n)) for n in RATINGS)]
    return [*cells, _risk(after.rpn, after.band) if after else _cell(None)]


def _controls(rows: list[Row]) -> list[Data]:
    texts = ((row.place, headings.controls_text(row.cause.controls)) for row in rows)
    return [_cell(text) for place, controls in texts if controls for text in (place, controls)]


def _measures(rows: list[Row]) -> list[Data]:
    return [
        cell
        for one in ranked_measures(rows)
        for cell in (
            *map(_cell, (one.rank, one.measure.text, one.row.cause.text, one.round.number)),
            *map(_cell, (one.round.rpn_before, one.measure.efficiency, one.measure.cost, one.ppa)),
            _cell(_("Yes") if one.measure.chosen else _("No")) | {"centred": True},
            _cell(one.measure.rationale),
        )
    ]


def _scales(scales: ScaleSet) -> list[Data]:
    return [
        {
            "title": f"{TITLES[scale]} {SYMBOLS[scale]}",
            "levels": [
                [level.span, breakable(shown(level.name)), breakable(shown(level.description))]
                for level in scales.levels(scale)
            ],
        }
        for scale in SCALES
    ]
