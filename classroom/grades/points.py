"""Parse and format points, with a decimal point or comma."""

import re
from decimal import Decimal

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from fmea_common.validation import excerpt

ZERO = Decimal(0)
MOST_POINTS = Decimal(1000)


def plain(points: Decimal | None) -> str:
    """With a decimal point and no needless zeros, for files and scripts."""
    return "" if points is None else f"{points.normalize() + 0:f}"


def written(points: Decimal | None) -> str:
    """With the decimal sign of the user's language."""
    return "" if points is None else number_format(plain(points))


def parse_points(value: object, highest: Decimal, lowest: Decimal = ZERO) -> Decimal:
    """`4,5` and `4.5` alike. Raises ValueError."""
    text = str(value).strip().replace(",", ".").replace("−", "-")
    if (
        re.fullmatch(r"[+-]?([0-9]{1,6}|[0-9]{0,6}\.[0-9]{1,2})", text)
        and lowest <= Decimal(text) <= highest
    ):
        return Decimal(text)
    message = _(
        "“%(value)s” is not valid. Enter a number from %(lowest)s to %(highest)s, "
        "with at most two decimals."
    )
    raise ValueError(
        message % {"value": excerpt(value), "lowest": written(lowest), "highest": written(highest)}
    )
