"""Excel export: the classroom sheet, the process sheet, the measures, the texts and the scales."""

import textwrap
from collections.abc import Iterator

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from openpyxl.formatting.rule import FormulaRule

from fmea_common.language import known_language
from scales.scale_set import SCALES, SYMBOLS, TITLES, ScaleSet, shown
from worksheets.domain import headings
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Document, Round
from worksheets.domain.hierarchy import SHEET, with_ids
from worksheets.domain.rows import Line, Row, lines_of, rows_of
from worksheets.exports.excel_common import (
    colour_bands,
    fill_of,
    limit_ratings,
    product,
    title_block,
)
from worksheets.exports.excel_long_texts import PIECE, prose_rows
from worksheets.exports.excel_measures import measures_page
from worksheets.exports.excel_page import Cell, Page, address, prose_page
from worksheets.exports.hidden_copy import ID_HEADING, PROCESS_IDS, copy_page, line_key
from worksheets.exports.workbook import save

_CLASSROOM_WIDTHS = (4.5, 15, 19, 19, 23, 23, 12, 12, 12, 7, 25, 5.5, 5.5, 5.5, 7)
_PROCESS_WIDTHS = (22, 22, 28, 12, 28, 12, 12, 30, 7, 6.5)
_PROCESS_WIDTHS_WITH_NOTES = (19, 19, 24, 12, 24, 12, 12, 26, 7, 44, 6.5)


def write_excel(document: Document) -> bytes:
    authors = ", ".join(author.name for author in document.authors)
    return save(pages_of(document), title=document.shown_title, author=authors)


def pages_of(document: Document) -> list[Page]:
    document = with_ids(SHEET, document, keep=True)
    rows = rows_of(document)
    classroom = _classroom_page(document, rows)
    return [
        classroom,
        _process_page(document, rows),
        measures_page(document, rows, classroom),
        _texts_page(document),
        scales_page(document.scales),
        copy_page(document, known_language(get_language())),
    ]


def _row_cells(line: Line) -> dict[str, Cell]:
    """The typed cells that start on this line, by column."""
    row = line.row
    values: dict[str, dict[str, str | int | None]] = {
        "part": {"number": row.part_number, "part": row.part.text},
        "function": {"function": row.function.text},
        "mode": {"mode": row.mode.text},
        "effect": {"effect": row.effects_text, "severity": row.effect.severity},
        "cause": {
            "cause": row.cause.text,
            "occurrence": row.cause.occurrence,
            "detection": row.cause.detection,
        },
    }
    return {
        column: Cell(value, "text" if isinstance(value, str) else "number", rows=span)
        for level, span in line.spans.items()
        for column, value in values[level].items()
    }


def _put_lines(page: Page, lines: list[Line], columns: dict[str, int]) -> list[int]:
    """Fill in everything up to the first RPN. Returns each line's row on the page."""
    numbers = list(range(page.last_row + 1, page.last_row + 1 + len(lines)))
    latest: dict[str, str] = {}  # a merged severity has its value in its top cell
    for number, line in zip(numbers, lines, strict=True):
        page.ids[number] = line_key(line)
        for name, cell in _row_cells(line).items():
            if name in columns:
                page.put(number, columns[name], cell)
                latest[name] = address(number, columns[name])
        if span := line.spans.get("cause"):
            factors = (latest[rating] for rating in RATINGS)
            page.put(number, columns["rpn"], product(line.row.risk.rpn, factors, span))
    return numbers


def _classroom_page(document: Document, rows: list[Row]) -> Page:
    page = Page("FMEA", _CLASSROOM_WIDTHS)
    title_block(page, document)
    names = headings.classroom_headings()
    columns = {name: index for index, name in enumerate(names, start=1)}
    *improved, improved_rpn = range(len(names) + 1, len(names) + 5)
    top = page.append(
        *(Cell(heading, "header", rows=2) for heading in names.values()),
        Cell(headings.improved_heading(), "header", columns=4),
    )
    for column, symbol in enumerate([*(SYMBOLS[name] for name in RATINGS), "RPN"], improved[0]):
        page.put(top + 1, column, Cell(symbol, "header"))
    page.header, page.ids[top] = range(top, top + 2), ID_HEADING

    lines = lines_of(rows)
    for number, line in zip(_put_lines(page, lines, columns), lines, strict=True):
        round_ = line.round.round if line.round else Round()
        page.put(number, columns["measure"], Cell(headings.measures_text(round_)))
        for column, rating in zip(improved, RATINGS, strict=True):
            page.put(number, column, Cell(getattr(round_, rating), "number"))
        factors = (address(number, column) for column in improved)
        page.put(number, improved_rpn, product(line.round.rpn if line.round else None, factors))
    colour_bands(page, [columns["rpn"], improved_rpn], document.scales)
    limit_ratings(page, [*(columns[rating] for rating in RATINGS), *improved], document.scales)
    return page


