"""Addresses that only take a form. Back, a reload or a new login can still open one with GET."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

View = Callable[..., HttpResponse]


def posted_from(page: str, *parameters: str) -> Callable[[View], View]:
    """Like `require_POST`, but GET leads to the route `page`, which takes these parameters."""

    def decorate(view: View) -> View:
        only_posted = require_POST(view)

        @wraps(only_posted)
        def lead_back(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            if request.method in ("GET", "HEAD"):
                return redirect(page, *(kwargs[name] for name in parameters))
            return only_posted(request, *args, **kwargs)

        return lead_back

    return decorate
