"""The production server on loopback, and a logged-in connection to it."""

import http.client
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client

from benchmarks.postgres import free_port
from benchmarks.processes import children_of, resident_megabytes
from fmea_site.accounts.models import User

HOST = "127.0.0.1"
CSRF_TOKEN = "b" * 32


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    def megabytes(self) -> float:
        """The resident memory of its largest web process."""
        return max(resident_megabytes(pid) for pid in children_of(self.pid))

    def kill(self) -> None:
        for pid in (*children_of(self.pid), self.pid)[::-1]:
            os.kill(pid, signal.SIGKILL)


@contextmanager
def running_server(workers: int = 1) -> Iterator[Server]:
    port = free_port()
    command = [sys.executable, "-m", "django", "serve", f"--port={port}", f"--workers={workers}"]
    with (settings.DATA_DIR / f"server-{port}.log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log)
    try:
        for _ in range(300):
            try:
                probe = http.client.HTTPConnection(HOST, port)
                probe.request("GET", "/health/")
                probe.getresponse().read()
                break
            except OSError:
                time.sleep(0.1)
        yield Server(port, process.pid)
    finally:
        process.terminate()
        process.wait()


def session_of(user: User) -> str:
    client = Client()
    client.force_login(user)
    return client.cookies[settings.SESSION_COOKIE_NAME].value


class Connection:
    """With `retries`, a failed request goes again to the next server, as behind a proxy."""

    def __init__(self, servers: Sequence[Server], user: User, *, retries: bool = False) -> None:
        self.links = [http.client.HTTPConnection(HOST, one.port, timeout=60) for one in servers]
        self.turn, self.retries, self.retried = user.pk, retries, 0
        cookies = f"{settings.SESSION_COOKIE_NAME}={session_of(user)}; csrftoken={CSRF_TOKEN}"
        self.headers = {
            "Cookie": cookies,
            "X-CSRFToken": CSRF_TOKEN,
            "HX-Request": "true",
            "X-FMEA-User": str(user.pk),
        }
        self.used_at, self.status = time.monotonic(), 0

    def send(self, method: str, path: str, body: Mapping[str, object] | None = None) -> bytes:
        """The API gets JSON. Any other address gets a form, as from htmx."""
        if path.startswith("/api/"):
            content, kind = json.dumps(body, default=str), "application/json"
        else:
            content, kind = urlencode(body or {}), "application/x-www-form-urlencoded"
        headers = self.headers | {"Content-Type": kind}
        for pause in (0, 0, 1, 2, 4, 8, 8):  # after the first, those of static/saving/outbox.js
            if pause:
                time.sleep(pause)
            link = self.links[self.turn % len(self.links)]
            if time.monotonic() - self.used_at > 20:  # the server closes an idle one after 30 s
                link.close()
            self.used_at = time.monotonic()
            try:
                link.request(method, path, content.encode() or None, headers)
                response = link.getresponse()
                status, answer = response.status, response.read()
            except (OSError, http.client.HTTPException):
                status, answer = 503, b""
            if status < 300:
                self.status = status
                return answer
            if status != 503 or not self.retries:
                break
            link.close()
            self.turn, self.retried = self.turn + 1, self.retried + 1
        raise RuntimeError(f"{method} {path} answered {status}")

    def post(self, path: str, body: Mapping[str, object] | None = None) -> Any:
        return result_in(self.send("POST", path, body))


def result_in(answer: bytes) -> Any:
    """An answer's JSON, which for htmx stands in a script element before the fragments."""
    if answer.startswith(b"<script"):
        answer = answer.partition(b">")[2].partition(b"</script>")[0]
    return json.loads(answer or "{}")
