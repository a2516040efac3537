"""Pages that may stand in a platform's frame, which no other page of ours may."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.csrf import csrf_exempt

from fmea_common.errors import Refusal, TooManyTries
from fmea_common.web import security_policy

View = Callable[..., HttpResponse]


def our_addresses(request: HttpRequest) -> dict[str, str]:
    names = ("login", "launch", "keys")
    return {name: request.build_absolute_uri(reverse(f"lti:{name}")) for name in names}


def framed_page(
    template: str, context: Mapping[str, Any], origins: Iterable[str], status: int = 200
) -> HttpResponse:
    """These origins may frame it and take its forms. It knows nothing of who is logged in."""
    response = HttpResponse(
        render_to_string(f"classroom/lti/{template}.html", context), status=status
    )
    response["Content-Security-Policy"] = security_policy(sorted(origins))
    return response


def opened_by_platform(view: View) -> View:
    """It needs no login and no CSRF token. A refusal is a plain page, with nothing to click."""

    @wraps(view)
    def plainly(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            return view(request, **arguments)
        except Refusal as refusal:
            status = 429 if isinstance(refusal, TooManyTries) else 400
            return framed_page("refused", {"message": refusal.brief}, ["*"], status)

    return login_not_required(csrf_exempt(xframe_options_exempt(plainly)))
