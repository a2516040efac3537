import errno
import ipaddress
import multiprocessing
import os
import socket
import sys
import threading
import time
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command
from django.db import connections
from django.utils.translation import gettext as _
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from classroom.lti.sender import work_forever
from fmea_common.concurrency import THREADS
from fmea_common.errors import Refusal
from fmea_site import environment
from fmea_site.database import prepare_database, shared_secret_key

STOPPING_SECONDS = 30  # for requests to finish after a stop signal


class Command(BaseCommand):
    help = "Migrate, then serve the web application. With --demo, serve the demo on this computer."
    application = "fmea_site.wsgi:application"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--port", type=int, default=8000)
        workers = 1 if settings.DEMO or sys.platform == "win32" else 2
        parser.add_argument("--workers", type=int, default=workers, help="web processes")

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        address = _resolve(host)
        if settings.DEMO and not address.is_loopback:
            raise Refusal(_("The demo needs no passwords, so it listens on this computer only."))
        if workers < 1:
            raise Refusal(_("There must be at least one worker."))
        _check_port(address, port)
        prepare_database()
        call_command("clearsessions")
        if (key := shared_secret_key()) != settings.SECRET_KEY:
            os.environ["FMEA_SECRET_KEY"] = key
        connections.close_all()
        named = f"[{host}]" if ":" in host else host
        # A lab reaches the server by whatever name it has, unless names are given.
        hosts = environment.text("FMEA_ALLOWED_HOSTS", named if address.is_loopback else "*")
        os.environ["FMEA_ALLOWED_HOSTS"] = hosts
        # Or glibc keeps a heap for each thread, and memory grows with every busy moment.
        os.environ.setdefault("MALLOC_ARENA_MAX", "2")
        # Fresh processes read those settings anew, and inherit no database connection.
        multiprocessing.set_start_method("spawn", force=True)
        server = Granian(
            self.application,
            address=str(address),
            port=port,
            interface=Interfaces.WSGI,
            workers=workers,
            blocking_threads=THREADS,
            backpressure=1024,  # counts open connections, and a browser keeps several
            websockets=False,
            respawn_failed_workers=True,
            workers_kill_timeout=STOPPING_SECONDS,
            log_level=LogLevels.error,
        )
        shown = "127.0.0.1" if address.is_unspecified else named
        message = _("FMEA Classroom is at %(url)s (Ctrl+C stops it)") % {
            "url": f"http://{shown}:{port}/"
        }
        own = ("::1" if address.version == 6 else "127.0.0.1") if address.is_unspecified else host
        threading.Thread(target=self._announce, args=(own, port, message), daemon=True).start()
        threading.Thread(target=work_forever, daemon=True).start()
        server.serve()

    def _announce(self, host: str, port: int, message: str) -> None:
        """Only once a worker listens, or the first visit would be refused."""
        for _attempt in range(300):
            with suppress(OSError), socket.create_connection((host, port), timeout=1):
                break
            time.sleep(0.1)
        self.stdout.write(message)
        self.stdout.flush()


def _resolve(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    try:
        return ipaddress.ip_address(host if ":" in host else socket.gethostbyname(host))
    except (OSError, ValueError):
        raise Refusal(_("Unknown host “%(host)s”.") % {"host": host}) from None


def _check_port(address: ipaddress.IPv4Address | ipaddress.IPv6Address, port: int) -> None:
    """Granian shares a port with another granian without a word, so try it first."""
    if not 1 <= port <= 65535:
        raise Refusal(_("The port must be a number from 1 to 65535."))
    family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
    try:
        socket.create_server((str(address), port), family=family).close()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _(
                "Port %(port)d is in use. Stop the program that uses it, or choose "
                "another with --port."
            )
            raise Refusal(message % {"port": port}) from None
        details = {"host": address, "port": port, "reason": os.strerror(error.errno or 0)}
        raise Refusal(_("Cannot listen on %(host)s, port %(port)d: %(reason)s") % details) from None
