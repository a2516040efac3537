"""The `fmea` command: Django's management commands. A failure prints one message and exits 2.

Each command imports only what it uses, because imports take most of a short command's time.
"""

import gc
import io
import os
import sys
from typing import NoReturn

FILE_COMMANDS = {"analyze": "worksheets", "convert": "worksheets", "rbd": "reliability"}
USAGE = """\
usage: fmea COMMAND [--help]

  serve [--demo] [--host H] [--port N]   run the web application
  migrate                                create or upgrade the database
  backup FILE                            write all data to a file
  restore FILE                           load a backup into a new installation
  adduser NAME [--instructor] [--admin]  make an account and print its first password
  token NAME                             print an API token for that account
  addplatform --issuer URL …             register a Moodle site by hand
  analyze FILE [--sheet NAME] [--json]   print a spreadsheet's rows, checklist and warnings
  convert IN OUT [--language L]          write a sheet as .xlsx, .pdf, .csv or .json
  rbd FILE… [--json]                     solve a block diagram, or an Open-PSA fault tree

With --demo, a command works on the demo's database. `fmea help` lists Django's commands too."""


def main() -> None:
    # Imports and migrations make many objects that stay, so frequent collections only cost time.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows would otherwise refuse Cyrillic.
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _run(sys.argv[1:])
    except SystemExit as stop:
        sys.exit(2 if stop.code else 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if (message := _explained(error)) is None:
            raise
        _fail(message)


def _explained(error: Exception) -> str | None:
    from fmea_common.errors import Refusal

    if isinstance(error, Refusal):
        return str(error)
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError
    from django.utils.translation import gettext

    if isinstance(error, DatabaseError):
        return gettext("The database cannot be used: %(reason)s") % {"reason": error}
    return str(error) if isinstance(error, ImproperlyConfigured) else None


def _run(arguments: list[str]) -> None:
    if "--demo" in arguments:
        arguments = [argument for argument in arguments if argument != "--demo"]
        os.environ["FMEA_DEMO"] = "1"  # the server's worker processes read it too
    name = arguments[0] if arguments else "--help"
    if name in ("--help", "-h"):
        print(USAGE)
        return
    if name == "--version":
        from importlib.metadata import version

        print(version("fmea-classroom"))
        return
    module = "fmea_site.file_settings" if name in FILE_COMMANDS else "fmea_site.settings"
    os.environ["DJANGO_SETTINGS_MODULE"] = module
    if not (name == "rbd" and _solve(arguments[1:])):
        _run_with_django(name, arguments)


def _solve(arguments: list[str]) -> bool:
    from fmea_common.translation import speak_without_django
    from fmea_site.assets import ASSETS
    from reliability.command_line import run

    speak_without_django(terminal_language(), ASSETS / "locale")
    return run(arguments)


def _run_with_django(name: str, arguments: list[str]) -> None:
    import django
    from django.conf import settings
    from django.core.management import ManagementUtility, load_command_class
    from django.db import connection
    from django.utils import translation

    django.setup()
    translation.activate(terminal_language())
    if name in FILE_COMMANDS:
        load_command_class(FILE_COMMANDS[name], name).run_from_argv(["fmea", *arguments])
        return
    # One command needs no pool, and a pool hides why a connection failed behind a timeout.
    if settings.DATABASES["default"]["OPTIONS"].get("pool"):
        connection.settings_dict["OPTIONS"].pop("pool")
    ManagementUtility(["fmea", *arguments]).execute()


def terminal_language() -> str:
    names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    locale = next((os.environ[name] for name in names if os.environ.get(name)), "").lower()
    if not locale.startswith("sr"):
        return "en"
    return "sr-latn" if "lat" in locale else "sr"


def _fail(message: str) -> NoReturn:
    print(message.strip(), file=sys.stderr)
    sys.exit(2)
