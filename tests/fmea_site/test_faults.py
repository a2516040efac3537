"""The real server, when its database goes away, its disk is full, or it is told to stop."""

import http.client
import json
import signal
import sys
import time
from pathlib import Path

import pytest

from tests.fmea_site.remote import answer, api, eventually, health, log_in, new_account
from tests.helpers import sheet_data
from tests.server import serving

pytestmark = pytest.mark.slow
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="It uses Linux's process limits.")


def a_sheet(server, token):
    return f"sheets/{api(server, token, 'sheets/', sheet_data())[1]['id']}/"


def test_the_site_comes_back_with_its_database(tmp_path, postgres):
    on_postgres = {"DATABASE_URL": postgres.new_database()}
    password, token = new_account(tmp_path, **on_postgres)
    with serving(tmp_path, **on_postgres) as server:
        url, (_page, opener) = a_sheet(server, token), log_in(server, "student1", password)
        postgres.stop()
        eventually(lambda: health(server) == 503)
        status, refused = api(server, token, url, {"title": "Lost"}, "PATCH")
        assert status == 503
        assert "was not saved" in refused["detail"]
        opener.__self__.addheaders = [("Accept-Language", "sr")]
        status, page = answer(server.url, opener)
        assert status == 503
        assert "није сачувано" in page.decode()
        assert b"base.css" in page
        postgres.start()
        eventually(lambda: health(server) == 200)
        assert api(server, token, url, {"title": "Kept"}, "PATCH")[1]["title"] == "Kept"


@linux_only
def test_the_site_comes_back_when_the_disk_has_room_again(tmp_path):
    import resource

    _password, token = new_account(tmp_path)
    with serving(tmp_path) as server:
        url = a_sheet(server, token)

        def limit_files(size):
            for children in Path(f"/proc/{server.pid}/task").glob("*/children"):
                for pid in children.read_text().split():
                    resource.prlimit(int(pid), resource.RLIMIT_FSIZE, (size, -1))

        limit_files((tmp_path / "data/fmea.sqlite3-wal").stat().st_size)
        eventually(lambda: health(server) == 503)
        eventually(lambda: api(server, token, url, {"title": str(time.time())}, "PATCH")[0] == 503)
        assert api(server, token, url)[0] == 200
        limit_files(-1)
        assert api(server, token, url, {"title": "Kept"}, "PATCH")[1]["title"] == "Kept"
        assert health(server) == 200


@linux_only
def test_a_stop_signal_lets_a_request_finish(tmp_path):
    _password, token = new_account(tmp_path)
    with serving(tmp_path) as server:
        idle, busy = (http.client.HTTPConnection(server.url.removeprefix("http://")) for _ in "ab")
        idle.request("GET", "/health/")
        idle.getresponse().read()
        body = json.dumps(sheet_data()).encode()
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        busy.request(
            "POST", "/api/v1/sheets/", body[:9], headers | {"Content-Length": str(len(body))}
        )
        time.sleep(0.5)
        server.send_signal(signal.SIGTERM)
        time.sleep(2)
        busy.send(body[9:])
        assert busy.getresponse().status == 201
        assert server.wait(60) == 0


def test_the_log_has_a_line_for_each_request_and_no_secret(tmp_path):
    password, token = new_account(tmp_path)
    with serving(tmp_path) as server:
        api(server, token, "sheets/", sheet_data(title="SECRET"))
        _page, opener = log_in(server, "student1", password)
        for path in (
            "/?q=SECRET",
            "/join/SECRET/",
            "/c/SECRET/",
            "/new-password/SECRET/",
            "/joyn/SECRET",
        ):
            answer(server.url + path, opener)
    log = server.log.read_text()
    assert all(
        line in log for line in ("POST /api/v1/sheets/ 201", "GET /join/*/ 404", "(no page) 404")
    )
    assert not any(secret in log for secret in ("SECRET", token, password))
