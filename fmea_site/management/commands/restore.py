import shutil
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from fmea_site.backups.services import restore


class Command(BaseCommand):
    help = "Load a backup into an installation that has no accounts, on either kind of database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="or - for standard input")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if str(file) == "-":
            with tempfile.TemporaryFile(
                dir=settings.DATA_DIR
            ) as copy:  # a zip is read from its end
                shutil.copyfileobj(sys.stdin.buffer, copy)
                accounts = restore(copy)
        else:
            with file.open("rb") as source:
                accounts = restore(source)
        self.stdout.write(
            _("The backup has been restored. Accounts: %(count)d.") % {"count": accounts}
        )
