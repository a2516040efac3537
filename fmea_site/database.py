"""Getting the database ready for a command."""

from django.conf import settings
from django.core.management import call_command

from fmea_site import demo


def prepare_database() -> None:
    call_command("migrate", interactive=False, verbosity=0)
    if settings.DEMO:
        demo.seed()
