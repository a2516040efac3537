"""Read and validate environment variables. An error names the variable."""

import difflib
import os
import re
from collections.abc import Sequence
from email.utils import parseaddr
from typing import Any, NoReturn
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

NAMES = (
    "FMEA_ALLOWED_HOSTS",
    "FMEA_DATA_DIR",
    "FMEA_DEBUG",
    "FMEA_DEMO",
    "FMEA_HTTPS",
    "FMEA_LANGUAGE",
    "FMEA_MAIL_FROM",
    "FMEA_MAIL_URL",
    "FMEA_OIDC_CLIENT_ID",
    "FMEA_OIDC_CLIENT_SECRET",
    "FMEA_OIDC_ISSUER",
    "FMEA_OIDC_NAME",
    "FMEA_PROXIES",
    "FMEA_SECRET_KEY",
    "FMEA_SIGNUP",
    "FMEA_TIME_ZONE",
)
LOOPBACK_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
_HOST = re.compile(r"\*|\.?[a-z0-9-]+(\.[a-z0-9-]+)*|\[[0-9a-f:.]+\]", re.IGNORECASE)
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


def refuse(name: str, rule: str) -> NoReturn:
    """The value is never quoted, because it may hold a password."""
    raise ImproperlyConfigured(f"{name} {rule}.")


def text(name: str, default: str = "") -> str:
    """An empty variable counts as unset, since Compose passes those on."""
    return os.environ.get(name, "").strip() or default


def check_spelling() -> None:
    for name in os.environ.keys() - {*NAMES}:
        similar = difflib.get_close_matches(name, NAMES, n=1, cutoff=0.88)
        if name.startswith("FMEA_") and similar:
            refuse(name, f"is not a setting. You may mean {similar[0]}")


def choice(name: str, choices: Sequence[str]) -> str:
    """The first is the default."""
    if (value := text(name, choices[0]).lower()) not in choices:
        refuse(name, f"must be one of: {', '.join(choices)}")
    return value


def flag(name: str) -> bool:
    if (value := text(name, "0").lower()) not in (*_YES, *_NO):
        refuse(name, "must be 1 or 0")
    return value in _YES


def proxies(*, https: bool) -> int:
    if not re.fullmatch("[0-9]", value := text("FMEA_PROXIES", str(int(https)))):
        refuse("FMEA_PROXIES", "must be the number of proxies in front of the site, such as 1")
    return int(value)


def time_zone() -> str:
    name = text("FMEA_TIME_ZONE", "Europe/Belgrade")
    try:
        ZoneInfo(name)
    except (ValueError, KeyError, OSError):
        refuse("FMEA_TIME_ZONE", "must be a time zone such as Europe/Belgrade")
    return name


def hosts(*, needed_by: str | None) -> list[str]:
    """Links in mail and redirects are built from the request's host, so it must be ours."""
    named = text("FMEA_ALLOWED_HOSTS").replace(",", " ").split()
    if not all(map(_HOST.fullmatch, named)):
        refuse(
            "FMEA_ALLOWED_HOSTS",
            "must list names such as fmea.example.org, with no https:// and no port",
        )
    if needed_by and (not named or "*" in named):
        refuse("FMEA_ALLOWED_HOSTS", f"must name the site when {needed_by} is set")
    return LOOPBACK_HOSTS + named


def given_secret_key() -> str:
    key = text("FMEA_SECRET_KEY")
    if key and (len(key) < 50 or len(set(key)) < 5):
        refuse("FMEA_SECRET_KEY", "must be at least 50 random characters")
    return key


def postgresql(url: str) -> dict[str, Any]:
    try:
        if not url.startswith(("postgres://", "postgresql://")):
            raise ValueError
        database = dict(dj_database_url.parse(url, conn_max_age=0, conn_health_checks=True))
    except ValueError:
        database = {}
    if not database.get("NAME"):
        refuse("DATABASE_URL", "must look like postgresql://user:password@host:5432/name")
    return database


def mail() -> dict[str, Any] | None:
    if not (url := text("FMEA_MAIL_URL")):
        return None
    try:
        parts = urlsplit(url)
        port = parts.port or _MAIL_PORTS[parts.scheme]
        if parts.scheme not in _MAIL_PORTS or not parts.hostname:
            raise ValueError
    except (ValueError, KeyError):
        refuse(
            "FMEA_MAIL_URL",
            "must look like smtp+tls://user:password@host:587; or use smtps:// or smtp://",
        )
    if not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(sender := text("FMEA_MAIL_FROM"))[1]):
        refuse("FMEA_MAIL_FROM", "must be the address that mail comes from")
    return {
        "EMAIL_HOST": parts.hostname,
        "EMAIL_PORT": port,
        "EMAIL_HOST_USER": unquote(parts.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(parts.password or ""),
        "EMAIL_USE_TLS": parts.scheme == "smtp+tls",
        "EMAIL_USE_SSL": parts.scheme == "smtps",
        "DEFAULT_FROM_EMAIL": sender,
    }


def single_sign_on() -> dict[str, Any] | None:
    """The provider, as allauth describes one."""
    needed = ("FMEA_OIDC_ISSUER", "FMEA_OIDC_CLIENT_ID", "FMEA_OIDC_CLIENT_SECRET")
    issuer, client_id, secret = values = [text(name) for name in needed]
    if not any(values):
        return None
    if not all(values):
        refuse(needed[values.index("")], "must be set too, for single sign-on")
    if not re.match(r"https://[^/\s]+|http://(localhost|127\.0\.0\.1)(:\d+)?(/|$)", issuer):
        refuse("FMEA_OIDC_ISSUER", "must be an address that starts with https://")
    return {
        "provider_id": "sso",
        "name": text("FMEA_OIDC_NAME", issuer.split("/")[2]),
        "client_id": client_id,
        "secret": secret,
        "settings": {"server_url": issuer.rstrip("/"), "oauth_pkce_enabled": True},
    }
