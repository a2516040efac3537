"""Requests to a platform: only to its own addresses, and within limits of time and size."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import requests
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.db import transaction
from django.utils.translation import gettext as _
from pylti1p3.exception import LtiServiceException
from pylti1p3.registration import Registration
from pylti1p3.service_connector import ServiceConnector
from urllib3.exceptions import HTTPError

from classroom.lti.models import Platform, ToolKey
from fmea_common.errors import Refusal

TIMEOUT_SECONDS = 8
MAX_RESPONSE_BYTES = 10 * 2**20
MAX_URL_LENGTH = 2000

_tokens: dict[tuple[object, ...], tuple[str, float]] = {}


class PlatformError(Refusal):
    """`reason` is an HTTP status, or another key of `reason_in_words`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason_in_words(reason))
        self.reason = reason


def reason_in_words(reason: str) -> str:
    known = {
        "down": _("Moodle does not answer."),
        "garbled": _("Moodle’s answer could not be read."),
        "address": _("Moodle gave an address that is not one of its registered ones."),
        "token": _("Moodle does not let this site in. Its administrator should check the tool."),
        "left": _("This student has left the Moodle course."),
        "400": _("Moodle cannot grade this person. They may be a teacher, or suspended."),
        "404": _("Moodle no longer has this activity."),
        "409": _("Moodle holds a grade with a later time."),
    }
    return known.get(reason) or _("Moodle answered with error %(status)s.") % {"status": reason}


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def origin_of(url: str) -> str | None:
    """None unless it is HTTPS, or HTTP on loopback. An origin is safe to put in a header."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        return None
    is_plain = url.isascii() and url.isprintable() and not set(url) & set(" \\")
    is_name = host.replace(".", "").replace("-", "").isalnum() or host == "::1"
    is_secure = parts.scheme == "https" or (parts.scheme == "http" and _is_loopback(host))
    if not (is_plain and is_name and is_secure) or "@" in parts.netloc or len(url) > MAX_URL_LENGTH:
        return None
    shown_port = "" if port in (None, {"https": 443, "http": 80}[parts.scheme]) else f":{port}"
    return f"{parts.scheme}://{f'[{host}]' if ':' in host else host}{shown_port}"


def origins_of(addresses: Iterable[str]) -> set[str]:
    return set(filter(None, map(origin_of, addresses)))


class LimitedSession(requests.Session):
    """It follows no redirect, since that could lead anywhere."""

    def __init__(self, addresses: Iterable[str]) -> None:
        super().__init__()
        self.origins = origins_of(addresses)
        self.trust_env = all(one.startswith("https:") for one in self.origins)  # a proxy

    def get_redirect_target(self, resp: requests.Response) -> None:
        return None

    def send(self, request: requests.PreparedRequest, **kwargs: Any) -> requests.Response:
        if origin_of(request.url or "") not in self.origins:
            raise PlatformError("address")
        deadline, content = time.monotonic() + TIMEOUT_SECONDS, bytearray()
        kwargs.update(timeout=TIMEOUT_SECONDS, stream=True)
        with super().send(request, **kwargs) as reply:
            while chunk := reply.raw.read1(2**16, decode_content=True):
                content += chunk
                if len(content) > MAX_RESPONSE_BYTES:
                    raise PlatformError("garbled")
                if time.monotonic() > deadline:
                    raise PlatformError("down")
            reply._content = bytes(content)
        if reply.status_code in range(300, 400):
            raise PlatformError(str(reply.status_code))
        return reply

    def json_from(self, url: str, method: str = "GET", **options: Any) -> Any:
        with translated_errors():
            reply = self.request(method, url, **options)
            if not reply.ok:
                raise PlatformError(f"HTTP {reply.status_code}")  # not the meaning of a score's
            return reply.json()


@contextmanager
def translated_errors() -> Iterator[None]:
    """Whatever goes wrong in an exchange becomes a PlatformError."""
    try:
        yield
    except LtiServiceException as error:
        raise PlatformError(str(error.response.status_code)) from None
    except (requests.JSONDecodeError, KeyError, TypeError, AttributeError, RecursionError):
        raise PlatformError("garbled") from None
    except (requests.RequestException, HTTPError):
        raise PlatformError("down") from None
    except ValueError:
        raise PlatformError("garbled") from None


def _new_key() -> dict[str, str]:
    key, pem = rsa.generate_private_key(65537, 2048), serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    return {"private_pem": private.decode(), "public_pem": public.decode()}


def tool_key() -> ToolKey:
    """It is made on first use. With one fixed id, servers that do so at once agree."""
    return ToolKey.objects.first() or ToolKey.objects.get_or_create(pk=1, defaults=_new_key())[0]


@transaction.atomic
def replace_key() -> None:
    """The old key stops at once. Moodle fetches the new one when it first meets it."""
    ToolKey.objects.all().delete()
    tool_key()


def public_keys() -> dict[str, Any]:
    return {"keys": [Registration.get_jwk(tool_key().public_pem)]}


def registration_of(platform: Platform) -> Registration:
    key = tool_key()
    registration = Registration().set_issuer(platform.issuer).set_client_id(platform.client_id)
    registration.set_tool_private_key(key.private_pem).set_tool_public_key(key.public_pem)
    return registration.set_auth_token_url(platform.token_url)


class Connector(ServiceConnector):
    """For a platform's services. Its tokens are kept by client id, which the library leaves out."""

    def __init__(self, platform: Platform) -> None:
        super().__init__(registration_of(platform), LimitedSession(platform.addresses))
        self.client = platform.token_url, platform.client_id

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        token, expires = _tokens.get((*self.client, scope_key), (None, 0))
        return token if time.monotonic() < expires else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        _tokens[*self.client, scope_key] = access_token, time.monotonic() + float(expires_in) - 60

    def get_access_token(self, scopes: Any) -> str:
        try:
            return super().get_access_token(scopes)
        except LtiServiceException as error:
            raise PlatformError("down" if error.response.status_code >= 500 else "token") from None

    def make_service_request(self, scopes: Any, url: str, **options: Any) -> Any:
        """A platform may forget a token early, so a refused one is replaced once."""
        try:
            return super().make_service_request(scopes, url, **options)
        except LtiServiceException as error:
            if error.response.status_code != 401:
                raise
        _tokens.pop((*self.client, self._scope_key(scopes)), None)
        return super().make_service_request(scopes, url, **options)
