from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.atomic_write import writing_whole
from fmea_common.errors import Refusal
from fmea_common.language import LANGUAGES
from worksheets.exports.formats import FORMATS, export
from worksheets.imports.files import read_path


class Command(BaseCommand):
    help = "Read a sheet, and write it in the format that OUT's extension names."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", metavar="IN", type=Path)
        parser.add_argument("target", metavar="OUT", type=Path)
        parser.add_argument("--sheet", metavar="NAME", help="the worksheet; default: the fullest")
        parser.add_argument("--language", choices=LANGUAGES, help="default: the sheet's own")

    def handle(self, *args: Any, source: Path, target: Path, **options: Any) -> None:
        extension = target.suffix.lower().removeprefix(".")
        if extension not in FORMATS:
            known = ", ".join(f".{name}" for name in FORMATS)
            message = _("The name must end in one of: %(extensions)s.") % {"extensions": known}
            raise Refusal(f"{target}: {message}")
        read = read_path(source, options["sheet"])
        document = read.document
        details = {
            "date": document.date or timezone.localdate(),
            "language": options["language"] or document.language,
        }
        with writing_whole(target) as file:
            file.write(export(document.model_copy(update=details), extension))
        for warning in read.warnings:
            self.stderr.write(warning)
