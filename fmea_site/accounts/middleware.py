"""Middleware that demands a login, and tells htmx when the login has ended."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase


class LoginRequired(LoginRequiredMiddleware):
    def process_view(
        self,
        request: HttpRequest,
        view_func: Callable[..., HttpResponseBase],
        view_args: tuple[Any, ...],
        view_kwargs: dict[str, Any],
    ) -> HttpResponseBase | None:
        to_login = super().process_view(request, view_func, view_args, view_kwargs)
        if "HTTP_HX_REQUEST" not in request.META:
            return to_login
        # htmx would follow the redirect and report 200. And a page that was opened by one person
        # must not save as the next one who logs in at that computer.
        page_user = request.META.get("HTTP_X_FMEA_USER")
        if to_login or page_user not in (None, str(request.user.pk)):
            return HttpResponse(status=401)
        return None
