"""Error pages that need no database, since it may be the database that has failed."""

import errno
import sys
import threading

from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

_checking = threading.Lock()


def error_page(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        response: HttpResponse = JsonResponse({"detail": message}, status=status)
    else:
        page = render_to_string("errors/refused.html", {"message": message, "status": status})
        response = HttpResponse(page, status=status)
    if status in (429, 503):
        response["Retry-After"] = "30"
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    is_full = isinstance(error, OSError) and error.errno in (
        errno.ENOSPC,
        errno.EDQUOT,
        errno.EFBIG,
    )
    if not (is_full or isinstance(error, OperationalError | InterfaceError)):
        return error_page(request, 500, _("Your saved work is safe. Try again in a moment."))
    drop_dead_connections()
    message = _(
        "This was not saved, because the server’s database or disk is unavailable. Your "
        "saved work is safe. Try again in a moment."
    )
    return error_page(request, 503, message)


def drop_dead_connections() -> None:
    """All at once. Left to itself, the pool waits longer after each one that it finds."""
    pool = getattr(connection, "pool", None)
    if pool and _checking.acquire(blocking=False):
        try:
            pool.check()
        finally:
            _checking.release()
