"""The base API view: JSON parsing, pagination and error responses."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import IO, Any, cast

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, views
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import BaseParser
from rest_framework.response import Response

from fmea_common.errors import Invalid, Refusal, TooManyTries
from worksheets.domain.steps import Deleted
from worksheets.imports.files import read_limited
from worksheets.imports.readers.json_file import parse_json


class JsonParser(BaseParser):
    """With the size limit and the messages that files get."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        return parse_json(read_limited(stream))


class AlwaysJson(DefaultContentNegotiation):
    """A script that accepts only a PDF still gets its file, and its errors as JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pages(PageNumberPagination):
    page_size = 100


class View(views.APIView):
    content_negotiation_class = AlwaysJson
    parser_classes = [JsonParser]

    @property
    def user(self) -> AbstractBaseUser:
        return cast(AbstractBaseUser, self.request.user)

    @property
    def body(self) -> dict[str, Any]:
        data: object = self.request.data
        if not isinstance(data, dict):
            raise Refusal(_("This must be an object with keys, in curly brackets."))
        return data

    def paged(
        self, items: QuerySet[Any] | Sequence[Any], show: Callable[[Any], object]
    ) -> Response:
        pages = Pages()
        page: list[Any] = pages.paginate_queryset(cast(Any, items), self.request, self) or []
        return pages.get_paginated_response([show(item) for item in page])


def _detail(status: int) -> str | None:
    """DRF has no Serbian messages, so these are ours."""
    return {
        401: _("Log in, or send a valid token as “Authorization: Token KEY”."),
        403: _("You do not have permission to do this."),
        404: _("Not found"),
        405: _("This HTTP method is not allowed at this address."),
        415: _("Send JSON as “application/json”, and a file as “multipart/form-data”."),
    }.get(status)


def handle_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Invalid):
        by_field = defaultdict(list)
        for problem in error.problems[:100]:
            by_field[problem.place or "detail"].append(problem.message)
        return Response(by_field | {"detail": str(error)}, 400)
    if isinstance(error, Refusal):
        statuses: dict[type, int] = {Deleted: 404, TooManyTries: 429}
        return Response({"detail": str(error)}, statuses.get(type(error), 400))
    response = views.exception_handler(error, context)
    if response and "CSRF" in str(error) and isinstance(error, exceptions.PermissionDenied):
        response.data = {
            "detail": _("If you use the browser’s session, also send the X-CSRFToken header.")
        }
    elif response and (detail := _detail(response.status_code)):
        response.data = {"detail": detail}
    return response


@csrf_exempt
@login_not_required
def nowhere(request: HttpRequest) -> JsonResponse:
    """A mistyped address gets JSON too."""
    return JsonResponse({"detail": _detail(404)}, status=404)
