"""The addresses that a platform is given, and the way out of its frame."""

import secrets
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core import signing
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from classroom.lti import handshake
from classroom.lti.arrival import Arrival, arrive
from classroom.lti.claims import Launch
from classroom.lti.connection import origins_of, public_keys
from classroom.lti.views import picking
from classroom.lti.views.frames import framed_page, opened_by_platform, our_addresses
from fmea_common.errors import Refusal

TICKET_SECONDS = 3600


@login_not_required
@require_safe
def keys(request: HttpRequest) -> HttpResponse:
    return JsonResponse(public_keys())


def _cookie_names(nonce: str) -> tuple[str, str]:
    """Of its own for each launch, so that two tabs do not disturb each other."""
    return f"lti_{nonce[:8]}", f"lti_plain_{nonce[:8]}"


@opened_by_platform
@require_http_methods(["GET", "POST"])
def login(request: HttpRequest) -> HttpResponse:
    """The cookie ties the launch to this browser, or anyone could log a visitor in as another."""
    asked = request.POST if request.method == "POST" else request.GET
    url, nonce = handshake.begin(asked, our_addresses(request)["launch"])
    response, (name, plain_name) = HttpResponseRedirect(url), _cookie_names(nonce)
    options: dict[str, Any] = {
        "max_age": handshake.STATE_SECONDS,
        "httponly": True,
        "path": "/lti/",
    }
    response.set_cookie(name, nonce, secure=True, samesite="None", **options)
    # Python learns this attribute only in 3.14. It lets the cookie work in a frame.
    response.cookies[name]["samesite"] = "None; Partitioned"
    if not request.is_secure():
        response.set_cookie(plain_name, nonce, **options)
    return response


def _landing(arrival: Arrival, launch: Launch) -> str:
    activity = arrival.activity
    assignment = activity.assignment if activity else None
    if assignment and (assignment.is_open or launch.is_teacher):
        return assignment.get_absolute_url()
    if activity and launch.is_teacher:
        return reverse("lti:activity", args=[activity.pk])
    return arrival.context.course.get_absolute_url()


def _is_framed(request: HttpRequest, launch: Launch) -> bool:
    return "frame" in request.headers.get("Sec-Fetch-Dest", launch.presentation.document_target)


@opened_by_platform
@require_http_methods(["GET", "POST"])  # a bookmark gets the plain page too
def launch(request: HttpRequest) -> HttpResponse:
    platform, nonce = handshake.read_state(request.POST.get("state", ""))
    if nonce not in map(request.COOKIES.get, _cookie_names(nonce)):
        message = _("Your browser did not keep this site’s cookie. Allow cookies, and try again.")
        raise Refusal(message)
    claims = handshake.verified(request.POST.get("id_token", ""), platform, nonce)
    with translation.override(claims.serbian or translation.get_language()):
        arrival = arrive(platform=platform, launch=claims)
        if arrival.activity is None:
            return picking.first_page(arrival, claims)
        visit = {
            "path": _landing(arrival, claims),
            "is_new": arrival.is_new,
            "language": claims.serbian if arrival.is_new else None,
        }
        if not _is_framed(request, claims):
            return _enter(request, arrival.user, **visit)
        # Our login cookie does not work in another site's frame.
        ticket = signing.dumps([arrival.user.pk, secrets.token_hex(20), visit], salt="lti open")
        title = arrival.activity.assignment or arrival.context.course
        context = {"ticket": ticket, "title": title, "name": arrival.user.get_full_name()}
        _log_in(request, arrival.user)
        return framed_page("open", context, origins_of(platform.addresses))


@opened_by_platform
@require_http_methods(["GET", "POST"])  # Back gets the plain page too
def open_window(request: HttpRequest) -> HttpResponse:
    """Only from our own page, or a link could log a visitor in as its sender."""
    try:
        if request.headers.get("Origin") != request.build_absolute_uri("/").rstrip("/"):
            raise signing.BadSignature
        ticket = request.POST.get("ticket", "")
        user_id, nonce, visit = signing.loads(ticket, salt="lti open", max_age=TICKET_SECONDS)
    except signing.BadSignature:
        raise Refusal(_("This launch has expired or was used already.")) from None
    user = auth.get_user_model().objects.filter(pk=user_id, is_active=True).first()
    if user is None:
        raise Refusal(_("This launch has expired or was used already."))
    if request.user == user:
        return redirect(visit["path"])
    handshake.use_once(nonce)
    return _enter(request, user, **visit)


def _log_in(request: HttpRequest, user: Any) -> bool:
    """An account that has become an administrator's must give its password."""
    if user.is_superuser or user.is_staff:
        return False
    auth.login(request, user)
    return True


def _enter(
    request: HttpRequest, user: Any, *, path: Any, is_new: Any, language: Any
) -> HttpResponse:
    if not _log_in(request, user):
        return redirect_to_login(path)
    response = redirect(path)
    if language:
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, settings.LANGUAGE_COOKIE_AGE)
    if is_new:
        with translation.override(language or translation.get_language()):
            message = _("If you already had an account here, join the two under “My account”.")
        messages.info(request, message)
    return response
