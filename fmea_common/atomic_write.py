"""Write a file atomically, so that a failure leaves no partial file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from uuid import uuid4

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal


@contextmanager
def writing_whole(target: Path, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """It is written beside the target, and renamed once it is on the disk."""
    partial = target.parent / f".{uuid4().hex}.part"
    try:
        try:
            partial.touch(mode)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        message = _("The file cannot be written: %(reason)s.") % {"reason": error.strerror}
        raise Refusal(f"{target}: {message}") from None
