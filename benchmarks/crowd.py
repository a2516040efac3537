"""Polling, alone and in a crowd: 300 tabs in teams of three, with 30 edits a second among them."""

import json
import os
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

from benchmarks.measuring import report, seconds, side_by_side
from benchmarks.samples import new_user, sample_sheet
from benchmarks.serving import Connection, Server, running_server
from fmea_site.accounts.models import User
from worksheets.models import Cause, Sheet
from worksheets.sharing import share

TEAMS, EDITS_A_SECOND, DURATION, WORKERS = 100, 30, 40, 2
POLL_EVERY, HEARTBEAT = 2.0, 30.0  # as in static/editor/live.js


class Tab:
    """Behaves as the editor does. Each edit is in a new cell, which it reports at its next poll."""

    def __init__(self, server: Server, user: User, sheet: Sheet, causes: list[Cause]) -> None:
        self.connection, self.user, self.causes = Connection(server, user), user, causes
        self.url, self.id = f"/sheets/{sheet.pk}", uuid4()
        self.counters: dict[str, Any] = {"revision": 0}
        self.cell, self.told, self.told_at = "", "", -HEARTBEAT

    def poll(self) -> None:
        due = self.cell != self.told or time.monotonic() - self.told_at > HEARTBEAT
        where = {"tab": self.id, "cell": self.cell} if due else None
        path = f"{self.url}/poll/?{urlencode(self.counters)}"
        news = json.loads(self.connection.send("POST" if due else "GET", path, where) or "{}")
        self.counters |= {key: news[key] for key in news.keys() - {"people", "update"}}
        if due:
            self.told, self.told_at = self.cell, time.monotonic()

    def edit(self) -> None:
        cause = self.causes[0]
        self.causes = [*self.causes[1:], cause]
        expected, cause.occurrence = cause.occurrence, (cause.occurrence or 0) % 10 + 1
        step = {"action": "set", "level": "cause", "id": cause.pk, "field": "occurrence"}
        edit = {"id": uuid4(), "steps": [step | {"value": cause.occurrence, "expected": expected}]}
        body = {"user": self.user.pk, "since": self.counters["revision"], "edits": [edit]}
        answer = self.connection.post(f"{self.url}/edits/", body)
        if answer["applied"] != 1:
            raise RuntimeError(f"The edit was refused: {answer}")
        self.counters["revision"], self.cell = (
            answer["update"]["revision"],
            f"{cause.pk}:occurrence",
        )

    def work(self, start: float, seed: int, edit_rate: float) -> list[float]:
        """The times of its edits, each counted from when it was due. An error ends the run."""
        rng, times = random.Random(seed), []
        next_poll, next_edit = (
            start + rng.uniform(0, POLL_EVERY),
            start + rng.expovariate(edit_rate),
        )
        while (due := min(next_poll, next_edit)) < start + DURATION:
            time.sleep(max(0, due - time.monotonic()))
            if due == next_poll:
                self.poll()
                next_poll = time.monotonic() + POLL_EVERY
            else:
                self.edit()
                times.append((time.monotonic() - due) * 1000)
                next_edit += rng.expovariate(edit_rate)
        return times


def _team(server: Server) -> list[Tab]:
    owner, *editors = users = [new_user() for _ in range(3)]
    sheet = sample_sheet(30, owner)
    for user in editors:
        share(sheet=sheet, user=user, role="editor")
    causes = list(Cause.objects.filter(sheet=sheet))
    return [Tab(server, user, sheet, causes[index::3]) for index, user in enumerate(users)]


def _p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def _idle_edit(tab: Tab) -> float:
    time.sleep(1 / EDITS_A_SECOND)
    return seconds(tab.edit) * 1000


def _megabytes(pid: int) -> float:
    """Resident memory of a process and its children, on Linux."""
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for path in lists for child in path.read_text().split()]
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + sum(map(_megabytes, children))


def run() -> None:
    with running_server(WORKERS) as server:
        tabs = [tab for _ in range(TEAMS) for tab in _team(server)]
        for tab in tabs * 2:
            tab.poll()
        one = tabs[1]
        bare_view = partial(one.connection.send, "GET", "/bare/")
        poll, bare = side_by_side(one.poll, bare_view, rounds=500)
        report("an idle poll / a bare logged-in view", poll, bare, 1.5)
        idle = [_idle_edit(tab) for tab in tabs]
        for index, tab in enumerate(tabs * 2):
            tab.poll()
            tab.told_at = time.monotonic() - index * 7 % HEARTBEAT  # as if opened at any time
        start, rate = time.monotonic() + 1, EDITS_A_SECOND / len(tabs)
        with ThreadPoolExecutor(len(tabs)) as pool:
            work = [pool.submit(tab.work, start, seed, rate) for seed, tab in enumerate(tabs)]
            busy = [taken for future in work for taken in future.result()]
        report("p95 of an edit among 300 tabs / on the idle server", _p95(busy), _p95(idle), 5)
        done, median = len(busy) / DURATION, statistics.median(busy)
        print(f"  {done:.1f} edits a second, median {median:.0f} ms, no errors")
        print(f"  {WORKERS} workers and their parent hold {_megabytes(server.pid):.0f} MB")
