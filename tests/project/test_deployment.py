"""The settings, and as much of the recipes as runs without Docker or systemd."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from fmea_site.environment import NAMES
from tests.fmea_site.remote import answer, log_in, new_account
from tests.server import environment, run, serving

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
