"""Request and error logging. No line holds a secret or a user's text."""

import logging
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

_requests = logging.getLogger("fmea.requests")
_SECRET_PARAMETERS = ("token", "code", "uidb64")


def log_requests(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        start = time.perf_counter()
        response = get_response(request)
        taken = (time.perf_counter() - start) * 1000
        method = request.method if str(request.method).isalpha() else "?"
        _requests.info(
            "%s %s %d %.0f ms", method, _safe_path(request, response), response.status_code, taken
        )
        return response

    return middleware


def _safe_path(request: HttpRequest, response: HttpResponse) -> str:
    """Never the query. An address that leads nowhere may be a mistyped secret link."""
    path, match = request.path, request.resolver_match
    if match is None:
        is_static = path.startswith(str(settings.STATIC_URL)) and response.status_code < 400
        return escape_uri_path(path) if is_static else "(no page)"
    secret = {str(match.kwargs[name]) for name in _SECRET_PARAMETERS if name in match.kwargs}
    return escape_uri_path("/".join("*" if step in secret else step for step in path.split("/")))[
        :200
    ]


class ErrorFormatter(logging.Formatter):
    """An exception's kind and places. Its message may quote a cell, and Django's an address."""

    def format(self, record: logging.LogRecord) -> str:
        error = record.exc_info[1] if record.exc_info else None
        start = f"{self.formatTime(record)} {record.levelname} {record.name}"
        if error is None:
            return start
        kind = type(error).__name__
        if isinstance(error, OperationalError | InterfaceError | OSError):
            reason = error.strerror if isinstance(error, OSError) else str(error).partition("\n")[0]
            return f"{start} {kind}: {reason}"
        frames = traceback.extract_tb(error.__traceback__)[-12:]
        places = (f"{'/'.join(Path(one.filename).parts[-2:])}:{one.lineno}" for one in frames)
        return f"{start} {kind} at {' > '.join(places)}"
