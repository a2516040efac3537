"""One scenario of `deadline.py`."""

import random
import statistics
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta
from functools import partial

from django.db import connection
from django.utils import timezone

from benchmarks.measuring import report
from benchmarks.postgres import Postgres
from benchmarks.processes import cpu_seconds, stolen_seconds
from benchmarks.samples import new_user
from benchmarks.serving import Connection, Server, running_server
from benchmarks.tabs import Tab, catch_up, idle_p95, open_tabs, p95, polls_put_off
from classroom import assignments, courses, teams
from classroom.models import Assignment, Submission
from worksheets.domain.rows import rows_of
from worksheets.models import Change

EDITING, HANDING_IN = 30, 60  # seconds
MOST_MEGABYTES = 250


def _assignment(tabs: Sequence[Tab]) -> Assignment:
    teacher = new_user()
    teacher.is_instructor = True
    course = courses.create_course(by=teacher, name="Course")
    due = timezone.now() + timedelta(days=1)
    assignment = assignments.create_assignment(course=course, title="FMEA", due=due, team_size=3)
    for tab in tabs:
        courses.join_course(course=course, user=tab.user)
    for tab in tabs[::3]:
        teams.attach(assignment=assignment, entry=course.roster.get(user=tab.user), sheet=tab.sheet)
    return assignment


def _student(tab: Tab, assignment: Assignment, start: float, seed: int) -> tuple[list[float], int]:
    """They work on until their own moment in the last minute. Returns the hand-in's id too."""
    moment = start + EDITING + random.Random(-seed - 1).uniform(0, HANDING_IN)
    times = tab.work(start, moment, seed)
    time.sleep(max(0, moment - time.monotonic()))
    url = f"/api/v1/assignments/{assignment.pk}/submissions/"
    return times, tab.connection.post(url, {"sheet": tab.sheet.pk})["id"]


def _check_nothing_is_lost(tabs: Sequence[Tab], hand_ins: Sequence[int]) -> None:
    logged = set(Change.objects.values_list("edit_id", flat=True))
    for tab, hand_in in zip(tabs, hand_ins, strict=True):
        submission = Submission.objects.get(pk=hand_in, authorships__entry__user=tab.user)
        frozen = {row.cause.id: row.cause.occurrence for row in rows_of(submission.document)}
        has_all = all(frozen[cause.pk] == cause.occurrence for cause in tab.causes)
        if not has_all or not logged.issuperset(tab.acknowledged):
            raise RuntimeError(f"An edit of {tab.user} is lost.")


def _cores_while_editing(servers: Sequence[Server], postgres: Postgres | None) -> list[float]:
    """What the web servers use, and what PostgreSQL does."""

    def used() -> tuple[float, float]:
        web = sum(cpu_seconds(server.pid) for server in servers)
        return web, cpu_seconds(postgres.pid) if postgres else 0

    before = used()
    time.sleep(EDITING)
    return [(late - early) / EDITING for early, late in zip(before, used(), strict=True)]


def rehearse(name: str, postgres: Postgres | None) -> None:
    has_fault = name in ("killed", "restarted")
    with ExitStack() as stack:
        servers = [
            stack.enter_context(running_server(workers))
            for workers in ((1, 1) if postgres else (2,))
        ]
        tabs = open_tabs(servers, partial(Connection, retries=has_fault))
        assignment = _assignment(tabs)
        connection.close()
        catch_up(tabs)
        idle = idle_p95(tabs)
        catch_up(tabs)
        start, stolen = time.monotonic() + 1, stolen_seconds()
        with ThreadPoolExecutor(len(tabs)) as pool:
            work = [
                pool.submit(_student, tab, assignment, start, seed) for seed, tab in enumerate(tabs)
            ]
            web_cores, database_cores = _cores_while_editing(servers, postgres)
            time.sleep(HANDING_IN / 4)
            early = servers[0].megabytes()
            if name == "killed":
                servers[1].kill()
            elif name == "restarted" and postgres:
                postgres.stop()
                postgres.start()
            times, hand_ins = zip(*(future.result() for future in work), strict=True)
        stolen_cores = (stolen_seconds() - stolen) / (time.monotonic() - start)
        _check_nothing_is_lost(tabs, hand_ins)
        busy, late = [taken for own in times for taken in own], servers[0].megabytes()
    report("p95 of an edit / on the idle server", p95(busy), idle, 5)
    report("a web process's memory at the end / its limit", late, MOST_MEGABYTES, 1, "MB")
    report("that memory / halfway through", late, early, 1.1, "MB")
    retried = sum(tab.connection.retried for tab in tabs)
    print(
        f"  {len(busy)} edits (median {statistics.median(busy):.0f} ms) and {len(hand_ins)} "
        f"hand-ins, none lost; {retried} requests sent again; {polls_put_off(tabs)}\n"
        f"  cores while all edit: {web_cores:.2f} for the web, {database_cores:.2f} for PostgreSQL"
        f"; the host withheld {stolen_cores:.2f}"
    )
