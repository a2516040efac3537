from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from classroom.lti.platforms import add_platform
from fmea_common.errors import Invalid, Refusal
from fmea_site.database import prepare_database

_OPTIONS = {
    "issuer": "Platform ID",
    "client_id": "Client ID",
    "deployment_id": "Deployment ID",
    "auth_url": "Authentication request URL",
    "token_url": "Access token URL",
    "keys_url": "Public keyset URL",
}


def _flag(name: object) -> str:
    return f"--{name}".replace("_", "-")


class Command(BaseCommand):
    help = "Register an LTI 1.3 platform, such as a Moodle site, by hand."

    def add_arguments(self, parser: ArgumentParser) -> None:
        for name, label in _OPTIONS.items():
            parser.add_argument(_flag(name), required=True, help=f"Moodle's “{label}”")

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_database()
        try:
            platform = add_platform(**{name: options[name] for name in _OPTIONS})
        except Invalid as error:
            raise Refusal(f"{_flag(error.problems[0].path[0])}: {error.brief}") from None
        self.stdout.write(_("%(name)s is registered.") % {"name": platform.issuer})
