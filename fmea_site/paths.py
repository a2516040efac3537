"""Paths of the templates, static files and data folder, and the secret key file."""

import hashlib
import os
import secrets
import tempfile
from importlib.metadata import version
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

from fmea_site.assets import ASSETS as ASSETS


def data_folder(*, demo: bool) -> Path:
    chosen = os.environ.get("FMEA_DATA_DIR")
    folder = Path(chosen).expanduser() if chosen else user_data_path("fmea-classroom", False)
    folder = folder.resolve() / "demo" if demo else folder.resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use the data folder {folder}: {error.strerror}. Set FMEA_DATA_DIR to another."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """Generated once, and readable by this user alone."""
    path = folder / "secret-key"
    if not path.exists() or not path.read_text().strip():
        # Moved into place whole, so that no other process reads half a key.
        descriptor, temporary = tempfile.mkstemp(dir=folder)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
        Path(temporary).replace(path)
    return path.read_text().strip()


def static_version() -> str:
    """Part of every static address, so browsers can keep the files until one of them changes."""
    digest = hashlib.sha256(version("django-htmx").encode())  # which ships htmx
    for path in sorted((ASSETS / "static").rglob("*.*")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:10]
