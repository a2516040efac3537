"""Register a platform: by hand, or through an administrator's one-time link."""

import secrets
from collections.abc import Mapping
from datetime import timedelta
from hashlib import sha256
from urllib.parse import urlsplit

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.lti.connection import LimitedSession, origin_of, translated_errors
from classroom.lti.models import ID_LIMIT, Platform, RegistrationLink
from classroom.lti.scores import SCORE_SCOPE
from fmea_common.errors import Refusal, invalid
from fmea_common.validation import excerpt

LINK_VALID_FOR = timedelta(days=7)
# Moodle fills these in at each launch.
VARIABLES = {"history": "$Context.id.history", "groups": "$Moodle.Person.userGroupIds"}
_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_ROSTER_SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"


def _check_address(field: str, url: object) -> None:
    if not isinstance(url, str) or not origin_of(url):
        message = _("“%(value)s” must be an HTTPS address, or an HTTP address on this computer.")
        raise invalid(field, message % {"value": excerpt(url, 80)})


@transaction.atomic
def add_platform(
    *, issuer: str, client_id: str, deployment_id: str, auth_url: str, token_url: str, keys_url: str
) -> Platform:
    """A platform that is known already gets these addresses, and one more deployment."""
    urls = {"auth_url": auth_url, "token_url": token_url, "keys_url": keys_url}
    for field, url in ({"issuer": issuer} | urls).items():
        _check_address(field, url)
    ids = {"issuer": issuer, "client_id": client_id, "deployment_id": deployment_id}
    for field, text in ids.items():
        if not 0 < len(text) <= ID_LIMIT or not text.isprintable():
            raise invalid(field, _("Enter 1 to %(limit)d characters.") % {"limit": ID_LIMIT})
    fresh = {"is_active": True, "key_set": {}, "keys_checked_at": None}
    platform, _new = Platform.objects.update_or_create(
        issuer=issuer, client_id=client_id, defaults={**urls, **fresh}
    )
    platform.deployments = sorted({*platform.deployments, deployment_id})
    platform.save(update_fields=["deployments"])
    return platform


def set_active(*, platform: Platform, is_active: bool) -> None:
    """Its courses and accounts stay."""
    Platform.objects.filter(pk=platform.pk).update(is_active=is_active)


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()


def make_link() -> str:
    """Returns its token."""
    token = secrets.token_urlsafe(24)
    RegistrationLink.objects.create(
        digest=_digest(token), expires_at=timezone.now() + LINK_VALID_FOR
    )
    return token


def register(
    *, token: str, configuration_url: str, platform_token: str, ours: Mapping[str, str]
) -> Platform:
    """`ours` has our addresses: login, launch and keys. A failure leaves the link usable."""
    link = RegistrationLink.objects.filter(digest=_digest(token), expires_at__gt=timezone.now())
    if not link.filter(is_used=False).update(is_used=True):
        raise Refusal(_("This link has been used or has expired. Make a new one."))
    try:
        if not configuration_url:
            raise Refusal(_("Paste this link into Moodle, under “Manage tools”."))
        _check_address("openid_configuration", configuration_url)
        with translated_errors():
            return _register(configuration_url, platform_token, ours)
    except Refusal:
        link.update(is_used=False)
        raise


def _register(configuration_url: str, platform_token: str, ours: Mapping[str, str]) -> Platform:
    session = LimitedSession([configuration_url])
    theirs = session.json_from(configuration_url)
    # Or any site could claim to be another, and then log in as that site's people.
    if origin_of(theirs["issuer"]) != origin_of(configuration_url) or not (
        configuration_url.startswith(theirs["issuer"].rstrip("/") + "/")
    ):
        raise Refusal(_("This platform names another site as its issuer."))
    request = {
        "application_type": "web",
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "client_name": "FMEA Classroom",
        "initiate_login_uri": ours["login"],
        "redirect_uris": [ours["launch"]],
        "jwks_uri": ours["keys"],
        "token_endpoint_auth_method": "private_key_jwt",
        "scope": f"{SCORE_SCOPE} {_ROSTER_SCOPE}",
        _TOOL: {
            "domain": urlsplit(ours["launch"]).netloc,
            "target_link_uri": ours["launch"],
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "custom_parameters": VARIABLES,
            "messages": [{"type": "LtiDeepLinkingRequest", "target_link_uri": ours["launch"]}],
        },
    }
    headers = {"Authorization": f"Bearer {platform_token}"} if platform_token else {}
    given = session.json_from(
        theirs["registration_endpoint"], "POST", json=request, headers=headers
    )
    return add_platform(
        issuer=theirs["issuer"],
        client_id=str(given["client_id"]),
        deployment_id=str(given[_TOOL]["deployment_id"]),
        auth_url=theirs["authorization_endpoint"],
        token_url=theirs["token_endpoint"],
        keys_url=theirs["jwks_uri"],
    )
