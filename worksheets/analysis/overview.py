"""A sheet's summary: the count in each risk band, the highest risks and the best measures."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from scales.scale_set import Band, ScaleSet
from worksheets.analysis.checklist import is_blank
from worksheets.domain.assessment import RoundRisk
from worksheets.domain.document import Measure
from worksheets.domain.hierarchy import MEASURE
from worksheets.domain.rows import Row


@dataclass(frozen=True)
class BandCount:
    band: Band
    span: str
    before: int
    after: int


@dataclass(frozen=True)
class RankedMeasure:
    rank: int | None
    ppa: int | None
    measure: Measure
    round: RoundRisk
    row: Row


def band_counts(rows: Sequence[Row], scales: ScaleSet) -> list[BandCount]:
    """The worst band first."""
    before = Counter(row.risk.band.key for row in rows if row.risk.band)
    after = Counter(row.risk.final_band.key for row in rows if row.risk.final_band)
    spans = reversed(scales.band_spans())
    return [BandCount(band, span, before[band.key], after[band.key]) for band, span in spans]


def by_rpn(rows: Sequence[Row]) -> list[Row]:
    """The rated rows, worst first."""
    return sorted((row for row in rows if row.risk.rpn), key=lambda row: -(row.risk.rpn or 0))


def uses_follow_up(ranked: Iterable[RankedMeasure]) -> bool:
    return any(one.measure.has_follow_up for one in ranked)


def ranked_measures(rows: Sequence[Row]) -> list[RankedMeasure]:
    """Best first. Equal PPAs share a rank (1, 2, 2, 4), and those with none come last."""
    found = [
        (after.ppa_of(measure), measure, after, row)
        for row in rows
        for after in row.risk.rounds
        for measure in after.round.measures
        if not is_blank(MEASURE, measure)
    ]
    found.sort(key=lambda one: -(one[0] or 0))
    ranks: dict[int, int] = {}
    return [
        RankedMeasure(ppa and ranks.setdefault(ppa, place), ppa, measure, after, row)
        for place, (ppa, measure, after, row) in enumerate(found, start=1)
    ]
