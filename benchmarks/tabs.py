"""Students at their editors, in teams of three."""

import random
import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import urlencode
from uuid import UUID, uuid4

from benchmarks.measuring import seconds
from benchmarks.samples import new_user, sample_sheet
from benchmarks.saving import rating_form
from benchmarks.serving import Connection, Server, result_in
from fmea_site.accounts.models import User
from worksheets.collaboration.sharing import share
from worksheets.models import Cause, Sheet

TEAMS, EDITS_A_SECOND = 100, 30
POLL_EVERY, HEARTBEAT = 2.0, 30.0  # as in static/editor/live.js


class Tab:
    """Behaves as the editor does. Each edit is in a new cell, which it reports at its next poll."""

    def __init__(
        self, connection: Connection, user: User, sheet: Sheet, causes: list[Cause]
    ) -> None:
        self.connection, self.user, self.sheet, self.causes = connection, user, sheet, causes
        self.url, self.id = f"/sheets/{sheet.pk}", uuid4()
        self.counters: dict[str, Any] = {"revision": 0}
        self.cell, self.told, self.told_at = "", "", -HEARTBEAT
        self.acknowledged: list[UUID] = []
        self.polls = self.put_off = 0

    def poll(self) -> None:
        due = self.cell != self.told or time.monotonic() - self.told_at > HEARTBEAT
        path = f"{self.url}/poll/"
        if due:
            news = self.connection.post(path, self.counters | {"tab": self.id, "cell": self.cell})
        else:
            news = result_in(self.connection.send("GET", f"{path}?{urlencode(self.counters)}"))
        self.polls += 1
        if self.connection.status == 202:
            self.put_off += 1
            return
        self.counters |= {key: news[key] for key in news.keys() - {"people", "update"}}
        if due:
            self.told, self.told_at = self.cell, time.monotonic()

    def edit(self) -> None:
        cause = self.causes[0]
        self.causes = [*self.causes[1:], cause]
        expected, cause.occurrence = cause.occurrence, (cause.occurrence or 0) % 10 + 1
        form = rating_form(cause, cause.occurrence, expected) | {"since": self.counters["revision"]}
        answer = self.connection.post(f"{self.url}/edits/", form)
        if answer["applied"] != 1:
            raise RuntimeError(f"The edit was refused: {answer}")
        self.acknowledged.append(form["edit"])
        self.counters["revision"] = answer["update"]["revision"]
        self.cell = f"{cause.pk}:occurrence"

    def work(self, start: float, end: float, seed: int) -> list[float]:
        """The times of its edits, each counted from when it was due. An error ends the run."""
        rng, times, rate = random.Random(seed), [], EDITS_A_SECOND / TEAMS / 3
        next_poll, next_edit = start + rng.uniform(0, POLL_EVERY), start + rng.expovariate(rate)
        while (due := min(next_poll, next_edit)) < end:
            time.sleep(max(0, due - time.monotonic()))
            if due == next_poll:
                self.poll()
                next_poll = time.monotonic() + POLL_EVERY
            else:
                self.edit()
                times.append((time.monotonic() - due) * 1000)
                next_edit += rng.expovariate(rate)
        return times


def open_tabs(
    servers: Sequence[Server], connect: Callable[[Sequence[Server], User], Connection] = Connection
) -> list[Tab]:
    tabs = []
    for _ in range(TEAMS):
        owner, *editors = users = [new_user() for _ in range(3)]
        sheet = sample_sheet(30, owner)
        for user in editors:
            share(sheet=sheet, user=user, role="editor")
        causes = list(Cause.objects.filter(sheet=sheet))
        tabs += [
            Tab(connect(servers, user), user, sheet, causes[at::3]) for at, user in enumerate(users)
        ]
    return tabs


def catch_up(tabs: Sequence[Tab]) -> None:
    for index, tab in enumerate([*tabs, *tabs]):
        tab.poll()
        tab.polls = 0
        tab.told_at = time.monotonic() - index * 7 % HEARTBEAT  # as if opened at any time


def polls_put_off(tabs: Sequence[Tab]) -> str:
    return (
        f"{sum(tab.put_off for tab in tabs) / sum(tab.polls for tab in tabs):.1%} of polls put off"
    )


def p95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def idle_p95(tabs: Sequence[Tab]) -> float:
    """Of one edit from each, with nothing else going on."""
    times = []
    for tab in tabs:
        time.sleep(1 / EDITS_A_SECOND)
        times.append(seconds(tab.edit) * 1000)
    return p95(times)
