"""Charts of how a class's ratings are spread, with a second vote beside the first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from statistics import median

from django.utils.translation import gettext as _

from classroom.stories.story import RATINGS, Ratings
from fmea_common import svg
from scales.scale_set import ScaleSet, rating_name, shown, span

_WIDTH, _HEIGHT, _TOP, _BASE = 400, 150, 16, 112


@dataclass(frozen=True)
class Spread:
    title: str
    counts: list[list[int]]  # for each round, by rating or band
    summaries: list[tuple[str, float] | None]  # for each round: its range and its median
    picture: str


@dataclass(frozen=True)
class _Bin:
    label: str
    name: str = ""
    color: str = ""


def spreads(rounds: Sequence[Sequence[Ratings]], scales: ScaleSet) -> list[Spread]:
    """Of each rating, and then of the RPN by band."""
    found, ratings = [], range(1, scales.top + 1)
    for at, name in enumerate(RATINGS):
        values = [[ballot[at] for ballot in ballots] for ballots in rounds]
        counts = [[Counter(one)[rating] for rating in ratings] for one in values]
        found.append(_spread(rating_name(name), [_Bin(str(n)) for n in ratings], counts, values))
    values = [[prod(ballot) for ballot in ballots] for ballots in rounds]
    counts = [
        [sum(scales.band_of(rpn) == band for rpn in one) for band in scales.bands] for one in values
    ]
    bins = [_Bin(rpns, shown(band.name), band.color) for band, rpns in scales.band_spans()]
    return [*found, _spread("RPN", bins, counts, values)]


def _spread(
    title: str, bins: Sequence[_Bin], counts: list[list[int]], values: list[list[int]]
) -> Spread:
    summaries = [(span(min(one), max(one)), median(one)) if one else None for one in values]
    return Spread(title, counts, summaries, _picture(title, bins, counts))


def _picture(title: str, bins: Sequence[_Bin], counts: list[list[int]]) -> str:
    root = svg.canvas(_WIDTH, _HEIGHT if bins[0].name else _HEIGHT - 18, title)
    step, highest = _WIDTH / len(bins), max([1, *(count for one in counts for count in one)])
    width = min(step * 0.8 / len(counts), 36)
    svg.shape(root, "line", "grid", x1=0, x2=_WIDTH, y1=_BASE, y2=_BASE, stroke=svg.LINE)
    for at, one in enumerate(bins):
        middle = step * (at + 0.5)
        svg.text(root, middle, _BASE + 17, one.label)
        if one.name:
            svg.shape(root, "rect", x=step * at, y=_BASE, width=step, height=4, fill=one.color)
            svg.text(root, middle, _BASE + 33, one.name[: int(step / 7)], kind="ink")
        for number, in_round in enumerate(counts):
            if not (count := in_round[at]):
                continue
            x, height = (
                middle + width * (number - len(counts) / 2),
                (_BASE - _TOP) * count / highest,
            )
            kind = "latest" if number == len(counts) - 1 else "earlier"
            bar = svg.shape(
                root, "rect", kind, x=x, y=_BASE - height, width=width - 1, height=height
            )
            words = {"value": one.label, "number": number + 1, "count": count}
            svg.shape(bar, "title").text = _("%(value)s in vote %(number)s: %(count)s") % words
            svg.text(root, x + width / 2, _BASE - height - 4, count, kind="ink")
    return svg.markup(root)
