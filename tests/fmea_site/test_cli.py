import json
import socket
import sqlite3
from urllib.request import Request

import pytest
from django.contrib.auth.hashers import Argon2PasswordHasher

from tests.helpers import column, sheet_data, workbook
from tests.server import fetch, free_port, run, serving

pytestmark = pytest.mark.slow


@pytest.fixture
def folder(tmp_path):
    cause = {"text": "Wear", "occurrence": 7, "detection": 5}
    (tmp_path / "fan.json").write_text(json.dumps(sheet_data(cause, {})))
    (tmp_path / "bad.json").write_text(json.dumps(sheet_data({"occurrence": 11})))
    return tmp_path


def test_analyze_needs_no_database_and_no_data_folder(folder):
    printed = run(folder, "analyze", "fan.json", "--json", DATABASE_URL="nonsense").stdout
    first, second = json.loads(printed)["rows"]
    assert (first["action_priority"], first["final_rpn"], first["measures"]) == ("H", 280, [])
    assert json.loads(printed)["checklist"][0].items() >= {"rule": "parts", "passed": False}.items()
    assert first.items() >= {"part": "Fan", "cause": "Wear", "rpn": 280, "band": "critical"}.items()
    assert second.items() >= {"cause": "", "occurrence": None, "rpn": None, "band": None}.items()
    assert "280 Критичан" in run(folder, "analyze", "fan.json", LANGUAGE="sr_RS").stdout
    assert not (folder / "data").exists()


def test_convert_writes_what_the_extension_says(folder):
    for name in ("out.XLSX", "out.csv", "out.json", "out.pdf"):
        assert run(folder, "convert", "fan.json", name, "--language", "sr").returncode == 0
    page = workbook((folder / "out.XLSX").read_bytes(), data_only=True).active
    assert (page["B4"].value, column(page, "J")) == ("Део", [280, None])
    assert (folder / "out.pdf").read_bytes().startswith(b"%PDF")
    assert ",280," in (folder / "out.csv").read_text("utf-8")
    assert json.loads((folder / "out.json").read_bytes())["scales"]["top"] == 10


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("convert bad.json out.xlsx", "causes[0].occurrence: “11” is not a rating"),
        ("convert fan.json out.doc", "must end in one of"),
        ("convert fan.json nowhere/out.csv", "cannot be written"),
        ("analyze missing.json", "missing.json: There is no such file"),
        ("serve --demo --host 0.0.0.0", "this computer only"),
        ("serve --port 99999", "1 to 65535"),
        ("adduser no/good", "valid username"),
        ("nonsense", "Unknown command"),
    ],
)
def test_a_failure_is_one_message_and_exit_code_two(folder, command, message):
    result = run(folder, *command.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert {path.name for path in folder.iterdir()} <= {"fan.json", "bad.json", "data"}


def test_a_port_in_use_is_named(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run(folder, "serve", "--port", port)
    assert result.returncode == 2
    assert f"Port {port} is in use" in result.stderr


def test_a_database_that_does_not_answer_is_named(folder):
    result = run(
        folder, "migrate", DATABASE_URL=f"postgresql://nobody@127.0.0.1:{free_port()}/none"
    )
    assert result.returncode == 2
    assert result.stderr.startswith("The database cannot be used: connection failed")


def test_adduser_prints_a_password_that_works_and_the_secret_key_is_kept(folder):
    password = run(folder, "adduser", "teacher", "--instructor").stdout.splitlines()[-1]
    key = (folder / "data/secret-key").read_text()
    assert "already an account" in run(folder, "adduser", "Teacher").stderr
    database = sqlite3.connect(folder / "data/fmea.sqlite3")
    [(stored, instructor)] = database.execute("SELECT password, is_instructor FROM accounts_user")
    assert Argon2PasswordHasher().verify(password, stored) is True
    assert instructor == 1
    assert (folder / "data/secret-key").read_text() == key


def test_token_prints_a_key_that_the_server_accepts(folder):
    key = run(folder, "token", "student1", "--demo").stdout.splitlines()[-1]
    assert "no account" in run(folder, "token", "nobody", "--demo").stderr
    with serving(folder, "--demo") as server:
        request = Request(f"{server.url}/api/v1/sheets/", headers={"Authorization": f"Token {key}"})
        assert json.load(fetch(request))["count"] == 7
