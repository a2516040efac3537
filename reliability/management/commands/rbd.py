from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from reliability import command_line
from reliability.command_line import LISTED as LISTED
from reliability.command_line import hours as hours


class Command(BaseCommand):
    help = command_line.HELP
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        command_line.add_arguments(parser)

    def handle(self, *args: Any, file: Path, **options: Any) -> str:
        return command_line.answer(file, options)
