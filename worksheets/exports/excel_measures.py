"""The worksheet that ranks the measures. Its RPNs follow those of the classroom sheet."""

from django.utils.translation import gettext as _

from worksheets.analysis.overview import ranked_measures
from worksheets.domain.document import Document
from worksheets.domain.headings import measure_headings
from worksheets.domain.rows import Row, lines_of
from worksheets.exports.excel_common import limit_ratings, product, title_block
from worksheets.exports.excel_page import Cell, Page, address
from worksheets.exports.hidden_copy import MEASURE_IDS

_WIDTHS = (7, 34, 30, 7, 7, 14, 13, 9, 11, 44, 6.5)


def measures_page(document: Document, rows: list[Row], classroom: Page) -> Page:
    page = Page(_("Measures"), _WIDTHS)
    title_block(page, document)
    names = measure_headings()
    columns = {name: index for index, name in enumerate(names, start=1)}
    top = page.append(*(Cell(heading, "header") for heading in (*names.values(), _("Row"))))
    page.header, page.ids[top] = range(top, top + 1), MEASURE_IDS
    lines = lines_of(rows)
    first_lines = {
        line.row.number: number
        for number, line in enumerate(lines, start=classroom.last_row - len(lines) + 1)
        if "cause" in line.spans
    }
    ranked = ranked_measures(rows)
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
            Cell(one.row.number, "number"),
        )
    limit_ratings(page, [columns["efficiency"], columns["cost"]], document.scales)
    return page


def _rpn_before(sheet: str, first_line: int, round_number: int) -> str:
    first = f"{sheet}!J{first_line}"
    if round_number == 1:
        return f"={first}"
    earlier = f"{sheet}!O{first_line}:O{first_line + round_number - 2}"
    # Looking up a number above them all finds the last one, passing over half-rated rounds.
    return f"=IF(COUNT({earlier})=0,{first},LOOKUP(1000000,{earlier}))"
