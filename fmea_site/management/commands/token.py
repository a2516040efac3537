from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from fmea_site.accounts.tokens import make_token
from fmea_site.database import prepare_database
from worksheets.collaboration.sharing import user_named


class Command(BaseCommand):
    help = "Make an API token for an account, and print it alone on the last line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the username")

    def handle(self, *args: Any, name: str, **options: Any) -> str:
        prepare_database()
        return make_token(user=user_named(name), name="fmea token")
