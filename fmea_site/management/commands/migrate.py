from typing import Any

from django.core.management.commands import migrate
from django.utils.translation import gettext as _

from fmea_site.database import alone, check_not_newer, copy_before_migrating


class Command(migrate.Command):
    help = "Create or upgrade the database. A SQLite database is copied first."

    def handle(self, *args: Any, **options: Any) -> None:
        with alone():
            check_not_newer()
            only_looks = options["plan"] or options["check_unapplied"]
            if not only_looks and (copy := copy_before_migrating()):
                message = _("The database was backed up to %(path)s before this upgrade.")
                self.stderr.write(message % {"path": copy})
            super().handle(*args, **options)
