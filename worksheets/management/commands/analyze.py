import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from worksheets.exports.analysis import analysis, analysis_text
from worksheets.imports.files import read_path


class Command(BaseCommand):
    help = "Read a sheet from a file, and print its rows, its checklist and the coach's questions."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--sheet", metavar="NAME", help="the worksheet; default: the fullest")
        parser.add_argument("--json", action="store_true", help="print JSON, for scripts")

    def handle(self, *args: Any, file: Path, **options: Any) -> str:
        read = read_path(file, options["sheet"])
        if options["json"]:
            return json.dumps(analysis(read.document, read.warnings), ensure_ascii=False, indent=1)
        return analysis_text(read.document, read.warnings)
