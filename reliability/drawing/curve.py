"""Plot R(t), with the mean time to failure marked."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from fmea_common import svg
from fmea_common.svg import INK, LINE, shape, text
from reliability.domain.values import shown
from reliability.drawing.captions import ACCENT

LEFT, RIGHT, TOP, FLOOR = 56, 680, 24, 260


def survival_curve(points: Sequence[tuple[float, float]], mttf: float | None) -> str:
    end = points[-1][0]
    root = svg.canvas(RIGHT + 40, FLOOR + 44, _("Reliability over time"))

    def x_of(time: float) -> float:
        return LEFT + (RIGHT - LEFT) * time / end

    def y_of(value: float) -> float:
        return FLOOR - (FLOOR - TOP) * value

    for quarter in range(5):
        y = y_of(quarter / 4)
        shape(root, "line", "grid", x1=LEFT, x2=RIGHT, y1=y, y2=y, stroke=LINE)
        text(root, LEFT - 8, y + 4, shown(quarter / 4), "end")
    unit = 10 ** math.floor(math.log10(end / 4))
    step = next(unit * factor for factor in (1, 2, 5, 10) if end / (unit * factor) <= 8)
    for tick in range(int(end / step) + 1):
        text(root, x_of(tick * step), FLOOR + 18, shown(tick * step))
    text(root, (LEFT + RIGHT) / 2, FLOOR + 38, _("Time, in hours"))
    svg.upright(text(root, 12, (TOP + FLOOR) / 2, "R(t)"))
    if mttf:
        x = x_of(mttf)
        shape(
            root,
            "line",
            "threshold",
            x1=x,
            x2=x,
            y1=TOP,
            y2=FLOOR,
            stroke=INK,
            stroke_dasharray="6 4",
        )
        text(root, x, TOP - 8, "MTTF", kind="ink")
    route = " ".join(f"{x_of(time):.1f},{y_of(value):.1f}" for time, value in points)
    shape(root, "polyline", "curve", points=route, fill="none", stroke=ACCENT, stroke_width=2)
    return svg.markup(root)
