"""The settings, and as much of the recipes as runs without Docker or systemd."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import threading
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import psycopg
import pytest
from django.conf import settings

from fmea_site.environment import NAMES
from tests.fmea_site.remote import answer, api, eventually, log_in, new_account
from tests.helpers import program, sheet_data
from tests.server import environment, free_port, is_healthy, run, serving

ROOT = Path(__file__).parents[2]
BEHIND_HTTPS = {"FMEA_HTTPS": "1", "FMEA_ALLOWED_HOSTS": "fmea.example.org"}
pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("variables", "name"),
    [
        ({"FMEA_ALLOWED_HOSTS": "https://fmea.example.org"}, "FMEA_ALLOWED_HOSTS"),
        ({"FMEA_ALLOWED_HOST": "fmea.example.org"}, "FMEA_ALLOWED_HOST"),
        ({"FMEA_HTTPS": "1"}, "FMEA_ALLOWED_HOSTS"),
        ({"FMEA_HTTPS": "maybe"}, "FMEA_HTTPS"),
        (BEHIND_HTTPS | {"FMEA_DEBUG": "1"}, "FMEA_DEBUG"),
        ({"FMEA_PROXIES": "many"}, "FMEA_PROXIES"),
        ({"FMEA_TIME_ZONE": "Europe/Beograd"}, "FMEA_TIME_ZONE"),
        ({"FMEA_LANGUAGE": "de"}, "FMEA_LANGUAGE"),
        ({"FMEA_SIGNUP": "invite"}, "FMEA_SIGNUP"),
        ({"FMEA_SECRET_KEY": "hunter2"}, "FMEA_SECRET_KEY"),
        ({"FMEA_MAIL_URL": "imap://user:hunter2@127.0.0.1"}, "FMEA_MAIL_URL"),
        ({"FMEA_MAIL_URL": "smtp://127.0.0.1"}, "FMEA_MAIL_FROM"),
        ({"FMEA_OIDC_ISSUER": "https://127.0.0.1"}, "FMEA_OIDC_CLIENT_ID"),
        ({"DATABASE_URL": "mysql://user:hunter2@127.0.0.1/fmea"}, "DATABASE_URL"),
    ],
)
def test_a_wrong_setting_stops_the_start_and_is_named(tmp_path, variables, name):
    result = run(tmp_path, "serve", **variables)
    assert (result.returncode, result.stderr.split()[0], result.stderr.count("\n")) == (2, name, 1)
    assert "hunter2" not in result.stderr


def test_the_manuals_table_has_every_setting():
    table = (ROOT / "docs/running.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(FMEA_\w+)", table, re.M)) == set(NAMES) - {"FMEA_DEMO"}


def test_behind_https_the_deployment_check_is_clean_and_cookies_are_secure(tmp_path):
    result = run(tmp_path, "check", "--deploy", "--fail-level", "WARNING", **BEHIND_HTTPS)
    assert (result.returncode, result.stderr) == (0, "")
    with serving(tmp_path, **BEHIND_HTTPS, FMEA_LANGUAGE="sr") as server:
        headers = {"Host": "fmea.example.org", "X-Forwarded-Proto": "https"}
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        page = opener.open(urllib.request.Request(f"{server.url}/accounts/login/", headers=headers))
        assert "Secure" in page.headers["Set-Cookie"] and "Пријава" in page.read().decode()
        stranger = headers | {"Host": "other.example.org"}
        assert answer(urllib.request.Request(page.url, headers=stranger))[0] == 400


def test_the_compose_file_fits_its_schema_and_has_no_default_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    assert subprocess.run([*check, ROOT / "docker-compose.yml"]).returncode == 0
    passwords = re.findall(r"PASSWORD: (.*)", (ROOT / "docker-compose.yml").read_text())
    assert [one.partition("?")[0] for one in passwords] == ["${POSTGRES_PASSWORD:"] * 2
    assert "POSTGRES_PASSWORD=\n" in (ROOT / ".env.example").read_text()


def test_the_images_own_commands_install_and_serve_on_postgresql(tmp_path, postgres):
    dockerfile, source = (ROOT / "Dockerfile").read_text(), tmp_path / "source"
    source.mkdir()
    for name in re.findall("^!(.*)", (ROOT / ".dockerignore").read_text(), re.M):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "image"], check=True)
    programs = tmp_path / "image/bin"
    pip, *install = shlex.split(re.search("^RUN (pip .*)", dockerfile, re.M)[1])
    subprocess.run([programs / pip, *install], cwd=source, check=True, capture_output=True)
    shutil.rmtree(source)
    (python, *probe), (fmea, serve, *options) = map(
        json.loads, re.findall(r"CMD (\[.*)", dockerfile)
    )
    assert (serve, options[:4]) == ("serve", ["--host", "0.0.0.0", "--port", "8000"])
    assert re.search("^USER fmea", dockerfile, re.M)
    on_postgres = {"DATABASE_URL": postgres.new_database(), "PYTHONPATH": ""}
    with serving(tmp_path, *options[4:], command=[programs / fmea], **on_postgres) as server:
        check = [
            programs / python,
            *(one.replace("http://127.0.0.1:8000", server.url) for one in probe),
        ]
        assert subprocess.run(check, env=environment(tmp_path)).returncode == 0
        assert b"base.css" in answer(server.url)[1]
    assert subprocess.run(check, capture_output=True).returncode == 1


def test_two_servers_migrate_once_and_share_logins_and_limits(tmp_path, postgres):
    url, folders = postgres.new_database(), [tmp_path / "a", tmp_path / "b"]
    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        for folder in folders:
            folder.mkdir()
        first, second = pool.map(
            lambda one: stack.enter_context(serving(one, DATABASE_URL=url)), folders
        )
        with psycopg.connect(url) as database:
            applied = database.execute("SELECT app, name FROM django_migrations").fetchall()
        assert ("worksheets", "0001_initial") in applied
        assert len(applied) == len(set(applied))
        password, _token = new_account(folders[0], DATABASE_URL=url)
        _page, opener = log_in(first, "student1", password)
        assert b"My sheets" in answer(second.url, opener)[1]
        for server in [first, second] * 5:
            log_in(server, "student1", "wrong")
        assert "Too many wrong passwords" in log_in(first, "student1", password)[0]


def test_a_chunked_body_is_read_up_to_the_size_limit(tmp_path):
    with serving(tmp_path, "--workers", "1") as server:
        _password, token = new_account(tmp_path)
        sheet = api(server, token, "sheets/", sheet_data())[1]["id"]

        def patch(*chunks):
            headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
            url = f"{server.url}/api/v1/sheets/{sheet}/"
            return answer(urllib.request.Request(url, iter(chunks), headers, method="PATCH"))[0]

        assert patch(b'{"title": ', b'"In chunks"}') == 200
        assert patch(b'{"title": "Too long"}', b" " * settings.LARGEST_UPLOAD) == 413
        assert api(server, token, f"sheets/{sheet}/")[1]["title"] == "In chunks"


def test_another_wsgi_server_refuses_a_body_of_unknown_length(web, mower):
    url, chunked = f"/api/v1/sheets/{mower.pk}/", {"Transfer-Encoding": "chunked"}
    assert web.generic("PATCH", url, headers=chunked, CONTENT_LENGTH="").status_code == 411


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(dict(self.headers)).encode())


def test_caddy_passes_on_no_header_that_could_stand_for_the_visitors_address(tmp_path):
    caddyfile, url = tmp_path / "Caddyfile", f"http://127.0.0.1:{free_port()}"
    options = "{\nadmin off\ndefault_bind 127.0.0.1\n}\n"
    caddyfile.write_text(options + (ROOT / "deploy/Caddyfile").read_text())
    with ExitStack() as stack:
        web = stack.enter_context(HTTPServer(("127.0.0.1", 0), Echo))
        threading.Thread(target=web.serve_forever, daemon=True).start()
        stack.callback(web.shutdown)
        variables = {"FMEA_ALLOWED_HOSTS": url, "WEB_SERVERS": f"127.0.0.1:{web.server_port}"}
        command = [program("caddy", package="Caddy"), "run", "--config", caddyfile]
        caddy = subprocess.Popen(command, env=variables | {"HOME": str(tmp_path)})
        stack.callback(caddy.wait)
        stack.callback(caddy.terminate)
        forged = dict.fromkeys(("X_Forwarded_For", "X-Forwarded_For", "X-Forwarded-For"), "forged")
        eventually(lambda: is_healthy(url))
        passed_on = json.loads(answer(urllib.request.Request(url, headers=forged))[1])
    assert passed_on["X-Forwarded-For"] == "127.0.0.1"
    assert "forged" not in passed_on.values()


def test_the_root_command_reads_settings_as_systemd_does(tmp_path):
    lines = ["# A=1", 'FMEA_A="two words"', "FMEA_B='$HOME'", 'FMEA_C=a"b=c', "FMEA_D=no line end"]
    (tmp_path / "fmea.env").write_text("\n".join(lines))
    script = (ROOT / "deploy/fmea").read_text().replace("/etc/", f"{tmp_path}/")
    script = re.sub("exec runuser .*", "exec env", script)
    printed = subprocess.run(["sh", "-c", script], capture_output=True, text=True, env={}).stdout
    assert dict(re.findall("FMEA_(.)=(.*)", printed)) == {
        "A": "two words",
        "B": "$HOME",
        "C": 'a"b=c',
        "D": "no line end",
    }
