"""When each student or group handed in, from Moodle's grading worksheet."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import TypedDict

from django.utils.translation import gettext as _

from classroom.moodle.csv_table import Table
from classroom.moodle.worksheet import guess_columns, is_blind
from fmea_common.errors import Refusal
from fmea_common.language import folded
from fmea_common.validation import excerpt

# The first letters of each month, in English and Serbian.
_MONTHS = [
    "jan",
    "feb",
    "mar",
    "apr",
    "may|maj",
    "jun",
    "jul",
    "aug|avg",
    "sep",
    "oct|okt",
    "nov",
    "dec",
]
_MOMENT = re.compile(r"(\d{1,2}) ([a-z]{3})[a-z]* (\d{4}) (?:[a-z]+ )*(\d{1,2}) (\d\d)\b ?(.*)")
_IDENTIFIER = re.compile(r"\D+ (\d{1,20})")
_SUBMITTED = "last modified (submission)"


class Participant(TypedDict):
    id: str  # the number in their folder's name
    name: str  # empty under blind marking
    group: str
    at: str  # by the clock of whoever downloaded the worksheet; empty if there is none


def moment_in(text: str) -> datetime | None:
    """Such as “Thursday, 24 December 2026, 3:10 PM” or “четвртак, 24. децембар 2026, 15:10”."""
    found = _MOMENT.search(folded(text[:200]))
    month = next((n for n, names in enumerate(_MONTHS, 1) if found and found[2] in names), None)
    if found and month:
        hour, half = int(found[4]), found[6].replace(" ", "")
        if half in ("am", "prepodne", "pm", "popodne"):
            hour = hour % 12 + 12 * (half in ("pm", "popodne"))
        with suppress(ValueError):
            return datetime(int(found[3]), month, int(found[1]), hour, int(found[5]))
    return None


def is_worksheet(table: Table) -> bool:
    ids = (_IDENTIFIER.fullmatch(line[0].value) for line in table.lines)
    return bool(table.lines) and all(ids) and _time_column(table) is not None


def _time_column(table: Table) -> int | None:
    """In another language: the first of the two columns of dates, as the second is the grade's."""
    headings = [heading.casefold() for heading in table.header]
    if _SUBMITTED in headings:
        return headings.index(_SUBMITTED)
    dated = [
        index
        for index in range(len(headings))
        if all(line[index].value == "-" or moment_in(line[index].value) for line in table.lines)
    ]
    return dated[0] if len(dated) > 1 else None


def read_participants(table: Table) -> list[Participant]:
    column = _time_column(table)
    if column is None or not is_worksheet(table):
        raise Refusal(_("This is not a grading worksheet from Moodle with times of submission."))
    name = None if is_blind(table) else guess_columns(table)["name"]
    headings = [folded(heading) for heading in table.header]
    group = next((at for at, one in enumerate(headings) if one in ("group", "grupa")), None)
    found: list[Participant] = []
    for line in table.lines:
        moment = moment_in(line[column].value)
        found.append(
            {
                "id": line[0].value.rpartition(" ")[2],
                "name": "" if name is None else excerpt(line[name].value, 150),
                "group": "" if group is None else excerpt(line[group].value, 150),
                "at": moment.isoformat(timespec="minutes") if moment else "",
            }
        )
    return found


def senders_of(sender: str, sender_id: str, listed: Sequence[Participant]) -> list[Participant]:
    """A group's folder has the group's number, which may also be some participant's."""
    if not sender:
        return []
    group = [one for one in listed if one["group"] and folded(one["group"]) == folded(sender)]
    return group or [
        one
        for one in listed
        if one["id"] == sender_id and folded(one["name"]) in ("", folded(sender))
    ]
