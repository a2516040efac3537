"""Backups between the two databases, upgrades, and the files of the first release."""

import json
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from reliability.formats.json_file import diagram_data, parse_diagram
from tests.fmea_site.remote import api, log_in, new_account, token_of
from tests.helpers import content, sheet_data
from tests.server import FMEA, environment, run, serving
from tests.worksheets.imports.making import KEYS, read, table, zipped

RELEASED = Path(__file__).parents[1] / "samples" / "format-1"
DUMP = ("dumpdata", "--all", "-e", "sessions", "-e", "fmea_site")


def place(tmp_path, name):
    (tmp_path / name).mkdir()
    return tmp_path / name


def everything(folder, **variables):
    """By Django's own serializer, which shares no code with the backup."""
    return json.loads(run(folder, *DUMP, **variables).stdout)


@pytest.mark.slow
def test_all_survives_the_way_from_sqlite_to_postgresql_and_back(tmp_path, postgres):
    first, second, third = (place(tmp_path, name) for name in "abc")
    on_postgres = {"DATABASE_URL": postgres.new_database()}
    assert "Accounts: 7" in run(first, "restore", RELEASED / "demo.fmea-backup").stdout
    password, token = new_account(first, "student7")
    with serving(first) as server:
        api(server, token, "sheets/", sheet_data())
        assert run(first, "backup", tmp_path / "one").returncode == 0
    before = everything(first)
    assert {"classroom.originalfile", "classroom.gradechange", "worksheets.change"} <= {
        one["model"] for one in before
    }

    assert run(second, "restore", tmp_path / "one", **on_postgres).stderr == ""
    assert everything(second, **on_postgres) == before
    piped = subprocess.run(
        [*FMEA, "backup", "-"], env=environment(second, **on_postgres), capture_output=True
    )
    subprocess.run([*FMEA, "restore", "-"], env=environment(third), input=piped.stdout, check=True)
    assert everything(third) == before

    for folder, variables in ((second, on_postgres), (third, {})):
        with serving(folder, **variables) as server:
            assert "My sheets" in log_in(server, "student7", password)[0]
            assert api(server, token, "sheets/")[1]["count"] == 1
        assert run(folder, "adduser", "student8", **variables).returncode == 0


@pytest.mark.slow
def test_a_backup_is_of_one_moment_while_someone_edits(tmp_path, postgres):
    on_postgres = {"DATABASE_URL": postgres.new_database()}
    _password, token = new_account(tmp_path, **on_postgres)
    with serving(tmp_path, **on_postgres) as server:
        url = f"sheets/{api(server, token, 'sheets/', sheet_data())[1]['id']}/"
        backup = subprocess.Popen(
            [*FMEA, "backup", tmp_path / "b"], env=environment(tmp_path, **on_postgres)
        )
        number = 0
        while backup.poll() is None:
            number += 1
            assert api(server, token, url, {"title": str(number)}, "PATCH")[0] == 200
    file = ZipFile(tmp_path / "b").extract("fmea.sqlite3", tmp_path)
    with closing(sqlite3.connect(file)) as database:
        [(title, revision)] = database.execute("SELECT title, revision FROM worksheets_sheet")
        [(logged,)] = database.execute("SELECT count(*) FROM worksheets_change")
        assert list(database.execute("SELECT * FROM fmea_site_sitevalue")) == []
    assert int(title) == revision == logged > 0


@pytest.mark.slow
def test_a_refused_restore_changes_nothing(tmp_path):
    whole = (RELEASED / "demo.fmea-backup").read_bytes()
    with ZipFile(RELEASED / "demo.fmea-backup") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(parts["manifest.json"])
    bad = [
        (whole[: len(whole) // 2], "damaged or incomplete"),
        (whole[:5000] + b"xx" + whole[5002:], "damaged or incomplete"),
        (zipped(parts | {"fmea.sqlite3": parts["fmea.sqlite3"][:-4096]}), "damaged or incomplete"),
        (zipped(parts | {"manifest.json": json.dumps(manifest | {"version": 2})}), "newer release"),
        ((RELEASED / "kettle.xlsx").read_bytes(), "not a backup"),
        (b"", "not a backup"),
    ]
    for data, message in bad:
        (tmp_path / "bad").write_bytes(data)
        result = run(tmp_path, "restore", "bad")
        assert result.returncode == 2, result.stderr
        assert message in result.stderr, result.stderr
    assert "no database to back up" in run(tmp_path, "backup", "out").stderr
    assert {path.name for path in tmp_path.iterdir()} == {"bad", "data"}
    run(tmp_path, "adduser", "student1")
    before = everything(tmp_path)
    assert "already has accounts" in run(tmp_path, "restore", RELEASED / "demo.fmea-backup").stderr
    assert everything(tmp_path) == before


@pytest.mark.slow
def test_an_old_database_is_copied_before_it_is_migrated_and_its_backup_is_upgraded(tmp_path):
    old, new = place(tmp_path, "old"), place(tmp_path, "new")
    run(old, "adduser", "student1")
    run(old, "migrate", "worksheets", "0003")
    run(old, "backup", tmp_path / "b")
    with serving(old):
        [copy] = (old / "data").glob("before-upgrade-*")
    with closing(sqlite3.connect(copy)) as database:
        assert list(database.execute("SELECT username FROM accounts_user")) == [("student1",)]
        assert not list(
            database.execute("SELECT 1 FROM sqlite_master WHERE name = 'worksheets_upload'")
        )
    assert "Accounts: 1" in run(new, "restore", tmp_path / "b").stdout
    with closing(sqlite3.connect(new / "data/fmea.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'scales', '0099', '2030-01-01')"
        )
    assert "newer release" in run(new, "migrate").stderr


@pytest.mark.slow
def test_the_first_releases_backup_opens_whole(tmp_path):
    run(tmp_path, "restore", RELEASED / "demo.fmea-backup")
    expected = json.loads((RELEASED / "demo-answers.json").read_text("utf-8"))
    assert min(map(len, expected.values())) > 0
    tokens = {name: token_of(tmp_path, name) for name in expected}
    with serving(tmp_path) as server:
        for name, answers in expected.items():
            for path, old in answers.items():
                assert still_holds(api(server, tokens[name], path)[1], old), path


def still_holds(new, old):
    """A later release may add keys."""
    if isinstance(old, dict):
        return all(key in new and still_holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(still_holds, new, old))
    return new == old


def test_the_first_releases_exports_open_whole():
    data = json.loads((RELEASED / "kettle.json").read_bytes())
    readings = {
        kind: read((RELEASED / f"kettle.{kind}").read_bytes()) for kind in ("json", "xlsx", "csv")
    }
    assert still_holds(readings["json"].document.model_dump(mode="json"), data)
    assert content(readings["xlsx"].document) == content(readings["json"].document)
    assert table(readings["csv"], *KEYS, "final_rpn") == table(readings["json"], *KEYS, "final_rpn")
    assert not any(reading.warnings for reading in readings.values())
    diagram = json.loads((RELEASED / "diagram.json").read_bytes())
    assert still_holds(diagram_data(parse_diagram(diagram)), diagram)
