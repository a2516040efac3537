"""The PDF report. `report.typ` draws it, and gets every text as data, never as markup."""

import json
import re
from importlib.resources import files
from typing import Any

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from scales.scale_set import SCALES, SYMBOLS, TITLES, ScaleSet, shown, tint
from worksheets.analysis import charts
from worksheets.analysis.overview import band_counts
from worksheets.domain.document import Document
from worksheets.domain.rows import Row, rows_of
from worksheets.exports.byline import full_title
from worksheets.exports.pdf_tables import table_pages
from worksheets.exports.typesetting import pieces
from worksheets.exports.typesetting.fonts import Fonts, texts_in
from worksheets.exports.typesetting.symbols import in_unicode
from worksheets.exports.typst_process import compile_apart, compile_here

Data = dict[str, Any]


def typeset(template: bytes, data: Data) -> bytes:
    return _compile(template, Fonts(texts_in(data)).printable_data(data))


def _compile(template: bytes, data: Data) -> bytes:
    run = compile_apart if settings.TYPESET_APART else compile_here
    return run(template, json.dumps(data, ensure_ascii=False))


def write_pdf(document: Document) -> bytes:
    rows = rows_of(document)
    fonts = Fonts(texts_in(document))
    data: Data = {
        "title": in_unicode(full_title(document)),
        "authors": [author.name for author in document.authors],
        "language": (get_language() or "en")[:2],
        "pages": table_pages(document, rows, fonts),
        "closing": fonts.printable_data(_closing(document, rows)),
        "first_page": 1,
        "last_page": None,
    }
    run = pieces.set_in_pieces if len(data["pages"]) > pieces.PAGES_AT_ONCE else _compile
    return run((files(__package__) / "report.typ").read_bytes(), data)


def breakable(text: str, longest: int = 20) -> str:
    """Typst never breaks inside a word, so a very long one would run over its neighbours."""
    text = in_unicode(text).expandtabs(4)  # in this order, since a tab tells a bullet
    return re.sub(rf"\S{{{longest + 1},}}", lambda word: "\u200b".join(word[0]), text)


def _closing(document: Document, rows: list[Row]) -> Data:
    """The portrait pages, whose length does not grow with the sheet's."""
    scales = document.scales
    return {
        "words": {
            "unrated": _("No cause has all three ratings yet, so there is nothing to chart."),
            "overview": _("Overview"),
            "before": _("Before measures"),
            "after": _("After measures"),
            "band": _("Risk band"),
            "scales": f"{_('Scales')}: {shown(scales.name)}",
            "threshold": _("A cause with an RPN of %(threshold)s or more needs measures.")
            % {"threshold": scales.threshold},
        },
        "bands": [
            [shown(one.band.name), one.span, one.before, one.after, tint(one.band.color)]
            for one in band_counts(rows, scales)
        ],
        "pareto": charts.pareto(rows, scales),
        "matrices": [charts.matrix(rows, scales, after=after) for after in (False, True)],
        "texts": [
            [heading, breakable(text, 80) or _("Not written yet.")]
            for heading, text in (
                (_("Explanation"), document.explanation.strip()),
                (_("Comment on the RPNs"), document.rpn_comment.strip()),
            )
        ],
        "scales": _scales(scales),
    }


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
