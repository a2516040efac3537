"""How the files beside this were made. They are never made again: they stand for users' data.

In a checkout of commit 8d2db4e, with tests/release copied in and PostgreSQL 15 installed:

    .venv/bin/python tests/release/format-1/make.py

`fill.py` fills a SQLite database through that release's own code. The release backs it up, and
restores the backup on PostgreSQL, which is dumped. `record.json.xz` holds the rows as the
release's models read them, the accounts' tokens, and what the release's server answered.
A later release that stores more gets a folder of its own.
"""

import json
import lzma
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.postgres import find_initdb, running_postgres
from tests.release.stored import RELEASED, Visitor, fmea, tables_in
from tests.server import serving

NOT_USERS_DATA = ("auth.", "contenttypes.", "sessions.")


def keep(name, content):
    (RELEASED / f"{name}.xz").write_bytes(lzma.compress(content))


def questions(tables):
    """Each is a person, a kind of answer and a path. Refusals are recorded too."""

    def rows(label):
        return tables[label]["rows"].items()

    names = {row["id"]: row["username"] for _pk, row in rows("accounts.User")}
    for name in ("student1", "student2", "instructor"):
        yield name, "zip", "/accounts/data/"  # first, as it tells when the token was last used
        for path in ("sheets", "diagrams", "scale-sets", "courses", "assignments"):
            yield name, "json", f"/api/v1/{path}/"
        for pk, _row in rows("classroom.Assignment"):
            yield name, "json", f"/api/v1/assignments/{pk}/submissions/"
        for pk, _row in rows("worksheets.Sheet"):
            yield name, "json", f"/api/v1/sheets/{pk}/members/"
    for pk, row in rows("worksheets.Sheet"):
        owner = names[row["owner_id"]]
        yield owner, "json", f"/api/v1/sheets/{pk}/"
        yield owner, "json", f"/api/v1/sheets/{pk}/changes/"
        for kind in ("json", "csv", "xlsx"):
            yield owner, kind, f"/sheets/{pk}/download/{kind}/"
        if row["comment_revision"]:
            for page in ("comments", "history", "versions/0", "versions/5"):
                yield owner, "page", f"/sheets/{pk}/{page}/"
    for pk, row in rows("reliability.StoredDiagram"):
        for path in ("", "solution/"):
            yield names[row["owner_id"]], "json", f"/api/v1/diagrams/{pk}/{path}"
    for pk, _row in rows("classroom.Submission"):
        yield "instructor", "json", f"/api/v1/submissions/{pk}/"
        yield "instructor", "page", f"/hand-ins/{pk}/"
    for pk, _row in rows("classroom.OriginalFile"):
        yield "instructor", "bytes", f"/hand-ins/{pk}/original/"
    yield "student1", "json", "/api/v1/assignments/2/exercise/"
    yield "instructor", "csv", "/courses/1/grades/csv/"
    yield "instructor", "xlsx", "/courses/1/grades/xlsx/"
    yield "instructor", "page", "/courses/1/roster/"
    yield "instructor", "zip", "/assignments/3/zip/download/"


def phrases(value):
    if isinstance(value, dict):
        return {phrase for inner in value.values() for phrase in phrases(inner)}
    return {value} if isinstance(value, str) and " " in value else set()


def answers(server, tokens, tables):
    visitors = {name: Visitor(server, name, token) for name, token in tokens.items()}
    stored = phrases({label: table["rows"] for label, table in tables.items()})
    for name, kind, path in questions(tables):
        shown = visitors[name].shown(kind, path)
        if kind == "page":  # its design may change, but not what it shows of the stored texts
            shown["content"] = sorted(text for text in stored if text in shown["content"])
        yield {"who": name, "kind": kind, "path": path, "shown": shown}


def dump(folder, backup):
    with running_postgres() as postgres:
        url = postgres.new_database()
        fmea(folder, "restore", backup, DATABASE_URL=url)
        command = [Path(find_initdb()).with_name("pg_dump"), "--inserts", "--no-owner", url]
        # Without psql's own commands, so that any client can load it.
        return re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", subprocess.check_output(command))


def main(folder):
    backup = RELEASED / "full.fmea-backup"
    fmea(folder, "migrate")
    fill = f"import runpy; runpy.run_path({str(RELEASED / 'fill.py')!r}, run_name='__main__')"
    tokens = json.loads(fmea(folder, "shell", "--no-imports", "-c", fill))
    fmea(folder, "backup", backup)
    tables = {k: v for k, v in tables_in(folder).items() if not k.startswith(NOT_USERS_DATA)}
    assert not (folder / "data/fmea.sqlite3-wal").exists()
    keep("fmea.sqlite3", (folder / "data/fmea.sqlite3").read_bytes())
    keep("postgresql.sql", dump(folder, backup))
    with serving(folder) as server:
        shown = list(answers(server, tokens, tables))
    record = {"tokens": tokens, "tables": tables, "answers": shown}
    keep("record.json", json.dumps(record, ensure_ascii=False, indent=1).encode())


if __name__ == "__main__":
    state = subprocess.check_output(["git", "describe", "--always", "--dirty", "--exclude=*"])
    if not re.fullmatch(rb"8d2db4e\w*\n", state) or (RELEASED / "record.json.xz").exists():
        sys.exit("These files are made once, by commit 8d2db4e.")
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