def _process_page(document: Document, rows: list[Row]) -> Page:
    has_notes = any(row.cause.notes.strip() for row in rows)
    page = Page(_("Process sheet"), _PROCESS_WIDTHS_WITH_NOTES if has_notes else _PROCESS_WIDTHS)
    title_block(page, document)
    names = headings.process_headings() | ({"notes": headings.notes_heading()} if has_notes else {})
    columns = {name: index for index, name in enumerate(names, start=1)}
    top = page.append(*(Cell(heading, "header") for heading in (*names.values(), _("Row"))))
    page.header, page.ids[top] = range(top, top + 1), PROCESS_IDS
    numbers = _put_lines(page, lines_of(rows, with_rounds=False), columns)
    for number, row in zip(numbers, rows, strict=True):
        page.put(number, columns["controls"], Cell(headings.controls_text(row.cause.controls)))
        if has_notes:
            page.put(number, columns["notes"], Cell(row.cause.notes))
        page.put(number, len(names) + 1, Cell(row.number, "number"))
    colour_bands(page, [columns["rpn"]], document.scales)
    limit_ratings(page, [columns[rating] for rating in RATINGS], document.scales)
    return page


def paragraphs(text: str) -> Iterator[str]:
    """Excel stops a row at 409 points, so a long paragraph goes on in the next row."""
    for paragraph in text.split("\n"):
        yield from textwrap.wrap(paragraph, PIECE, expand_tabs=False) or [""]


def essay_rows(text: str) -> Iterator[str]:
    """Wide letters and long words can make even one of the `paragraphs` too tall for a row."""
    page = prose_page("")
    for paragraph in paragraphs(text):
        yield from prose_rows(paragraph, page)


def _texts_page(document: Document) -> Page:
    page = prose_page(_("Explanation"))
    title_block(page, document)
    texts = {_("Explanation"): document.explanation, _("Comment on the RPNs"): document.rpn_comment}
    for heading, text in texts.items():
        page.append(Cell(heading, "heading", columns=len(page.widths)), gap=1)
        for piece in essay_rows(text):
            page.append(Cell(piece, "prose", columns=len(page.widths)))
    return page


def scales_page(scales: ScaleSet) -> Page:
    page = Page(_("Scales"), [11, 26, 66], landscape=False)
    page.append(Cell(f"{_('Scales')}: {shown(scales.name)}", "title", columns=3))
    page.append(Cell(_("Risk bands"), "heading", columns=3), gap=1)
    page.append(Cell("RPN", "header"), Cell(_("Risk band"), "header"))
    for band, span in scales.band_spans():
        row = page.append(Cell(span, "number"), Cell(shown(band.name)))
        always = FormulaRule(formula=["TRUE"], fill=fill_of(band.color))
        page.rules.append((address(row, 1), always))
    threshold = _("A cause with an RPN of %(threshold)s or more needs measures.")
    page.append(Cell(threshold % {"threshold": scales.threshold}, "prose", columns=3))
    for scale in SCALES:
        page.append(Cell(f"{TITLES[scale]} {SYMBOLS[scale]}", "heading", columns=3), gap=1)
        levels = scales.levels(scale)
        used = 3 if any(level.description for level in levels) else 2
        page.append(
            *[Cell(word, "header") for word in (_("Rating"), _("Name"), _("Meaning"))][:used]
        )
        for level in levels:
            rating = Cell(level.first if level.first == level.to else level.span, "number")
            page.append(*[rating, Cell(shown(level.name)), Cell(shown(level.description))][:used])
    return page
