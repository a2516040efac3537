"""Create and restore backups."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_site import database
from fmea_site.accounts.models import User
from fmea_site.backups import archive
from fmea_site.backups.tables import LEFT_OUT, STAGING, migrate_file, replace_tables, staging


@contextmanager
def _scratch_file() -> Iterator[Path]:
    """In the data folder, since the system's temporary one may be small or kept in memory."""
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder:
        yield Path(folder, archive.DATABASE)


def back_up(target: IO[bytes]) -> None:
    """Everything as it is at one moment. Nobody who is working is held up."""
    if database.is_new():
        raise Refusal(_("There is no database to back up. Check FMEA_DATA_DIR and DATABASE_URL."))
    with _scratch_file() as file:
        (_copy_sqlite if connection.vendor == "sqlite" else _copy_postgresql)(file)
        archive.pack(file, target)


def _copy_sqlite(file: Path) -> None:
    database.copy_sqlite(file)
    with staging(file), connections[STAGING].cursor() as cursor:
        cursor.execute("PRAGMA secure_delete=ON")
        present = connections[STAGING].introspection.table_names()
        for table in {"fmea_cache", *(model._meta.db_table for model in LEFT_OUT)}:
            if table in present:
                cursor.execute(f"DELETE FROM {table}")


def _copy_postgresql(file: Path) -> None:
    database.check_not_newer()
    if database.is_behind():
        raise Refusal(_("The database is from an older release. Run “fmea migrate” first."))
    migrate_file(file)
    with staging(file), transaction.atomic(STAGING), transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        replace_tables(source=DEFAULT_DB_ALIAS, target=STAGING)


def restore(source: IO[bytes]) -> int:
    """All of it or nothing. Returns the number of accounts. Raises Refusal."""
    _check_no_accounts()
    with _scratch_file() as file:
        archive.unpack(source, file)
        migrate_file(file)
        call_command("migrate", interactive=False, verbosity=0)
        with staging(file), transaction.atomic():
            if connection.vendor == "postgresql":  # or someone could sign up halfway through
                with connection.cursor() as cursor:
                    cursor.execute(f"LOCK TABLE {User._meta.db_table}")
            _check_no_accounts()
            replace_tables(source=STAGING, target=DEFAULT_DB_ALIAS)
    return User.objects.filter(deleted_at=None).count()


def _check_no_accounts() -> None:
    if User._meta.db_table in connection.introspection.table_names() and User.objects.exists():
        raise Refusal(_("This database already has accounts. Restore into a new installation."))
