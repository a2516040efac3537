"""Detect a text file's encoding. A legacy code page is guessed from the words it gives."""

import codecs
import re

from django.utils.translation import gettext as _

from fmea_common.language import folded
from fmea_common.validation import excerpt
from worksheets.imports.readers.file_types import damaged, no_spreadsheet
from worksheets.imports.tables.vocabulary import spaced, words_by_language

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SERBIAN_LATIN, _WESTERN = "[a-zčćžšđ]+", "cp1252"
# For each code page and language, what a word in it looks like. The likelier come first.
_WRITINGS = (
    ("cp1250", "sr", _SERBIAN_LATIN),
    ("cp1251", "sr", "[а-шђјљњћџ]+"),
    (_WESTERN, "de", "[a-zäöüß]+"),
    (_WESTERN, "fr", "[a-zàâçéèêëîïôùûœ]+"),
    (_WESTERN, "es", "[a-záéíñóúü]+"),
    (_WESTERN, "pt", "[a-záàâãçéêíóôõú]+"),
    ("cp1250", "pl", "[a-ząćęłńóśźż]+"),
    ("cp1250", "hu", "[a-záéíóöőúüű]+"),
    ("gb18030", "zh", "[a-z\u3000-\u9fff\uff00-\uffef]+"),
    ("cp949", "ko", "[a-z\uac00-\ud7af]+"),
    ("cp950", "zh", "[a-z\u3000-\u9fff\uff00-\uffef]+"),
    ("cp932", "ja", "[a-z\u3000-\u9fff\uff00-\uff5e]+"),
    ("cp1251", "ru", "[а-яё]+"),
    ("cp1254", "tr", "[a-zçğıöşü\u0307]+"),
    ("iso8859-2", "sr", _SERBIAN_LATIN),
    ("cp852", "sr", _SERBIAN_LATIN),
)
_SIGNS = "°±×·–—‘’‚“”„«»…€µ²³§•ºª¿¡\xa0"
_WORD = re.compile(rf"[^\x00-@\[-`{{-\x7f{_SIGNS}]+")
_DECODED_TWICE = re.compile("[ÃÄÅÐÑ][\x80-\xbf‚‡…‘’“”€¡Œœ]")
_SAMPLE = 100_000


def unicode_encoding(content: bytes) -> str | None:
    """None for a file in some code page."""
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    even, odd = (content[start:_SAMPLE:2].count(0) for start in (0, 1))
    if max(even, odd) * 50 > len(content[:_SAMPLE]):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode(content: bytes) -> tuple[str, list[str]]:
    """The text, and a warning if its letters may be wrong. Raises Refusal."""
    encoding, sure = unicode_encoding(content), True
    if encoding is None:
        encoding, sure = _code_page(content[:_SAMPLE])
    text = content.decode(encoding, "replace").removeprefix("\ufeff")
    sample = text[:_SAMPLE]
    if len(re.findall("[\x00-\x08\x0e-\x19\ufffd]", sample)) * 20 > len(sample):
        raise no_spreadsheet(_("some other kind of file"))
    if encoding.startswith(("utf-16", "utf-32")) and len(content) % 2:
        raise damaged()
    odd = re.search("\ufffd", text) or _DECODED_TWICE.search(sample)
    if not sure:
        odd = odd or re.search("[^\x00-\x7f]", text)
    if not odd:
        return text, []
    message = _(
        "The file’s encoding is uncertain, so check the letters in “%(text)s”. If they are "
        "wrong, save the file as CSV UTF-8 or as .xlsx."
    )
    return text, [message % {"text": excerpt(text[max(0, odd.start() - 15) : odd.end() + 15])}]


def _code_page(content: bytes) -> tuple[str, bool]:
    """The one in which most words are words of one language, and whether that settles it."""
    as_utf8 = content.decode(errors="replace")
    if len(re.findall("[\x80-\u04ff]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
        return "utf-8", False  # with a few stray bytes
    readings = []
    for encoding, language, pattern in _WRITINGS:
        text = content.decode(encoding, "replace")
        words = {word for word in _WORD.findall(text.lower()) if not word.isascii()}
        fitting = sum(bool(re.fullmatch(pattern, word)) for word in words)
        headings = words_by_language()[language].intersection(folded(spaced(text[:5_000])).split())
        readings.append(((fitting / len(words) if words else 1, len(headings)), encoding, text))
    best, encoding, text = max(readings, key=lambda reading: reading[0])
    rivals = [one for one in readings if one[0] >= best and one[2] != text]
    return encoding, best[0] == 1 and not rivals
