"""Check the arguments of a life or a distribution, each named by its symbol in the format."""

from fmea_common.translation import gettext as _


class BadArgument(Exception):
    """The caller adds the place."""


def _bad(message: str, symbol: str, value: float) -> BadArgument:
    return BadArgument(message % {"symbol": symbol, "value": f"{value:.15g}"})


def positive(**values: float) -> None:
    for symbol, value in values.items():
        if value <= 0:
            raise _bad(_("%(symbol)s must be above 0, but is %(value)s."), symbol, value)


def not_negative(**values: float) -> None:
    for symbol, value in values.items():
        if value < 0:
            raise _bad(_("%(symbol)s must not be negative, but is %(value)s."), symbol, value)


def probabilities(**values: float) -> None:
    for symbol, value in values.items():
        if not 0 <= value <= 1:
            raise _bad(_("%(symbol)s must be from 0 to 1, but is %(value)s."), symbol, value)


def in_order(**values: float) -> None:
    (first, low), (second, high) = values.items()
    if low > high:
        message = _("%(first)s must not exceed %(second)s.")
        raise BadArgument(message % {"first": first, "second": second})


def shape_and_scale(shape: float, scale: float) -> None:
    if shape <= 0:
        raise _bad(_("The shape must be above 0, but is %(value)s."), "", shape)
    if scale <= 0:
        raise _bad(_("The scale must be above 0, but is %(value)s."), "", scale)
