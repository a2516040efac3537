"""API tokens. Only a hash is stored, so a stolen database reveals no token."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions

from fmea_common.validation import excerpt
from fmea_site.accounts.models import Token, User


def _digest(key: str) -> str:
    # A key is 256 random bits, so it needs no salt and no slow hash.
    return hashlib.sha256(key.encode()).hexdigest()


def make_token(*, user: User, name: str = "") -> str:
    """Returns the key, which cannot be had again."""
    key = secrets.token_hex(32)
    Token.objects.create(user=user, name=excerpt(name, 100), digest=_digest(key), start=key[:6])
    return key


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.filter(digest=_digest(key), user__is_active=True)
        if (token := tokens.select_related("user").first()) is None:
            raise exceptions.AuthenticationFailed
        now = timezone.now()
        if token.used_at is None or now - token.used_at > timedelta(hours=1):
            Token.objects.filter(pk=token.pk).update(used_at=now)
        return token.user, token


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": "Token KEY",
        }
