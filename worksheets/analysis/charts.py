"""The Pareto chart and the risk matrix. Given the editor's `url`, they link to rows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from fmea_common import svg
from fmea_common.svg import INK, LINE, MUTED, shape, text
from fmea_common.validation import excerpt
from scales.scale_set import ScaleSet, rating_name, shown, tint
from worksheets.analysis.overview import by_rpn
from worksheets.domain.rows import Row

MOST_BARS = 200
_WIDE, _NARROW, _LEFT, _MARGIN, _TOP, _FLOOR = 920, 380, 56, 64, 44, 290
_NUMBERED, _NAMED = 26, 100  # the width that a bar needs for its numbers, and for its name


def pareto(
    rows: Sequence[Row], scales: ScaleSet, url: str | None = None, *, narrow: bool = False
) -> str:
    """RPNs from the highest down, before and after their measures. Empty if nothing is rated."""
    ranked = by_rpn(rows)
    if not ranked:
        return ""
    drawn = ranked[:MOST_BARS]
    highest = max(scales.threshold, *(n for row in drawn for n in row.risk.way_down))
    step = _round_step(highest / 4.6)
    right = _NARROW - 44 if narrow else _WIDE - _MARGIN
    slot = (right - _LEFT) / len(drawn)
    height = _FLOOR + (140 if narrow else 48)
    root = svg.canvas(_NARROW if narrow else _WIDE, height, _("Pareto chart of the RPNs"))

    def y_of(rpn: float) -> float:
        return _FLOOR - (_FLOOR - _TOP) * rpn / (5 * step)

    for tick in range(6):
        y = y_of(tick * step)
        shape(root, "line", "grid", x1=_LEFT, x2=right, y1=y, y2=y, stroke=LINE)
        text(root, _LEFT - 8, y + 4, tick * step, "end")
        text(root, right + 8, y + 4, f"{tick * 20}%", "start")
    svg.upright(text(root, 14, (_TOP + _FLOOR) / 2, "RPN"))

    middles = [_LEFT + slot * (index + 0.5) for index in range(len(drawn))]
    for x, row in zip(middles, drawn, strict=True):
        way = " → ".join(map(str, row.risk.way_down))
        bar = svg.link(root, url and f"{url}#cause.{row.cause.id}", f"{row.place}: {way}")
        first, final, width = row.risk.rpn or 0, row.risk.final_rpn or 0, min(slot * 0.8, 72)
        color = row.risk.band.color if row.risk.band else MUTED
        _bar(bar, x, y_of(first), width, "", tint(color, 0.65))
        if len(row.risk.way_down) > 1:
            _bar(bar, x, y_of(final), max(width * 0.3, 1.5), "after", INK)
    if slot < _NAMED:
        caption = _("Row") if slot >= _NUMBERED else _("Causes shown: %(shown)d of %(all)d")
        text(
            root,
            (_LEFT + right) / 2,
            _FLOOR + 37,
            caption % {"shown": len(drawn), "all": len(ranked)},
        )

    totals = list(accumulate(row.risk.rpn or 0 for row in ranked))
    shares = [y_of(5 * step * total / totals[-1]) for total in totals]
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(middles, shares, strict=False))
    shape(root, "polyline", "share", points=points, fill="none", stroke=MUTED, stroke_width=1.5)
    _dashes(root, _LEFT, right, y_of(scales.threshold))
    for x, row in zip(middles, drawn, strict=True):  # last, so that no line runs over them
        _label_bar(root, row, x, y_of(max(row.risk.rpn or 0, row.risk.final_rpn or 0)), slot)
    beside = [(_LEFT + x, 6) for x in (0, 170, 340, 590)]
    under = [(_LEFT, _FLOOR + 52 + 22 * line) for line in range(4)]
    _legend(root, scales, under if narrow else beside)
    return svg.markup(root)


def _label_bar(root: Element, row: Row, x: float, top: float, slot: float) -> None:
    way = " → ".join(map(str, row.risk.way_down))
    if slot >= _NUMBERED:
        text(root, x, top - 5, way if len(way) < slot / 7 else row.risk.rpn, kind="ink")
        text(root, x, _FLOOR + 17, row.number, kind="ink")
    if slot >= _NAMED:
        text(root, x, _FLOOR + 35, excerpt(row.name, int(slot / 8.8)))


def _round_step(least: float) -> int:
    magnitude: int = 10 ** max(0, math.floor(math.log10(least)))
    steps = (math.ceil(magnitude * factor) for factor in (1, 1.5, 2, 3, 4, 5, 6, 8, 10))
    return next(step for step in steps if step >= least)


def _bar(parent: Element, x: float, top: float, width: float, kind: str, fill: str) -> None:
    shape(parent, "rect", kind, x=x - width / 2, y=top, width=width, height=_FLOOR - top, fill=fill)


def _dashes(root: Element, left: float, right: float, y: float) -> None:
    line = {"stroke": INK, "stroke_dasharray": "6 4"}
    shape(root, "line", "threshold", x1=left, x2=right, y1=y, y2=y, **line)


def _legend(root: Element, scales: ScaleSet, corners: list[tuple[int, int]]) -> None:
    before, after, threshold, share = corners
    for index, band in enumerate(scales.bands):
        width = 24 / len(scales.bands)
        x, fill = before[0] + index * width, tint(band.color, 0.65)
        shape(root, "rect", x=x, y=before[1], width=width, height=14, fill=fill)
    shape(root, "rect", "after", x=after[0] + 16, y=after[1], width=8, height=14, fill=INK)
    _dashes(root, threshold[0], threshold[0] + 24, threshold[1] + 7)
    left, y = share[0], share[1] + 7
    shape(root, "line", "share", x1=left, x2=left + 24, y1=y, y2=y, stroke=MUTED)
    words = {
        before: _("Before measures"),
        after: _("After measures"),
        threshold: f"{_('Action threshold')}: {scales.threshold}",
        share: _("Running share of all RPNs"),
    }
    for (left, top), label in words.items():
        text(root, left + 30, top + 12, label, "start")


def matrix(rows: Sequence[Row], scales: ScaleSet, url: str | None = None, *, after: bool) -> str:
    """How many causes have each severity and occurrence, coloured by the worst RPN among them."""
    rpns: dict[tuple[int, int], list[int]] = defaultdict(list)
    for row in rows:
        occurrence, severity, _detection = row.risk.final_ratings if after else row.ratings.values()
        if occurrence and severity:
            rpns[occurrence, severity].append((row.risk.final_rpn if after else row.risk.rpn) or 0)
    left, side = 48, 340
    size, ratings = side / scales.top, range(1, scales.top + 1)
    root = svg.canvas(
        left + side + 2, side + 46, _("After measures") if after else _("Before measures")
    )
    for rating in ratings:
        text(root, left + size * (rating - 0.5), side + 19, rating)
        text(root, left - 8, side - size * (rating - 0.5) + 6, rating, "end")
    for edge in (size * index for index in range(scales.top + 1)):
        shape(root, "line", "grid", x1=left, x2=left + side, y1=edge + 1, y2=edge + 1, stroke=LINE)
        shape(root, "line", "grid", x1=left + edge, x2=left + edge, y1=1, y2=side + 1, stroke=LINE)
    text(root, left + side / 2, side + 39, rating_name("occurrence"))
    svg.upright(text(root, 14, side / 2, rating_name("severity")))
    for (occurrence, severity), found in sorted(rpns.items()):
        query = f"?occurrence={occurrence}&severity={severity}{'&state=after' if after else ''}"
        band = scales.band_of(max(found) or None)
        label = f"{rating_name('occurrence')} {occurrence}, {rating_name('severity')} {severity}"
        label += f": {len(found)}" + (f" ({shown(band.name)})" if band else "")
        cell = svg.link(root, url and url + query, label)
        x, y = left + size * (occurrence - 1), side - size * severity + 1
        fill = tint(band.color, 0.55) if band else LINE
        shape(cell, "rect", x=x + 1, y=y + 1, width=size - 2, height=size - 2, fill=fill)
        text(cell, x + size / 2, y + size / 2 + 4.5, len(found), kind="count")
    return svg.markup(root)
