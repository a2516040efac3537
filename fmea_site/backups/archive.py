"""The backup file: a zip of a manifest and of a SQLite database with the product's own tables."""

import errno
import hashlib
import json
import shutil
from importlib.metadata import version
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, is_zipfile

from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from worksheets.imports.readers.file_types import ZIP_ERRORS

FORMAT, VERSION = "fmea-backup", 1
MANIFEST, DATABASE = "manifest.json", "fmea.sqlite3"


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def pack(database: Path, target: IO[bytes]) -> None:
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "release": version("fmea-classroom"),
        "made_at": timezone.now().isoformat(),
        "sha256": _digest(database),
    }
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        archive.write(database, DATABASE)


def unpack(source: IO[bytes], database: Path) -> None:
    """Raises Refusal."""
    no_backup = Refusal(_("This is not a backup of FMEA Classroom."))
    damaged = Refusal(_("The backup is damaged or incomplete. Nothing was changed."))
    if not is_zipfile(source):
        source.seek(0)
        raise damaged if source.read(2) == b"PK" else no_backup
    with database.open("wb") as target:
        try:
            with ZipFile(source) as archive:
                if not {MANIFEST, DATABASE} & set(archive.namelist()):
                    raise no_backup
                manifest = json.loads(archive.read(MANIFEST))
                if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
                    raise no_backup
                if manifest.get("version") != VERSION:
                    raise Refusal(
                        _("This data is from a newer release. Upgrade FMEA Classroom first.")
                    )
                shutil.copyfileobj(archive.open(DATABASE), target)
        except ZIP_ERRORS as error:
            if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                raise
            raise damaged from None
    if _digest(database) != manifest.get("sha256"):
        raise damaged
