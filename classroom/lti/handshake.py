"""The OpenID Connect exchange of a launch: send the browser to the platform, and check its token.

PyJWT checks the token. pylti1p3's own check has no leeway, and accepts a repeated launch.
"""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

import jwt
from django.core import signing
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import ValidationError

from classroom.lti.claims import DEEP_LINK, RESOURCE_LINK, Launch
from classroom.lti.connection import LimitedSession, PlatformError
from classroom.lti.models import Platform, UsedNonce
from fmea_common.concurrency import slow_lane
from fmea_common.errors import Refusal, TooManyTries
from fmea_common.rate_limits import count_try

STATE_SECONDS, LEEWAY_SECONDS = 600, 60
_KEYS_FRESH_FOR = timedelta(hours=1)
_NONCES_KEPT_FOR = timedelta(days=1)  # far longer than anything that holds one is valid


def _expired() -> Refusal:
    return Refusal(_("This launch has expired or was used already."))


def begin(asked: Mapping[str, Any], launch_url: str) -> tuple[str, str]:
    """The platform's address to go to, and the nonce that the browser must keep."""
    found = [
        one
        for one in Platform.objects.filter(is_active=True)
        if one.issuer == asked.get("iss") and asked.get("client_id") in (None, "", one.client_id)
    ]
    if not found or not asked.get("login_hint"):
        raise Refusal(_("This Moodle is not registered here. Tell its administrator."))
    platform, nonce = found[-1], secrets.token_hex(20)
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": launch_url,
        "state": signing.dumps([platform.pk, nonce], salt="lti state"),
        "nonce": nonce,
    } | {name: asked[name] for name in ("login_hint", "lti_message_hint") if name in asked}
    return platform.auth_url + ("&" if "?" in platform.auth_url else "?") + urlencode(query), nonce


def read_state(state: str) -> tuple[Platform, str]:
    try:
        platform_id, nonce = signing.loads(state, salt="lti state", max_age=STATE_SECONDS)
        return Platform.objects.get(pk=platform_id, is_active=True), nonce
    except (signing.BadSignature, Platform.DoesNotExist):
        raise _expired() from None


def use_once(nonce: str) -> None:
    UsedNonce.objects.filter(used_at__lt=timezone.now() - _NONCES_KEPT_FOR).delete()
    try:
        with transaction.atomic():
            UsedNonce.objects.create(value=nonce)
    except IntegrityError:
        raise _expired() from None


def verified(token: str, platform: Platform, nonce: str) -> Launch:
    """Raises a Refusal. A launch passes this only once."""
    checked_at = platform.keys_checked_at
    was_fresh = checked_at is not None and timezone.now() - checked_at < _KEYS_FRESH_FOR
    if not was_fresh:
        _fetch_keys(platform)
    try:
        claims = _decoded(token, platform, may_fetch=was_fresh)
        launch = Launch.model_validate(claims)
    except jwt.ExpiredSignatureError:
        raise _expired() from None
    except jwt.InvalidAudienceError:
        raise Refusal(_("This launch is meant for another tool.")) from None
    except (jwt.PyJWTError, UnicodeError, RecursionError):
        raise Refusal(_("This launch does not come from the registered Moodle.")) from None
    except ValidationError:
        raise Refusal(_("This launch does not say who you are, or in which course.")) from None
    audiences = claims["aud"] if isinstance(claims["aud"], list) else [claims["aud"]]
    if (launch.azp or len(audiences) > 1) and launch.azp != platform.client_id:
        raise Refusal(_("This launch is meant for another tool."))
    if launch.deployment not in platform.deployments:
        raise Refusal(_("This deployment is not registered here. Tell Moodle’s administrator."))
    is_known = launch.message_type == DEEP_LINK or (
        launch.message_type == RESOURCE_LINK and launch.link
    )
    if not is_known or launch.version != "1.3.0":
        raise Refusal(_("This kind of launch is not supported."))
    if launch.nonce != nonce:
        raise _expired()
    use_once(nonce)
    return launch


def _decoded(token: str, platform: Platform, *, may_fetch: bool) -> dict[str, Any]:
    key_id = jwt.get_unverified_header(token).get("kid")
    for key in platform.key_set.get("keys", ()):
        if key.get("kty") == "RSA" and key_id in (None, key.get("kid")):
            with suppress(jwt.InvalidSignatureError, ValueError, TypeError):
                return jwt.decode(
                    token,
                    jwt.PyJWK(key, "RS256"),
                    algorithms=["RS256"],
                    audience=platform.client_id,
                    issuer=platform.issuer,
                    leeway=LEEWAY_SECONDS,
                    options={"require": ["exp", "iat"], "verify_sub": False},
                )
    if not may_fetch:
        raise jwt.InvalidSignatureError
    _fetch_keys(platform)  # it may have a new key
    return _decoded(token, platform, may_fetch=False)


def _fetch_keys(platform: Platform) -> None:
    """If that fails, the known keys stay in use. Forged launches cannot make us ask often."""
    try:
        if platform.key_set:
            count_try("lti-keys", platform.pk, most=30)
        with slow_lane():
            answer = LimitedSession([platform.keys_url]).json_from(platform.keys_url)
        keys = answer.get("keys") if isinstance(answer, dict) else None
        if not isinstance(keys, list) or not all(isinstance(key, dict) for key in keys):
            raise PlatformError("garbled")
        platform.key_set = {"keys": keys}
    except (PlatformError, TooManyTries):
        if not platform.key_set:
            raise
    platform.keys_checked_at = timezone.now()
    platform.save(update_fields=["key_set", "keys_checked_at"])
