"""What Typst's fonts can show, and how wide. It is asked, since the system's fonts fill in."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from django.conf import settings
from pydantic import BaseModel

from worksheets.exports.typesetting.symbols import in_unicode
from worksheets.exports.typst_process import query_apart, query_here

# Always measured, so that most documents need no question of their own.
_COMMON = {
    *map(chr, (*range(0x20, 0x7F), *range(0xA0, 0x180), *range(0x400, 0x460))),
    *"–—‘’“”„•…→\u200b",
}
_AT_ONCE = 4_000  # characters, to bound Typst's memory
_TOKEN = re.compile(r" +|[^ ]*?\w-(?=\w)|[^ ]+")  # a line may end after any of these

_OWN_SCRIPTS = r"\x20-\u052f\u1e00-\u20cf\u2100-\u2bff"
_KEYCAP = re.compile("\ufe0f?\u20e3")  # it would be drawn over its digit


class Glyph(NamedTuple):
    width: float  # in ems
    bold_width: float
    exists: bool


def _measure(characters: list[str]) -> dict[str, Glyph]:
    query = query_apart if settings.TYPESET_APART else query_here
    template, glyphs = (files(__package__) / "glyphs.typ").read_bytes(), []
    for start in range(0, len(characters), _AT_ONCE):
        inputs = {"characters": json.dumps(characters[start : start + _AT_ONCE])}
        glyphs += json.loads(query(template, inputs))
    return {character: Glyph(*one) for character, one in zip(characters, glyphs, strict=True)}


@lru_cache(maxsize=1)
def _common_glyphs() -> dict[str, Glyph]:
    return _measure(sorted(_COMMON))


def texts_in(data: object) -> Iterator[str]:
    waiting = [data]
    while waiting:
        value = waiting.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, list | tuple):
            waiting += value
        elif isinstance(value, dict | BaseModel):
            waiting += (value if isinstance(value, dict) else vars(value)).values()


class Fonts:
    """For one document. It is given all the texts first, so that Typst is asked only once."""

    def __init__(self, texts: Iterable[str]) -> None:
        characters: set[str] = set()
        for text in texts:
            characters.update(text)
        # A symbol's meaning depends on whether it stands as a bullet.
        symbols = (in_unicode(f"{one} x{one}") for one in characters if _is_private(one))
        characters = characters.union(*symbols) - _COMMON - {"\n", "\t"}
        # A font's private-use character is never the one that the author saw.
        self._missing = set(filter(_is_private, characters))
        self._rare = _measure(sorted(characters - self._missing))
        self._missing.update(one for one, glyph in self._rare.items() if not glyph.exists)
        self._marks = set(filter(_is_rare_mark, characters)) - self._missing
        self._widths: dict[tuple[str, bool], float] = {}

    def printable(self, text: str) -> str:
        """A character that would be an empty box is shown by its code, which can be looked up."""
        if not self._missing.isdisjoint(text):
            letters = in_unicode(text)
            text = "".join(
                f"[U+{ord(one):04X}]" if one in self._missing else one for one in letters
            )
        return self._without_clashes(text, "\u200b\\g<0>")

    def _without_clashes(self, text: str, replacement: str) -> str:
        """Typst turns a letter of its own font into a box too, if that font lacks its mark."""
        if self._marks.isdisjoint(text):
            return text
        marks = f"(?<=[{_OWN_SCRIPTS}])[{''.join(self._marks)}]+"
        return re.sub(marks, replacement, _KEYCAP.sub("", text))

    def printable_data(self, data: Any) -> Any:
        """The same for all the texts and pictures in a template's data."""
        if isinstance(data, str):
            return self._picture(data) if data.startswith("<svg ") else self.printable(data)
        if isinstance(data, dict):
            return {key: self.printable_data(value) for key, value in data.items()}
        return list(map(self.printable_data, data)) if isinstance(data, list | tuple) else data

    def _picture(self, markup: str) -> str:
        """The labels of an SVG have no room for a code."""
        shown = {ord(one): in_unicode(one) for one in self._missing.intersection(markup)}
        table = {
            code: "\ufffd" if one in self._missing else escape(one) for code, one in shown.items()
        }
        return self._without_clashes(markup.translate(table), "")

    def width(self, word: str, bold: bool = False) -> float:
        """In ems, without kerning."""
        if (known := self._widths.get((word, bold))) is None:
            common, unknown = _common_glyphs(), Glyph(1, 1, exists=True)
            glyphs = (common.get(one) or self._rare.get(one, unknown) for one in word)
            known = sum(glyph.bold_width if bold else glyph.width for glyph in glyphs)
            if len(self._widths) < 50_000:
                self._widths[word, bold] = known
        return known

    def widest(self, text: str, limit: float, bold: bool = False) -> float:
        """The width of the longest word within the limit."""
        widths = (self.width(word, bold) for word in _TOKEN.findall(text.replace("\n", " ")))
        return max((width for width in widths if width <= limit), default=0)

    def wrap(self, text: str, room: float, bold: bool = False) -> list[str]:
        """Lines of at most `room` ems. A word wider than that is broken."""
        lines = []
        for paragraph in text.split("\n"):
            line, used = "", 0.0
            for word in _TOKEN.findall(paragraph):
                width = self.width(word, bold)
                for piece in word if width > room and word[0] != " " else (word,):
                    wide = width if piece is word else self.width(piece, bold)
                    if used + wide > room and wide and line and piece[0] != " ":
                        lines.append(line.rstrip(" "))
                        line, used = "", 0
                    line, used = line + piece, used + wide
            lines.append(line.rstrip(" "))
        return lines


def _is_private(character: str) -> bool:
    return unicodedata.category(character) == "Co"


def _is_rare_mark(character: str) -> bool:
    """Any but the common accents, and the selector that asks for an emoji."""
    is_mark = unicodedata.category(character).startswith("M")
    return is_mark and character > "\u036f" and character != "\ufe0f"
