"""The production server on loopback, and a logged-in connection to it."""

import http.client
import json
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.test import Client

from fmea_site.accounts.models import User

HOST = "127.0.0.1"
CSRF_TOKEN = "b" * 32


@dataclass(frozen=True)
class Server:
    port: int
    pid: int


@contextmanager
def running_server(workers: int = 1) -> Iterator[Server]:
    with socket.create_server((HOST, 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, "-m", "django", "serve", f"--port={port}", f"--workers={workers}"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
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
    def __init__(self, server: Server, user: User) -> None:
        self.http = http.client.HTTPConnection(HOST, server.port, timeout=60)
        cookies = f"{settings.SESSION_COOKIE_NAME}={session_of(user)}; csrftoken={CSRF_TOKEN}"
        self.headers = {"Cookie": cookies, "X-CSRFToken": CSRF_TOKEN}
        self.used_at = time.monotonic()

    def send(self, method: str, path: str, body: object = None) -> bytes:
        content = None if body is None else json.dumps(body, default=str).encode()
        if time.monotonic() - self.used_at > 20:  # the server closes an idle one after 30 s
            self.http.close()
        self.used_at = time.monotonic()
        self.http.request(method, path, content, self.headers)
        response = self.http.getresponse()
        answer = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path} answered {response.status}")
        return answer

    def post(self, path: str, body: object = None) -> Any:
        return json.loads(self.send("POST", path, body))
