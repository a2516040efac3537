"""Read Moodle's zip of submissions. Its paths are only parsed, never extracted to disk."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO
from zipfile import ZipFile, ZipInfo

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.validation import excerpt
from worksheets.imports.files import read_limited
from worksheets.imports.readers.file_types import (
    MEGABYTE,
    ZIP_ERRORS,
    damaged,
    password_protected,
    unpacks_to_too_much,
)

ZIP_LIMIT, UNPACKED_LIMIT, MOST_FILES = 200 * MEGABYTE, 500 * MEGABYTE, 2_000
_ENTRY = re.compile(
    r"(?:^|/)([^/]+)_(\d{1,20})_assignsubmission_(?:file|[a-z]+)_?/?(.*)", re.DOTALL
)
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|(?:\._|~\$|\.~lock)[^/]*$|(?:\.DS_Store|Thumbs\.db)$)")
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}
_UTF8_FLAG = 0x800


@dataclass(frozen=True)
class Download:
    name: str
    sender: str = ""  # a student, or a group
    sender_id: str = ""
    content: bytes = b""
    problem: str = ""


def too_many_files() -> Refusal:
    return Refusal(_("You can upload at most %(limit)d files at once.") % {"limit": MOST_FILES})


def _download(path: str, content: bytes = b"", problem: str = "") -> Download:
    path = path.replace("\\", "/")[-1_000:]
    match = _ENTRY.search(path)
    name = (match[3] if match and match[3] else path).rpartition("/")[2]
    stem, dot, extension = name.rpartition(".")
    name = excerpt(stem, 150) + dot + excerpt(extension, 40)
    if not match:
        return Download(name, content=content, problem=problem)
    return Download(name, excerpt(match[1].replace("_", " "), 150), match[2], content, problem)


def _path(entry: ZipInfo) -> str:
    """Some programs write UTF-8 without saying so."""
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def downloads_in(name: str, file: IO[bytes]) -> Iterator[Download]:
    """The files in a zip, one at a time, or else the file itself. Raises Refusal for a bad zip."""
    archive = _archive(name, file)
    if archive is None:
        file.seek(0)
        yield _read(name, file)
        return
    entries = [
        one for one in archive.infolist() if not one.is_dir() and not _LITTER.search(one.filename)
    ]
    if len(entries) > MOST_FILES:
        raise too_many_files()
    if sum(one.file_size for one in entries) > UNPACKED_LIMIT:
        raise unpacks_to_too_much(UNPACKED_LIMIT)
    for entry in entries:
        if entry.flag_bits & 1:
            raise password_protected()
        try:
            with archive.open(entry) as member:
                download = _read(_path(entry), member)
        except ZIP_ERRORS:
            download = _download(_path(entry), problem=str(damaged()))
        yield download


def _read(path: str, file: IO[bytes]) -> Download:
    try:
        return _download(path, read_limited(file))
    except Refusal as refusal:
        return _download(path, problem=str(refusal))


def _archive(name: str, file: IO[bytes]) -> ZipFile | None:
    """A workbook is a zip too, but not one of files."""
    try:
        archive = ZipFile(file) if file.read(2) == b"PK" else None
    except ZIP_ERRORS:
        if name.lower().endswith(".zip"):
            raise damaged() from None
        return None
    return None if archive is None or _DOCUMENT_PARTS & set(archive.namelist()) else archive
