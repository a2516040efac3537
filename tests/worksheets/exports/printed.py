"""Read a PDF back: its text, the places of its words, and its empty boxes."""

import io
import re
import subprocess
from typing import NamedTuple

from pypdf import PdfReader
from pypdf.generic import ContentStream

from tests.helpers import program

_WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


class Word(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    text: str

    def overlaps(self, other):
        """By more than the boxes of two neighbouring lines do."""
        across = min(self.right, other.right) - max(self.left, other.left)
        return across > 0.5 and min(self.bottom, other.bottom) - max(self.top, other.top) > 3


def pages_of(pdf):
    return PdfReader(io.BytesIO(pdf)).pages


def text_of(*pages):
    return " ".join(" ".join(page.extract_text().replace("\u200b", "").split()) for page in pages)


def words_in_place(pdf):
    """Of each page. pdftotext leaves out what lies beyond the paper's edge."""
    command = [program("pdftotext", package="poppler-utils"), "-raw", "-bbox", "-", "-"]
    found = subprocess.run(command, input=pdf, check=True, capture_output=True).stdout.decode()
    return [
        [Word(*map(float, place), text) for *place, text in _WORD.findall(page)]
        for page in found.split("<page ")[1:]
    ]


def boxes_in(*pages):
    """A font draws its glyph 0 for a character that it lacks."""
    count = 0
    for page in pages:
        for operands, operator in ContentStream(page.get_contents(), page.pdf).operations:
            if operator in (b"Tj", b"TJ"):
                parts = operands[0] if operator == b"TJ" else operands
                codes = b"".join(getattr(part, "original_bytes", b"") for part in parts)
                count += sum(codes[at : at + 2] == b"\0\0" for at in range(0, len(codes), 2))
    return count
