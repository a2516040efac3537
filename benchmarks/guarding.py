"""Saving while others export, and a whole lab signing up from one address."""

import re
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.parse import urlencode

from benchmarks.measuring import report, seconds
from benchmarks.samples import new_user, sample_sheet
from benchmarks.serving import HOST, Connection, Server, running_server
from benchmarks.tabs import Tab, idle_p95
from worksheets.models import Cause

EXPORTERS, LAB = 12, 100


def _export(connection: Connection, path: str, stop: threading.Event) -> None:
    while not stop.is_set():
        connection.send("GET", path)


def _while_exporting(server: Server, tab: Tab, rows: int, extension: str) -> float:
    stop, users = threading.Event(), [new_user() for _ in range(EXPORTERS)]
    jobs = [
        (Connection([server], user), f"/sheets/{sample_sheet(rows, user).pk}/download/{extension}/")
        for user in users
    ]
    with ThreadPoolExecutor(EXPORTERS) as pool:
        work = [pool.submit(_export, *job, stop) for job in jobs]
        try:
            time.sleep(1)
            taken = idle_p95([tab] * 150)
        finally:
            stop.set()
        for future in work:
            future.result()
    return taken


def _send_form(server: Server, page: str, form: dict[str, str]) -> None:
    handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    opener, url = urllib.request.build_opener(*handlers), f"http://{HOST}:{server.port}{page}"
    [token, *_others] = re.findall(
        r'csrfmiddlewaretoken" value="(\w+)', opener.open(url).read().decode()
    )
    if opener.open(url, urlencode(form | {"csrfmiddlewaretoken": token}).encode()).url == url:
        raise RuntimeError(f"{page} refused {form}")


def _sign_up_and_log_in(server: Server, number: int) -> None:
    name, password = f"lab{number}", "a-long-password"
    about = {"username": name, "full_name": name, "email": f"{name}@example.org"}
    _send_form(server, "/accounts/signup/", about | {"password1": password})
    _send_form(server, "/accounts/login/", {"login": name, "password": password})


def run() -> None:
    with running_server() as server:
        user = new_user()
        sheet = sample_sheet(30, user)
        tab = Tab(Connection([server], user), user, sheet, list(Cause.objects.filter(sheet=sheet)))
        idle = idle_p95([tab] * 150)
        for rows, extension in (
            (30, "pdf"),
            (30, "xlsx"),
            (150, "xlsx"),
            (600, "xlsx"),
            (600, "pdf"),
        ):
            busy = _while_exporting(server, tab, rows, extension)
            report(
                f"p95 of an edit among {EXPORTERS} exports of {rows} rows as {extension} / idle",
                busy,
                idle,
                5,
            )
        report("the web process's memory / its limit", server.megabytes(), 250, 1, "MB")
    with running_server(2) as server, ThreadPoolExecutor(LAB) as pool:
        taken = seconds(lambda: list(pool.map(partial(_sign_up_and_log_in, server), range(LAB))))
        report(f"{LAB} sign-ups and logins / a minute", taken, 60, 1, "s")
