from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from classroom.submissions.lateness import weeks_late

ZONE = "Europe/Belgrade"
SECOND = timedelta(seconds=1)


def local(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(ZONE)).astimezone(UTC)


@pytest.mark.parametrize(
    ("due_day", "a_week_on"),
    [("2027-01-11", "2027-01-18"), ("2027-03-24", "2027-03-31"), ("2027-10-27", "2027-11-03")],
    ids=["winter", "clocks go forward", "clocks go back"],
)
def test_the_edges_of_the_first_two_weeks(due_day, a_week_on):
    due = local(f"{due_day} 23:59")
    last_seconds = [local(f"{day} 23:59:59") for day in (due_day, a_week_on)]
    moments = [moment for last in last_seconds for moment in (last, last + SECOND)]
    assert [weeks_late(moment, due, ZONE) for moment in moments] == [0, 1, 1, 2]
    assert [weeks_late(moment, due, ZONE, whole_only=True) for moment in moments] == [0, 0, 0, 1]


def test_a_due_time_in_the_repeated_hour_is_the_one_that_was_meant():
    second_time = datetime(2027, 10, 31, 1, 30, tzinfo=UTC)  # 02:30 after the clocks went back
    assert [weeks_late(second_time + n * SECOND, second_time, ZONE) for n in (0, 60)] == [0, 1]


@given(st.integers(0, 730), st.integers(-(10**6), 10**8))
def test_for_a_deadline_at_midnight_it_is_a_count_of_calendar_days(day, seconds):
    due_day = (datetime(2026, 1, 1) + timedelta(day)).date()
    due = local(f"{due_day} 23:59")
    handed_in = due + seconds * SECOND
    days = (handed_in.astimezone(ZoneInfo(ZONE)).date() - due_day).days
    assert weeks_late(handed_in, due, ZONE) == max(0, (days + 6) // 7)
