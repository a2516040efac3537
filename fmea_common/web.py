"""Helpers for views: a typed request, error messages and safe redirects."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from django.contrib import messages
from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation.trans_real import DjangoTranslation
from django.views.decorators.http import require_http_methods
from django.views.i18n import JavaScriptCatalog
from django_htmx.middleware import HtmxDetails

from fmea_common.errors import Refusal


class LoggedInRequest(HttpRequest):
    """A request that has passed the middleware which demands a login."""

    user: AbstractBaseUser  # type: ignore[assignment]
    htmx: HtmxDetails


page_with_form = require_http_methods(["GET", "HEAD", "POST"])


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    """A refusal ends the block, and is shown on the next page."""
    try:
        yield
    except Refusal as refusal:
        messages.error(request, refusal.brief)


def security_policy(partners: Sequence[str] = ()) -> str:
    """No inline script or style. Only partners may frame the page, or take its forms."""
    forms, frames = " ".join(["'self'", *partners]), " ".join(partners) or "'none'"
    return (
        "default-src 'self'; object-src 'none'; base-uri 'none'; "
        f"form-action {forms}; frame-ancestors {frames}"
    )


def is_own_path(target: str) -> bool:
    """Whether a redirect to it stays on this site."""
    return target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None)


@cache
def script_messages(language: str) -> dict[str, Any]:
    catalog = JavaScriptCatalog()
    catalog.translation = DjangoTranslation(language, domain="djangojs")
    return catalog.get_catalog()
