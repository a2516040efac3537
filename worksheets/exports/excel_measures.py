"""The worksheet that ranks the measures. Its RPNs follow those of the classroom sheet."""

from datetime import datetime, time

from django.utils.translation import gettext as _
from openpyxl.worksheet.datavalidation import DataValidation

from worksheets.analysis.overview import ranked_measures, uses_follow_up
from worksheets.domain.document import Document, Measure
from worksheets.domain.headings import follow_up_headings, measure_headings, status_names
from worksheets.domain.rows import Row, lines_of
from worksheets.exports.excel_common import column_range, limit_ratings, product, title_block
from worksheets.exports.excel_page import Cell, Page, address
from worksheets.exports.hidden_copy import MEASURE_IDS

_WIDTHS = (7, 34, 30, 7, 7, 14, 13, 9, 11, 44, 6.5)
_WIDTHS_WITH_FOLLOW_UP = (7, 30, 26, 7, 7, 14, 13, 9, 11, 32, 18, 12, 12, 6.5)


def measures_page(document: Document, rows: list[Row], classroom: Page) -> Page:
    ranked = ranked_measures(rows)
    has_follow_up = uses_follow_up(ranked)
    page = Page(_("Measures"), _WIDTHS_WITH_FOLLOW_UP if has_follow_up else _WIDTHS)
    title_block(page, document)
    names = measure_headings() | (follow_up_headings() if has_follow_up else {})
    columns = {name: index for index, name in enumerate(names, start=1)}
    top = page.append(*(Cell(heading, "header") for heading in (*names.values(), _("Row"))))
    page.header, page.ids[top] = range(top, top + 1), MEASURE_IDS
    lines = lines_of(rows)
    first_lines = {
        line.row.number: number
        for number, line in enumerate(lines, start=classroom.last_row - len(lines) + 1)
        if "cause" in line.spans
    }
    all_ppas = f"{address(top + 1, columns['ppa'])}:{address(top + len(ranked), columns['ppa'])}"
    for number, one in enumerate(ranked, start=top + 1):
        page.ids[number] = str(one.measure.id)
        ppa = address(number, columns["ppa"])
        rpn = _rpn_before(classroom.name, first_lines[one.row.number], one.round.number)
        page.append(
            Cell(one.rank, "number", f'=IF(ISNUMBER({ppa}),RANK({ppa},{all_ppas}),"")'),
            Cell(one.measure.text),
            Cell(one.row.cause.text),
            Cell(one.round.number, "number"),
            Cell(one.round.rpn_before, "number", rpn),
            Cell(one.measure.efficiency, "number"),
            Cell(one.measure.cost, "number"),
            product(one.ppa, (address(number, columns[n]) for n in ("rpn", "efficiency", "cost"))),
            Cell(_("Yes") if one.measure.chosen else _("No"), "number"),
            Cell(one.measure.rationale),
            *(_follow_up_cells(one.measure) if has_follow_up else ()),
            Cell(one.row.number, "number"),
        )
    limit_ratings(page, [columns["efficiency"], columns["cost"]], document.scales)
    if has_follow_up:
        _offer_statuses(page, columns["status"])
    return page


def _follow_up_cells(measure: Measure) -> list[Cell]:
    due = datetime.combine(measure.due, time()) if measure.due else None
    status = status_names()[measure.status]
    return [Cell(measure.owner), Cell(due, "date"), Cell(status, "number")]


def _offer_statuses(page: Page, column: int) -> None:
    validation = DataValidation(
        type="list",
        formula1='"{}"'.format(",".join(status_names().values())),
        allow_blank=True,
        showErrorMessage=True,
        sqref=column_range(page, column),
    )
    page.validations.append(validation)


def _rpn_before(sheet: str, first_line: int, round_number: int) -> str:
    first = f"{sheet}!J{first_line}"
    if round_number == 1:
        return f"={first}"
    earlier = f"{sheet}!O{first_line}:O{first_line + round_number - 2}"
    # Looking up a number above them all finds the last one, passing over half-rated rounds.
    return f"=IF(COUNT({earlier})=0,{first},LOOKUP(1000000,{earlier}))"
