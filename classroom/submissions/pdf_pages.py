"""Draw a PDF's pages as pictures in a subprocess, so that none of it runs here or in a browser."""

import struct
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.processes import run_apart
from worksheets.imports.readers.file_types import MEGABYTE

MOST_PAGES, SECONDS, MEMORY = 50, 20, 1024 * MEGABYTE
LONGER_SIDE = 1_700  # in pixels, whatever size the page claims to have
Result = TypeVar("Result")


@dataclass(frozen=True)
class Outline:
    page_count: int
    sizes: list[tuple[int, int]]  # in pixels, of the pages that are shown


def outline_of(content: bytes) -> Outline:
    """Raises Refusal."""
    return _apart(content, _outline)


def page_picture(content: bytes, number: int) -> bytes | None:
    """A PNG, or None if no such page is shown. The first is 1. Raises Refusal."""
    return _apart(content, partial(_picture, number)) if 1 <= number <= MOST_PAGES else None


def _apart(content: bytes, job: Callable[[Any], Result]) -> Result:
    too_long = _("This PDF is too complex to show here. Download it instead.")
    return run_apart(partial(_in_child, content, job), seconds=SECONDS, too_long=too_long)


def _in_child(content: bytes, job: Callable[[Any], Result]) -> Result:
    import pypdfium2  # type: ignore[import-untyped]  # the server itself never loads it

    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    try:
        return job(pypdfium2.PdfDocument(content))
    except pypdfium2.PdfiumError as error:
        if error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY):
            raise Refusal(_("This PDF is protected by a password, so it is not shown.")) from None
        raise Refusal(_("This PDF is damaged, so it is not shown.")) from None


def _scale(size: tuple[float, float]) -> float:
    return LONGER_SIDE / max(*size, 1)


def _outline(pdf: Any) -> Outline:
    sizes = [pdf.get_page_size(index) for index in range(min(len(pdf), MOST_PAGES))]
    pixels = [(round(size[0] * _scale(size)), round(size[1] * _scale(size))) for size in sizes]
    return Outline(len(pdf), pixels)


def _picture(number: int, pdf: Any) -> bytes | None:
    if number > len(pdf):
        return None
    page = pdf[number - 1]
    bitmap = page.render(scale=_scale(page.get_size()), rev_byteorder=True)  # as RGB
    return _png(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride)


def _png(pixels: bytes, width: int, height: int, stride: int) -> bytes:
    lines = (b"\0" + pixels[top : top + 3 * width] for top in range(0, height * stride, stride))
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(lines), 3),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one)) for one in chunks
    )
