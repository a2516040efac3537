"""Read a measure's due date and status as people write them."""

import re
from contextlib import suppress
from datetime import date

from fmea_common.language import folded
from worksheets.imports.tables.vocabulary import listed

_YEAR_FIRST = re.compile(r"(?<!\d)(\d{4})\s*[-./年]\s*(\d\d?)\s*[-./月]\s*(\d\d?)(?!\d)")
_YEAR_LAST = re.compile(r"(?<![\d./])(\d\d?)\s*([./])\s*(\d\d?)\s*\2\s*(\d{4})(?!\d)")


def date_in(text: str) -> date | None:
    """None for 3/4/2027, which is another day in America."""
    with suppress(ValueError):
        if found := _YEAR_FIRST.search(text):
            return date(*map(int, found.groups()))
        if found := _YEAR_LAST.search(text):
            day, month, year = int(found[1]), int(found[3]), int(found[4])
            if found[2] == "/" and month > 12:
                return date(year, day, month)
            if found[2] == "." or day > 12 or day == month:
                return date(year, month, day)
    return None


def is_only_a_date(text: str) -> bool:
    rest = _YEAR_LAST.sub("", _YEAR_FIRST.sub("", text))
    return not rest.strip(" .0:日")


def status_in(text: str) -> str | None:
    return next((one for one in ("open", "done", "dropped") if folded(text) in listed(one)), None)
