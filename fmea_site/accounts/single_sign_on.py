"""Single sign-on through one OpenID Connect provider. Without one, these pages do not exist."""

import logging
from collections.abc import Callable
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.providers.openid_connect import views
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from requests import RequestException

from fmea_common.concurrency import slow_lane
from fmea_common.validation import excerpt
from fmea_site.accounts.models import User


def _turn_back(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("account_profile" if request.user.is_authenticated else "account_login")


def _failed(request: HttpRequest, error: BaseException | None) -> HttpResponse:
    logging.getLogger("fmea.sign_on").error("", exc_info=error)
    return _turn_back(request, _("Single sign-on did not work. Try again, or use a password."))


class SignOnAdapter(DefaultSocialAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        """The provider vouches for its people, so they need no course code."""
        return True

    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> User:
        user: User = super().populate_user(request, sociallogin, data)
        parts = filter(None, (data.get("first_name"), data.get("last_name")))
        user.full_name = excerpt(data.get("name") or " ".join(parts), 150)
        user.username = user.username or user.email.partition("@")[0]
        return user

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        """Addresses here are not verified, so sharing one never joins two accounts."""
        if sociallogin.state.get("process") == "connect":
            if not request.user.is_authenticated:
                raise ImmediateHttpResponse(_failed(request, None))
            if sociallogin.is_existing and sociallogin.user != request.user:
                message = _("This single sign-on login is already connected to another account.")
                raise ImmediateHttpResponse(_turn_back(request, message))
            return
        email = sociallogin.user.email
        if (
            not sociallogin.is_existing
            and email
            and User.objects.filter(email__iexact=email).exists()
        ):
            message = _(
                "An account with your email address already exists. Log in with its "
                "password, then connect single sign-on under “My account”."
            )
            raise ImmediateHttpResponse(_turn_back(request, message))

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("account_profile")

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: Any = None,
        exception: Any = None,
        extra_context: Any = None,
    ) -> NoReturn:
        raise ImmediateHttpResponse(_failed(request, exception))


def _ask_provider(
    view: Callable[..., HttpResponse], request: HttpRequest, provider_id: str
) -> HttpResponse:
    if not settings.SIGN_ON:
        raise Http404
    try:
        with slow_lane():
            return view(request, provider_id)
    except (RequestException, KeyError) as error:  # it is down, or its answer lacks something
        return _failed(request, error)


@login_not_required
@require_POST
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    """A page goes on to the provider: our policy lets no form be redirected to another host."""
    response = _ask_provider(views.login, request, provider_id)
    if response.get("Location", "/").startswith("/"):
        return response
    page = render(request, "account/sign_on.html", {"url": response["Location"]})
    page["Refresh"] = f"0; url={response['Location']}"
    return page


@login_not_required
@require_safe
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _ask_provider(views.callback, request, provider_id)
