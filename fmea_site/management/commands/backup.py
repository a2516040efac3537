import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from fmea_common.atomic_write import writing_whole
from fmea_common.errors import Refusal
from fmea_site.backups.services import back_up
from fmea_site.database import prepare_database


class Command(BaseCommand):
    help = "Write all data to a file. The site can stay in use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="or - for standard output")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if settings.DEMO:
            prepare_database()
        if str(file) == "-":
            back_up(sys.stdout.buffer)
            return
        if file.resolve() == settings.DATABASES["default"]["NAME"]:
            raise Refusal(_("The backup cannot overwrite the database. Choose another file name."))
        with writing_whole(file, mode=0o600) as target:
            back_up(target)
        self.stdout.write(_("The backup was saved to %(path)s.") % {"path": file})
