from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from fmea_site.accounts.registration import add_user
from fmea_site.database import prepare_database


class Command(BaseCommand):
    help = "Make an account, and print its first password alone on the last line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the username")
        parser.add_argument("--instructor", action="store_true")
        parser.add_argument("--admin", action="store_true", help="make an administrator")
        parser.add_argument("--full-name", default="")
        parser.add_argument("--email", default="")
        parser.add_argument("--student-number", default="")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        prepare_database()
        password = add_user(
            username=name,
            instructor=options["instructor"],
            administrator=options["admin"],
            full_name=options["full_name"],
            email=options["email"],
            student_number=options["student_number"],
        )
        self.stdout.write(_("Initial password for %(name)s:") % {"name": name})
        self.stdout.write(password)
