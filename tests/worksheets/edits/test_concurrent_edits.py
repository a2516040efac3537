"""Many writers on the real server, with several processes, on whichever database is in use."""

import http.client
import json
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request

import pytest
from django.conf import settings
from django.db import connection

from fmea_site.accounts.tokens import make_token
from tests.helpers import nodes, texts
from tests.server import fetch, kill, serving

pytestmark = pytest.mark.slow
WRITERS = 8


@pytest.fixture
def start(transactional_db, tmp_path):
    variables = {"FMEA_DATA_DIR": str(settings.DATA_DIR)}
    if connection.vendor == "postgresql":
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=connection.settings_dict["NAME"])
        variables["DATABASE_URL"] = url.geturl()
    return lambda: serving(tmp_path, "--workers", "3", **variables)


@pytest.fixture
def call(student):
    headers = {
        "Authorization": f"Token {make_token(user=student)}",
        "Content-Type": "application/json",
    }

    def send(server, method, path, body=None):
        data = body and json.dumps(body, default=str).encode()
        try:
            response = fetch(
                Request(f"{server.url}/api/v1/{path}", data, headers, method=method), timeout=60
            )
        except HTTPError as error:
            response = error
        return response.status, json.load(response)

    return send


def race(job):
    with ThreadPoolExecutor(WRITERS) as pool:
        return list(pool.map(job, range(WRITERS)))


def test_every_acknowledged_edit_is_in_the_sheet_and_its_history(start, call, mower):
    effect = nodes(mower, "effect")[0]

    def write(writer):
        for number in range(8):
            status, cause = call(server, "POST", "causes/", {"parent": effect.id, "after": "first"})
            assert status == 201
            assert (
                call(server, "PATCH", f"causes/{cause['id']}/", {"text": f"{writer}-{number}"})[0]
                == 200
            )

    with start() as server:
        race(write)
    written = {f"{writer}-{number}" for writer in range(WRITERS) for number in range(8)}
    assert (
        set(texts(mower, "cause")[:-3])
        == written
        == {one.new for one in mower.changes.filter(action="set")}
    )
    assert [one.revision for one in mower.changes.all()] == list(range(1, 129))
    assert mower.row_count == 6 + 64


def test_of_those_who_expect_the_same_value_exactly_one_wins(start, call, mower):
    url, together = f"parts/{nodes(mower, 'part')[0].id}/", threading.Barrier(WRITERS)

    def write(writer):
        together.wait()
        return call(
            server, "PATCH", url, {"text": f"{present}.{writer}", "expected": {"text": present}}
        )[0]

    with start() as server:
        for _ in range(10):
            [present] = texts(mower, "part")
            statuses = race(write)
            assert sorted(statuses) == [200] + [409] * (WRITERS - 1)
            assert texts(mower, "part") == [f"{present}.{statuses.index(200)}"]


def test_killing_the_server_mid_write_loses_no_acknowledged_edit(start, call, mower):
    acknowledged, deadline = [], time.monotonic() + 90

    def write(writer):
        for number in count():
            if writer == 0 and (len(acknowledged) > 40 or time.monotonic() > deadline):
                return kill(server)
            part = {
                "parent": mower.pk,
                "text": f"{writer}-{number}",
                "functions": [{"text": "Child"}],
            }
            try:
                if call(server, "POST", "parts/", part)[0] == 201:
                    acknowledged.append(part["text"])
            except (OSError, ValueError, http.client.HTTPException):
                return None

    with start() as server:
        race(write)
    with start() as server:
        sheet = call(server, "GET", f"sheets/{mower.pk}/")[1]
    added = sheet["parts"][1:]
    assert len(acknowledged) > 40
    assert set(acknowledged) <= {part["text"] for part in added}
    assert all(part["functions"] for part in added)  # and none is half there
    assert len(added) == sheet["revision"] == mower.changes.count()
