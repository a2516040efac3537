"""A full database of the first release opens whole, on SQLite and on PostgreSQL.

The files in format-1 are never made again. When a test here fails, it is the migration that
must change. `xz -dc tests/release/format-1/record.json.xz` shows what is expected.
"""

import json
import sqlite3
from contextlib import closing
from functools import cache
from types import SimpleNamespace
from uuid import uuid4

import psycopg
import pytest

from benchmarks.postgres import find_initdb, running_postgres
from tests.helpers import program
from tests.release.stored import RELEASED, Visitor, fmea, losses, tables_in, unpacked
from tests.server import serving

# A deliberate rename is declared here, by the name that the first release had.
RENAMED_MODELS = {}  # such as "classroom.Remark": "classroom.Phrase"
RENAMED_FIELDS = {}  # such as ("classroom.Remark", "owner_id"): "author_id"

# Django's own records, and what no user stored: logins, counts of tries, the servers' key.
NOT_USERS_DATA = {
    "auth_permission",
    "django_content_type",
    "django_migrations",
    "django_session",
    "fmea_cache",
    "fmea_site_sitevalue",
    "sqlite_sequence",
}
# Libraries bring these, and the release writes nothing to them.
UNUSED = {
    "account_emailconfirmation",
    "accounts_user_groups",
    "accounts_user_user_permissions",
    "auth_group",
    "auth_group_permissions",
    "socialaccount_socialapp",
    "socialaccount_socialtoken",
}
DATABASES = ("sqlite", "postgresql")


@cache
def record():
    return json.loads(unpacked("record.json"))


def released_rows(label, **values):
    rows = record()["tables"][label]["rows"].values()
    return [row for row in rows if values.items() <= row.items()]


def lost_values(tables):
    for label, released in record()["tables"].items():
        if released["table"] in NOT_USERS_DATA | UNUSED:
            continue
        expected = {
            pk: {RENAMED_FIELDS.get((label, name), name): value for name, value in row.items()}
            for pk, row in released["rows"].items()
        }
        present = tables.get(RENAMED_MODELS.get(label, label), {"rows": {}})
        yield from losses(expected, present["rows"], label)


@pytest.fixture(scope="module")
def postgres():
    program(find_initdb() or "initdb", package="PostgreSQL")
    with running_postgres() as running:
        yield running


def empty_database(request):
    """The variables that choose it."""
    if request.param == "sqlite":
        return {}
    return {"DATABASE_URL": request.getfixturevalue("postgres").new_database()}


@pytest.fixture(scope="module", params=DATABASES)
def upgraded(request, tmp_path_factory):
    """The release's database after `fmea migrate`, with its rows before anyone has used it."""
    folder, variables = tmp_path_factory.mktemp("upgraded"), empty_database(request)
    if variables:
        with psycopg.connect(variables["DATABASE_URL"], client_encoding="utf8") as connection:
            connection.execute(unpacked("postgresql.sql"))
    else:
        (folder / "data").mkdir()
        (folder / "data/fmea.sqlite3").write_bytes(unpacked("fmea.sqlite3"))
    fmea(folder, "migrate", **variables)
    tables = tables_in(folder, **variables)
    return SimpleNamespace(folder=folder, variables=variables, tables=tables)


@pytest.fixture(scope="module")
def site(upgraded):
    """All is asked before any test writes, and no two tests write the same, so any order works."""
    with serving(upgraded.folder, "--workers", "1", **upgraded.variables) as server:
        people = {name: Visitor(server, name, key) for name, key in record()["tokens"].items()}
        answers = [
            (old, people[old["who"]].shown(old["kind"], old["path"])) for old in record()["answers"]
        ]
        yield SimpleNamespace(answers=answers, **people)


@pytest.fixture(params=DATABASES)
def restored(request, tmp_path):
    variables = empty_database(request)
    fmea(tmp_path, "restore", RELEASED / "full.fmea-backup", **variables)
    return tables_in(tmp_path, **variables)


@pytest.fixture
def kettle():
    [sheet] = released_rows("worksheets.Sheet", example="kettle")
    return sheet


def test_the_record_has_rows_of_every_table_and_column_of_the_release(tmp_path):
    (tmp_path / "released").write_bytes(unpacked("fmea.sqlite3"))
    query = """
        SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c
        WHERE t.type = 'table'
    """
    with closing(sqlite3.connect(tmp_path / "released")) as database:
        columns = {one for one in database.execute(query) if one[0] not in NOT_USERS_DATA | UNUSED}
    assert columns == {
        (table["table"], name)
        for table in record()["tables"].values()
        for row in table["rows"].values()
        for name in row
    }


