"""Polling, alone and in a crowd: 300 tabs in teams of three, with 30 edits a second among them."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.measuring import report, side_by_side
from benchmarks.serving import running_server
from benchmarks.tabs import catch_up, idle_p95, open_tabs, p95, polls_put_off

DURATION, WORKERS = 40, 2


def run() -> None:
    with running_server(WORKERS) as server:
        tabs = open_tabs([server])
        catch_up(tabs)
        one = tabs[1]
        bare_view = partial(one.connection.send, "GET", "/bare/")
        poll, bare = side_by_side(one.poll, bare_view, rounds=500)
        report("an idle poll / a bare logged-in view", poll, bare, 1.5)
        idle = idle_p95(tabs)
        catch_up(tabs)
        start = time.monotonic() + 1
        with ThreadPoolExecutor(len(tabs)) as pool:
            work = [
                pool.submit(tab.work, start, start + DURATION, seed)
                for seed, tab in enumerate(tabs)
            ]
            busy = [taken for future in work for taken in future.result()]
        report("p95 of an edit among 300 tabs / on the idle server", p95(busy), idle, 5)
        done, median = len(busy) / DURATION, statistics.median(busy)
        print(
            f"  {done:.1f} edits a second, median {median:.0f} ms, no errors, {polls_put_off(tabs)}"
        )
