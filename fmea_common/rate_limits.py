"""Rate limits. The counts are in the database, which all servers share."""

import hashlib
import time
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest
from django.utils.translation import gettext as _

from fmea_common.concurrency import slow_lane
from fmea_common.errors import TooManyTries

COSTLY_A_MINUTE = 120
View = TypeVar("View", bound=Callable[..., Any])


def address_of(request: HttpRequest) -> str:
    """Only the entries that our own proxies added can be believed."""
    forwarded = request.headers.get("X-Forwarded-For", "").replace(",", " ").split()
    if 0 < settings.PROXIES <= len(forwarded):
        return str(forwarded[-settings.PROXIES])
    return str(request.META.get("REMOTE_ADDR") or "unknown")


def count_try(what: str, who: object, *, most: int, seconds: int = 60) -> None:
    """Raises TooManyTries. Two tries at one instant may count as one, which does no harm."""
    key, now = f"tries:{what}:{hashlib.sha256(str(who).encode()).hexdigest()}", time.time()
    start, count = cache.get(key, (now, 0))
    if now - start >= seconds:
        start, count = now, 0
    if count >= most:
        raise TooManyTries(_("Wait a few minutes, and try again."))
    cache.set(key, (start, count + 1), seconds)


def costly(view: View) -> View:
    """For a view, or an API view's method: it counts for its user, and takes the slow lane."""

    @wraps(view)
    def limited(*args: Any, **kwargs: Any) -> Any:
        count_try("costly", args[-1].user.pk, most=COSTLY_A_MINUTE)
        with slow_lane():
            return view(*args, **kwargs)

    return cast(View, limited)
