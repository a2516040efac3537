"""Saving ratings while the checklist is open, and is asked for as the editor asks for it."""

import statistics
import threading
import time
from itertools import cycle

from benchmarks.measuring import Job, report, seconds
from benchmarks.samples import new_user, sample_sheet
from benchmarks.saving import Rater
from benchmarks.serving import Connection, running_server
from worksheets.models import Cause, Sheet

REST = 0.5  # as in static/panes.js
PAUSES = (0.3, 0.3, 1.2, 0.3, 0.3, 3.0)  # three ratings, a breath, three more, a longer one


class OpenChecklist:
    def __init__(self, connection: Connection, sheet: Sheet) -> None:
        self.ask = lambda: connection.send("GET", f"/sheets/{sheet.pk}/checklist/")
        self.last, self.refreshes = seconds(self.ask), 0
        self.timer = threading.Timer(0, self._refresh)
        self.asking = threading.Lock()

    def _refresh(self) -> None:
        with self.asking:
            self.last = min(seconds(self.ask), 3)
            self.refreshes += 1

    def refresh_soon(self) -> None:
        self.timer.cancel()
        self.timer = threading.Timer(max(REST, 3 * self.last), self._refresh)
        self.timer.start()


def _typing(save: Job, checklist: OpenChecklist | None = None) -> list[float]:
    times = []
    for pause in PAUSES:
        times.append(seconds(save) * 1000)
        if checklist:
            checklist.refresh_soon()
        time.sleep(pause)
    return times


def run() -> None:
    user = new_user()
    *sheets, other = (sample_sheet(rows, user) for rows in (10, 5_000, 10))
    cause, ratings = Cause.objects.filter(sheet=other)[0], cycle(range(1, 11))
    times: list[list[float]] = [[], [], []]
    with running_server() as server:
        connection = Connection([server], user)
        editors = [
            (Rater(connection, one), OpenChecklist(Connection([server], user), one))
            for one in sheets
        ]
        for _ in range(6):
            times[0] += _typing(lambda: connection.post(f"/bare/{cause.pk}/{next(ratings)}/"))
            for index, (rater, checklist) in enumerate(editors, start=1):
                times[index] += _typing(rater, checklist)
                checklist.timer.join()
    bare, in_small, in_large = map(statistics.median, times)
    report("a rating / a bare update", in_small, bare, 1.7)
    report("a rating in 5,000 rows / in 10", in_large, in_small, 1.3)
    print(f"  the checklists were refreshed {[one.refreshes for _rater, one in editors]} times")
