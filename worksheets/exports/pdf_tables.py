"""The report's landscape pages: the title, the sheet, its controls and its measures."""

from collections.abc import Iterator

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from scales.scale_set import SYMBOLS, Band, shown, tint
from worksheets.analysis.overview import RankedMeasure, ranked_measures
from worksheets.domain import headings
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Document, Round
from worksheets.domain.rows import Line, Row, lines_of
from worksheets.exports.byline import byline, full_title
from worksheets.exports.typesetting.fonts import Fonts
from worksheets.exports.typesetting.pages import MM, WIDTH, Block, Cell, Heading, Pages


def table_pages(document: Document, rows: list[Row], fonts: Fonts) -> list[list[Block]]:
    pages = Pages(fonts)
    pages.text(full_title(document), 18, bold=True)
    pages.text("\n".join(byline(document)), gap=6)
    if rows:
        _sheet(pages, rows)
    else:
        pages.text(_("This sheet is empty."))
    if controls := list(_controls(rows)):
        pages.heading(_("Current process control"))
        pages.table(_widths("1", "2"), controls)
    if noted := [row for row in rows if row.cause.notes.strip()]:
        pages.heading(headings.notes_heading())
        pages.table(_widths("1", "2"), ([Cell(row.place), Cell(row.cause.notes)] for row in noted))
    if measures := ranked_measures(rows):
        pages.heading(_("Measures by PPA"))
        pages.text(_("PPA = RPN · E · C. Higher is better; C rises as the cost falls."), gap=3)
        rank, measure, *others = map(Heading, headings.measure_headings().values())
        widths = _widths(11, "1.2", 10, "1", 12, 12, 24, 22, 15, 17, "1.8")
        pages.table(widths, map(_measure, measures), [rank, measure, Heading(_("Row")), *others])
    if followed := [one for one in measures if one.measure.has_follow_up]:
        pages.heading(_("Who does what, and by when"))
        names = _("Measure"), _("Row"), _("Failure cause"), *headings.follow_up_headings().values()
        widths = _widths("1.5", 10, "1.2", "1", 36, 24)
        pages.table(widths, map(_follow_up, followed), [Heading(name) for name in names])
    return pages.pages


def _widths(*columns: float | str) -> list[float]:
    """A number is millimetres, and a string is a share of what those leave."""
    left = WIDTH - MM * sum(one for one in columns if not isinstance(one, str))
    share = left / sum(float(one) for one in columns if isinstance(one, str))
    return [float(one) * share if isinstance(one, str) else one * MM for one in columns]


def _sheet(pages: Pages, rows: list[Row]) -> None:
    numbers = (max(5.5, 1.5 + 1.5 * len(str(n))) for n in (len(rows), rows[-1].part_number))
    texts = "0.9", "1", "1", "1.1", "1.1"
    widths = _widths(*numbers, *texts, 17, 17, 17, 13, "1.25", 6.5, 6.5, 6.5, 13)
    header = [
        Heading(text, 7.5 if name in ("number", *RATINGS) else 8.5)
        for name, text in headings.classroom_headings().items()
    ]
    pages.table(
        widths,
        map(_cells, lines_of(rows)),
        [Heading("#", 7.5), *header, Heading(headings.improved_heading(), 7.5, columns=4)],
        [*(SYMBOLS[name] for name in RATINGS), "RPN"],
    )


def _cell(value: str | int | None, rows: int = 1) -> Cell:
    return Cell(value, rows) if isinstance(value, str) else Cell(str(value or ""), rows, "number")


def _risk(rpn: int | None, band: Band | None, rows: int = 1) -> Cell:
    if band is None:
        return Cell(rows=rows)
    return Cell(f"{rpn}\n{shown(band.name)}", rows, "risk", tint(band.color))


def _cells(line: Line) -> list[Cell]:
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
    if span := line.spans.get("cause"):
        number = Cell(str(row.number), span, "muted")
        cells = [number, *cells, _risk(row.risk.rpn, row.risk.band, span)]
    cells += [_cell(headings.measures_text(round_)), *(_cell(getattr(round_, n)) for n in RATINGS)]
    return [*cells, _risk(after.rpn, after.band) if after else Cell()]


def _controls(rows: list[Row]) -> Iterator[list[Cell]]:
    for row in rows:
        if row.cause.controls and (text := headings.controls_text(row.cause.controls)):
            yield [Cell(row.place), Cell(text)]


def _follow_up(one: RankedMeasure) -> list[Cell]:
    measure = one.measure
    due = date_format(measure.due) if measure.due else ""
    texts = one.row.cause.text, measure.owner, due, headings.status_names()[measure.status]
    return [Cell(measure.text), _cell(one.row.number), *map(Cell, texts)]


def _measure(one: RankedMeasure) -> list[Cell]:
    measure = one.measure
    return [
        *map(_cell, (one.rank, measure.text, one.row.number, one.row.cause.text, one.round.number)),
        *map(_cell, (one.round.rpn_before, measure.efficiency, measure.cost, one.ppa)),
        Cell(_("Yes") if measure.chosen else _("No"), style="number"),
        Cell(measure.rationale),
    ]
