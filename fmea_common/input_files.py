"""Read a file that a user names or sends, up to a limit."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from fmea_common.errors import Refusal
from fmea_common.translation import gettext as _

MEGABYTE = 1024 * 1024
FILE_LIMIT = 10 * MEGABYTE


def read_limited(file: IO[bytes]) -> bytes:
    content = file.read(FILE_LIMIT + 1)
    if len(content) > FILE_LIMIT:
        message = _("The file is larger than the limit of %(limit)d MB.")
        raise Refusal(message % {"limit": FILE_LIMIT // MEGABYTE})
    if not content.strip():
        raise Refusal(_("The file is empty."))
    return content


@contextmanager
def reading(path: Path) -> Iterator[bytes]:
    """A file's content. Any refusal within gets the file's name in front."""
    try:
        with path.open("rb") as file:
            content = read_limited(file)
        yield content
    except FileNotFoundError:
        message = _("There is no such file.")
        raise Refusal(f"{path}: {message}") from None
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None
