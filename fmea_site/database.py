"""Database maintenance: migrations, safety copies, the shared secret key and the health check."""

import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_site import demo, environment
from fmea_site.models import SiteValue

_MIGRATION_LOCK = 0x464D4541  # any number that every server agrees on
_PROBE_BYTES = 32 * 1024


def prepare_database() -> None:
    call_command("migrate", interactive=False, verbosity=0)
    if settings.DEMO:
        demo.seed()


@contextmanager
def alone() -> Iterator[None]:
    """Servers that start at once take turns here. A lock goes with the process that held it."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
        return
    with closing(sqlite3.connect(settings.DATA_DIR / "migration.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield


def is_behind() -> bool:
    """Whether there are migrations to apply."""
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def is_new() -> bool:
    return not MigrationExecutor(connection).recorder.applied_migrations()


def check_not_newer() -> None:
    loader = MigrationLoader(connection)
    ours = {key for key in loader.applied_migrations if key[0] in settings.OWN_APPS}
    if ours - loader.disk_migrations.keys():
        raise Refusal(_("This data is from a newer release. Upgrade FMEA Classroom first."))


def copy_sqlite(target: Path) -> None:
    """As it is at one moment, without holding up anyone who writes."""
    target.touch(mode=0o600)
    try:
        with connection.cursor() as cursor:
            cursor.execute("VACUUM INTO %s", [str(target)])
    except BaseException:
        target.unlink()
        raise


def copy_before_migrating() -> Path | None:
    if connection.vendor != "sqlite" or is_new() or not is_behind():
        return None
    target: Path = (
        settings.DATA_DIR / f"before-upgrade-{timezone.localtime():%Y%m%d-%H%M%S-%f}.sqlite3"
    )
    copy_sqlite(target)
    return target


def shared_secret_key() -> str:
    """Servers on one PostgreSQL all use the first one's key, so that a login holds on each."""
    if environment.given_secret_key() or connection.vendor != "postgresql":
        return settings.SECRET_KEY
    defaults = {"value": settings.SECRET_KEY}
    return SiteValue.objects.get_or_create(key="secret-key", defaults=defaults)[0].value


def probe() -> None:
    """Write more than an edit does, because a full disk can still be read. Raises DatabaseError."""
    SiteValue.objects.update_or_create(
        key="probe", defaults={"value": secrets.token_hex(_PROBE_BYTES)}
    )
