"""Weeks of lateness, counted on the local calendar so that a clock change does not move them."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

WEEK = timedelta(weeks=1)


def weeks_late(handed_in: datetime, due: datetime, zone: str, *, whole_only: bool = False) -> int:
    """The due minute is on time to its last second, and the next second starts the first week."""
    local = due.astimezone(ZoneInfo(zone)).replace(second=0, microsecond=0)

    def end_of(weeks: int) -> datetime:
        # Adding weeks moves the wall clock; the minute is then added in real time.
        return (local + weeks * WEEK if weeks else local).astimezone(UTC) + timedelta(minutes=1)

    started = max(0, (handed_in - end_of(0)) // WEEK - 1)
    while handed_in >= end_of(started):
        started += 1
    return max(0, started - 1) if whole_only else started
