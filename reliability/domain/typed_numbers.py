"""Parse numbers as people type them."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from fmea_common.excerpts import excerpt
from reliability.solver.fault_tree import Chance

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
SMALLEST, LARGEST = Decimal("1e-100"), Decimal("1e100")


class Lacking(ValueError):
    """Nothing is wrong, but something is not filled in yet."""


def number(text: str) -> Decimal:
    """With a decimal point or a decimal comma. Raises ValueError."""
    compact = text.replace(" ", "").replace("\u00a0", "").replace("−", "-")
    if not compact:
        raise Lacking(_("The value is missing."))
    if not _NUMBER.fullmatch(compact):
        raise ValueError(_("“%(value)s” is not a number.") % {"value": excerpt(text)})
    return Decimal(compact.replace(",", "."))


def probability(text: str) -> Chance:
    """`0.95`, `0,95` or `95%`. Its complement is taken in decimal, so it keeps all its digits."""
    percent = text.endswith("%") and len(text) > 1
    value = number(text[:-1]) / 100 if percent else number(text)
    if not 0 <= value <= 1:
        message = _("%(value)s is not between 0 and 1.") % {"value": excerpt(text)}
        if not percent and 1 < value <= 100:
            message += " " + _("Did you mean %(value)s?") % {"value": f"{excerpt(text)}%"}
        raise ValueError(message)
    return Chance(float(1 - value), float(value))


def amount(text: str, *, positive: bool = False) -> Decimal:
    if _THOUSANDS.fullmatch(text):
        message = _(
            "%(value)s is ambiguous: it could mean thousands or a decimal. Write "
            "%(whole)s or %(fraction)s."
        )
        raise ValueError(
            message % {"value": text, "whole": re.sub("[.,]", "", text), "fraction": f"{text}0"}
        )
    value = number(text)
    if not (SMALLEST <= value <= LARGEST or (value == 0 and not positive)):
        raise ValueError(
            _("%(value)s is out of range. It must be above 0, and not extremely small or large.")
            % {"value": excerpt(text)}
        )
    return value
