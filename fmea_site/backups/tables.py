"""Copy every table from one database to another, between SQLite and PostgreSQL too."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management.color import no_style
from django.db import connections
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.models import BinaryField, Model

from fmea_common.errors import Refusal
from fmea_site.models import SiteValue

STAGING = "staging"
# With these, whoever found a backup could act as someone who is logged in.
LEFT_OUT = (Session, SiteValue)


def tables() -> list[type[Model]]:
    models = apps.get_models(include_auto_created=True)
    return [one for one in models if one not in LEFT_OUT and not one._meta.proxy]


def migrate_file(database: Path) -> None:
    """By the command itself, so that an old backup takes just the way that an old database does."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FMEA_")}
    variables = inherited | {"FMEA_DATA_DIR": str(database.parent), "DATABASE_URL": ""}
    command = [sys.executable, "-m", "fmea_site", "migrate"]
    child = subprocess.run(command, env=variables, capture_output=True, encoding="utf-8")
    if child.returncode:
        raise Refusal(child.stderr)


@contextmanager
def staging(database: Path) -> Iterator[None]:
    """Makes this file the database `STAGING`."""
    described = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": str(database)}}
    connections[STAGING] = DatabaseWrapper(
        connections.configure_settings(described)["default"], STAGING
    )
    try:
        yield
    finally:
        with connections[STAGING].cursor() as cursor:
            cursor.execute("PRAGMA journal_mode=DELETE")  # so that the one file holds it all
        connections[STAGING].close()
        del connections[STAGING]


def replace_tables(*, source: str, target: str) -> None:
    """Call it in a transaction on the target, which checks its foreign keys only at the end."""
    database = connections[target]
    quote = database.ops.quote_name
    with database.cursor() as cursor:
        for model in tables():
            table, fields = quote(model._meta.db_table), model._meta.local_concrete_fields
            cursor.execute(f"DELETE FROM {table}")
            # Plain SQL, because saving a model would stamp some of its times anew.
            names = ", ".join(quote(str(field.column)) for field in fields)
            insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join(['%s'] * len(fields))})"
            size = 5 if any(isinstance(field, BinaryField) for field in fields) else 500
            found = model._base_manager.using(source).order_by("pk")
            rows = found.values_list(*(field.attname for field in fields)).iterator(size)
            while batch := list(islice(rows, size)):
                values = (zip(fields, row, strict=True) for row in batch)
                cursor.executemany(
                    insert,
                    [
                        [field.get_db_prep_save(value, database) for field, value in row]
                        for row in values
                    ],
                )
        for statement in database.ops.sequence_reset_sql(no_style(), tables()):
            cursor.execute(statement)