def test_every_column_holds_something_other_than_its_default():
    """Or a migration could drop a column and add it again, unnoticed."""
    hollow = [
        f"{label}.{name}"
        for label, table in record()["tables"].items()
        if table["table"] not in NOT_USERS_DATA | UNUSED
        for name, default in table["defaults"].items()
        if all(row[name] in (default, None, "", {}, []) for row in table["rows"].values())
    ]
    assert hollow == []


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ({"a": [1], "b": "x", "c": 2}, []),
        ({"a": [1]}, ["/b is gone"]),
        ({"a": [1], "b": ""}, ["/b was 'x' and is ''"]),
        ({"a": [], "b": "x"}, ["/a was [1] and is []"]),
    ],
)
def test_only_an_added_key_is_no_loss(new, expected):
    assert list(losses({"a": [1], "b": "x"}, new)) == expected


@pytest.mark.slow
def test_migrating_keeps_every_stored_value(upgraded):
    assert list(lost_values(upgraded.tables)) == []


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["json", "csv", "xlsx", "zip", "bytes"])
def test_answers_and_downloads_are_those_of_the_release(site, kind):
    lost = [
        line
        for old, new in site.answers
        if old["kind"] == kind
        for line in losses(old["shown"], new, f"{old['who']} at {old['path']} ")
    ]
    # Changed on purpose: a title that begins with the word does not get it again.
    mended = "/content/A1 was 'FMEA: FMEA of a device' and is 'FMEA of a device'"
    assert [line for line in lost if not line.endswith(mended)] == []


@pytest.mark.slow
def test_pages_show_the_stored_texts_that_they_showed(site):
    missing = [
        (old["path"], text)
        for old, new in site.answers
        if old["kind"] == "page"
        for text in old["shown"]["content"]
        if text not in (new["content"] or "")
    ]
    assert missing == []


@pytest.mark.slow
def test_an_old_password_logs_in(site, kettle):
    assert kettle["title"] in site.student1.first_page


@pytest.mark.slow
def test_an_old_token_is_accepted(site):
    assert site.student3.send("/api/v1/sheets/")[0] == 200


@pytest.mark.slow
def test_an_old_share_link_still_invites(site):
    [link] = released_rows("worksheets.Invitation", role="editor")
    site.student3.send(f"/join/{link['token']}/", {})
    members = site.student3.api(f"sheets/{link['sheet_id']}/members/")["results"]
    assert {one["username"]: one["role"] for one in members}["student3"] == "editor"


@pytest.mark.slow
def test_an_old_sheet_can_be_edited(site, kettle):
    site.student2.api(f"sheets/{kettle['id']}/", {"explanation": "Written later"}, "PATCH")
    assert site.student1.api(f"sheets/{kettle['id']}/")["explanation"] == "Written later"


@pytest.mark.slow
def test_an_edit_made_in_the_release_can_be_undone(site, kettle):
    [change] = released_rows("worksheets.Change", sheet_id=kettle["id"], field="title")
    undo = {"id": str(uuid4()), "steps": [{"action": "undo", "id": change["edit_id"]}]}
    batch = {"user": change["author_id"], "since": kettle["revision"], "edits": [undo]}
    site.student1.send(f"/sheets/{kettle['id']}/edits/", batch)
    assert site.student1.api(f"sheets/{kettle['id']}/")["title"] == change["old"]


@pytest.mark.slow
def test_a_part_deleted_in_the_release_comes_back_with_its_rows(site):
    [cause] = released_rows("worksheets.Cause", text="Spare cause")
    site.student1.api(f"parts/{cause['deleted_with']}/restore/", {})
    assert site.student1.api(f"causes/{cause['id']}/")["text"] == "Spare cause"


@pytest.mark.slow
def test_a_sheet_deleted_in_the_release_comes_back(site):
    [sheet] = released_rows("worksheets.Sheet", title="Thrown away")
    site.student1.api(f"sheets/{sheet['id']}/restore/", {})
    assert site.student1.api(f"sheets/{sheet['id']}/")["title"] == "Thrown away"


@pytest.mark.slow
def test_a_new_course_is_numbered_after_the_old_ones(site):
    last = max(row["id"] for row in released_rows("classroom.Course"))
    assert site.instructor.api("courses/", {"name": "Next year"})["id"] > last


@pytest.mark.slow
def test_restoring_the_releases_backup_keeps_every_stored_value(restored):
    assert list(lost_values(restored)) == []
