"""Advice about likely mistakes in a sheet: those of the coach's rules that came before it."""

from collections.abc import Sequence

from scales.scale_set import ScaleSet
from worksheets.analysis.checklist import Todo, at
from worksheets.coach.comparisons import EarlierRows
from worksheets.coach.ratings import on_ratings
from worksheets.domain.rows import Row

# Advice links to where the mistake is mended, which is not always the cell that the coach marks.
_COLUMNS = {
    "severe_ignored": "measure",
    "no_control": "controls",
    "risk_rises": "new-occurrence",
    "severity_falls": "new-severity",
    "duplicate": "cause",
}


def advice_on(rows: Sequence[Row], scales: ScaleSet) -> list[Todo]:
    earlier = EarlierRows()
    return [
        at(row, one.sentence, _COLUMNS[one.rule], row.cause if one.node is row.effect else one.node)
        for row in rows
        for one in (*on_ratings(row, scales), *earlier.duplicate(row, "cause"))
    ]
