"""The django-allauth adapter."""

from ipaddress import ip_address
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fmea_common.rate_limits import address_of


class AccountAdapter(DefaultAccountAdapter):
    # Our own words, because allauth's Serbian catalogues lack some of these.
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_taken": gettext_lazy("Another account has this email address."),
        "username_taken": gettext_lazy("This username is taken."),
        "enter_current_password": gettext_lazy("This is not your current password."),
        "email_password_mismatch": gettext_lazy("The email address or the password is wrong."),
        "username_password_mismatch": gettext_lazy("The username or the password is wrong."),
        "too_many_login_attempts": gettext_lazy(
            "Too many wrong passwords for this account. Try again in five minutes."
        ),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return settings.SIGNUP != "closed"

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """allauth would count for each of the site's names and ports apart."""
        return str(credentials.get("email", credentials.get("username", ""))).lower()

    def get_client_ip(self, request: HttpRequest) -> str:
        try:
            return str(ip_address(address_of(request)))
        except ValueError:  # such as a proxy that adds the port
            return "0.0.0.0"

    def add_message(
        self, request: HttpRequest, level: int, message_template: Any = None, *args: Any, **kw: Any
    ) -> None:
        """The next page shows that a login or logout worked, so only a new password is told."""
        if "password" in str(message_template):
            messages.success(request, _("Your password has been changed."))
