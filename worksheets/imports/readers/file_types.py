"""Detect a file's type from its content. An unsupported type is named in the error."""

import io
import zlib
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.input_files import MEGABYTE as MEGABYTE

UNPACKED_LIMIT = 100 * MEGABYTE
# All that Python raises for a damaged zip.
ZIP_ERRORS = (BadZipFile, zlib.error, EOFError, OSError, LookupError, ValueError, RuntimeError)

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF")
_ARCHIVES = (b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b")


def damaged() -> Refusal:
    return Refusal(_("The file is damaged or incomplete. Save it again, or download it again."))


def password_protected() -> Refusal:
    return Refusal(_("The file is protected by a password. Save a copy without one."))


def no_spreadsheet(kind: str) -> Refusal:
    message = _("This is %(kind)s, not a spreadsheet. Put the table into Excel, and save it.")
    return Refusal(message % {"kind": kind})


def unpacks_to_too_much(limit: int) -> Refusal:
    message = _("Unpacked, the file is larger than the limit of %(limit)d MB.")
    return Refusal(message % {"limit": limit // MEGABYTE})


def is_word(content: bytes) -> bool:
    """Raises Refusal for a zip that is damaged, protected or too large."""
    return content.startswith(b"PK\x03\x04") and "word" in _checked_zip(content)[0]


def _old_word() -> Refusal:
    return Refusal(_("This Word document is in an older or another format. Save it as .docx."))


def is_workbook(content: bytes) -> bool:
    """False for what may be text. Raises Refusal for anything else."""
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _check_zip(content)
        return True
    if content.startswith(_OLD_OFFICE):
        _check_old_office(content)
        return True
    if content[:1024].lstrip().startswith(b"%PDF"):
        raise no_spreadsheet(_("a PDF document"))
    if content.startswith(b"{\\rtf"):
        raise _old_word()
    if content.startswith(_PICTURES):
        raise no_spreadsheet(_("a picture"))
    if content.startswith(_ARCHIVES):
        raise _archive()
    return False


def _archive() -> Refusal:
    return Refusal(_("This is an archive of files, not a spreadsheet. Unpack it first."))


def _check_old_office(content: bytes) -> None:
    """A password puts even an .xlsx into this container."""

    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in content

    if has_stream("EncryptedPackage") or has_stream("EncryptionInfo"):
        raise password_protected()
    if has_stream("WordDocument") and not has_stream("Workbook"):
        raise _old_word()
    if has_stream("PowerPoint Document"):
        raise no_spreadsheet(_("a presentation"))


def _checked_zip(content: bytes) -> tuple[set[str], bytes]:
    """Its top folders, and an OpenDocument file's manifest."""
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            if sum(one.file_size for one in entries) > UNPACKED_LIMIT:
                raise unpacks_to_too_much(UNPACKED_LIMIT)
            if any(one.flag_bits & 1 for one in entries):
                raise password_protected()
            names = set(archive.namelist())
            manifest = b"".join(map(archive.read, names & {"META-INF/manifest.xml", "mimetype"}))
            types = b"".join(map(archive.read, names & {"[Content_Types].xml"}))
    except ZIP_ERRORS:
        raise damaged() from None
    folders = {name.replace("\\", "/").partition("/")[0].lower() for name in names}
    if b"wordprocessingml.document.main" in types and "xl" not in folders:
        folders.add("word")  # whatever the folder of its main part is called
    if b"encryption-data" in manifest:
        raise password_protected()
    return folders, manifest


def _check_zip(content: bytes) -> None:
    folders, manifest = _checked_zip(content)
    if "xl" in folders or b"opendocument.spreadsheet" in manifest:
        return
    if "word" in folders or b"opendocument.text" in manifest:
        raise _old_word()
    if "ppt" in folders or b"opendocument.presentation" in manifest:
        raise no_spreadsheet(_("a presentation"))
    raise _archive()
