"""Site-wide views: the health check, the CSRF failure page and the API documentation."""

import time
from functools import lru_cache

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fmea_site.database import probe
from fmea_site.error_pages import drop_dead_connections
from fmea_site.middleware import POLICY


@lru_cache(maxsize=1)
def _probe(second: int) -> None:
    """It passes once a second at most, so that asking often writes little."""
    probe()


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    try:
        _probe(int(time.monotonic()))
    except DatabaseError:
        drop_dead_connections()
        return HttpResponse("database unavailable\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    if "HTTP_HX_REQUEST" in request.META:  # its next attempt reads the token anew
        return HttpResponse(status=401)
    return render(request, "errors/stale_form.html", status=403)


@require_safe
def api_manual(request: HttpRequest) -> HttpResponse:
    response = render(request, "api.html")
    response["Content-Security-Policy"] = f"{POLICY}; img-src 'self' data:"  # Swagger UI's icons
    return response
