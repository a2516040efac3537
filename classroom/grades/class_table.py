"""Search, filter and sort the class table."""

from collections.abc import Callable, Sequence
from typing import Any

from classroom.grades.student_status import STATES, Standing
from fmea_common.language import folded

_ORDERS: dict[str, Callable[[Standing], Any]] = {
    "state": lambda one: list(STATES).index(one.state),
    "checklist": lambda one: len(one.counting.submission.passed) if one.counting else -1,
    "risk": lambda one: (one.counting and one.counting.submission.highest_rpn) or 0,
    "late": lambda one: one.counting.weeks_late if one.counting else -1,
    "grade": lambda one: one.graded.final_points if one.graded else -1,
}


def _is_found(standing: Standing, words: Sequence[str]) -> bool:
    entry = standing.entry
    text = folded(f"{entry} {entry.student_number} {entry.email} {entry.group}")
    return all(word in text for word in words)


def arranged(
    everyone: Sequence[Standing], search: str, state: str | None, order: str
) -> list[Standing]:
    """They come sorted by name. A minus before the order reverses it."""
    words = folded(search).split()
    found = [
        one
        for one in everyone
        if (state not in STATES or one.state == state) and _is_found(one, words)
    ]
    if key := _ORDERS.get(order.removeprefix("-")):
        return sorted(found, key=key, reverse=order.startswith("-"))
    return found[::-1] if order == "-name" else found
