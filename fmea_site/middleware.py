"""Middleware: content security policy, upload limits and concurrency limits."""

from collections.abc import Callable
from contextlib import nullcontext

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.http.request import RawPostDataException
from django.utils.translation import gettext as _

from fmea_common.concurrency import poll_gate, quick_lane
from fmea_common.errors import Refusal, TooManyTries
from fmea_common.web import security_policy
from fmea_site.error_pages import error_page

View = Callable[[HttpRequest], HttpResponse]

POLICY = security_policy()


def content_security_policy(get_response: View) -> View:
    """No inline script or style, and nothing from another host."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        # Lab computers are shared: Back must not show a sheet after its owner has logged out.
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def _read_body(request: HttpRequest, size: int) -> None:
    """Read it now, so that someone on a slow connection holds no place meanwhile."""
    if request.content_type in ("multipart/form-data", "application/x-www-form-urlencoded"):
        request.FILES  # noqa: B018
    elif 0 < size <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        request.body  # noqa: B018


def _explained(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """Back, a reload or a new login can open a form's address, for which Django's page is blank."""
    if response.status_code != 405 or request.method != "GET" or response.content:
        return response
    message = _("This address only takes a form. Go back to the page, and click its button again.")
    page = error_page(request, 405, message)
    page["Allow"] = response["Allow"]
    return page


class Admission:
    """Takes in a request's body, gives it a place in the quick lane, and explains refusals."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or 0)
        size = int(length[:18]) if length.isdecimal() else 0
        if size > settings.LARGEST_UPLOAD:
            message = _("The file is larger than the limit of %(limit)d MB.")
            return error_page(
                request, 413, message % {"limit": settings.LARGEST_UPLOAD // 2**20 - 1}
            )
        # Django would take such a body for empty. `fmea serve` has measured it by now.
        if "HTTP_TRANSFER_ENCODING" in request.META and not request.META.get("CONTENT_LENGTH"):
            return error_page(request, 411, _("Send the request with a Content-Length header."))
        try:
            _read_body(request, size)
        except RequestDataTooBig:
            return error_page(request, 413, _("This change is too large to save."))
        with poll_gate() if request.path.endswith("/poll/") else nullcontext(True) as admitted:
            if not admitted:
                return HttpResponse(status=202)
            with quick_lane():
                return _explained(request, self.get_response(request))

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refusal):
            return error_page(request, 429 if isinstance(error, TooManyTries) else 400, str(error))
        if isinstance(error, RawPostDataException):  # a form was sent where JSON is read
            return error_page(request, 400, _("The request was not understood"))
        return None
