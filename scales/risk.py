"""RPN, PPA and action priority. A missing rating gives no result, never 0."""

import re

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt

_WHOLE_NUMBER = re.compile(r"\s*([0-9]{1,9})(?:[.,]0{0,2})?\s*")
# A line for each range of severity, a group for occurrence, a letter for detection; worst first.
_PRIORITIES = (
    "HHHH HHHH HHHM HMLL LLLL",
    "HHHH HHHM HMMM MMLL LLLL",
    "HHMM MMML MLLL LLLL LLLL",
    "MMLL LLLL LLLL LLLL LLLL",
    "LLLL LLLL LLLL LLLL LLLL",
)


def rpn(occurrence: int | None, severity: int | None, detection: int | None) -> int | None:
    """The risk priority number."""
    if occurrence is None or severity is None or detection is None:
        return None
    return occurrence * severity * detection


def ppa(rpn: int | None, efficiency: int | None, cost: int | None) -> int | None:
    """The priority of a preventive action. `cost` is a rating, which rises as the price falls."""
    if rpn is None or efficiency is None or cost is None:
        return None
    return rpn * efficiency * cost


def rating_needed(rating: int, rpn: int, threshold: int) -> int | None:
    """The highest value of this one rating that brings the RPN under the threshold, if any does."""
    return (threshold - 1) // (rpn // rating) or None


def action_priority(occurrence: int, severity: int, detection: int) -> str:
    """H, M or L, for ratings from 1 to 10."""

    def step(rating: int, lowest: tuple[int, ...]) -> int:
        return sum(rating < bound for bound in lowest)

    cells = _PRIORITIES[step(severity, (9, 7, 4, 2))].split()
    return cells[step(occurrence, (8, 6, 4, 2))][step(detection, (7, 5, 2))]


def whole_number(value: object) -> int | None:
    """7 for `7`, `7.0`, ` 7 ` and `7,0`. Not for `7.000`, which is seven thousand in Serbian."""
    if type(value) is int:
        return value
    match = _WHOLE_NUMBER.fullmatch(str(value)) if isinstance(value, str | float) else None
    return int(match[1]) if match else None


def parse_rating(value: object, top: int) -> int | None:
    """A rating as people write it, or None for an empty cell. Raises ValueError."""
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    rating = whole_number(value)
    if rating is None or not 1 <= rating <= top:
        raise ValueError(
            _("“%(value)s” is not a rating. Enter a whole number from 1 to %(top)s.")
            % {"value": excerpt(value), "top": top}
        )
    return rating
