"""Interpret a cell's text: a number, a dash, “none” or “same as above”."""

import re
from decimal import Decimal
from functools import lru_cache

from fmea_common.language import folded
from scales.risk import whole_number
from worksheets.imports.tables.vocabulary import listed

_WITH_WORDS = re.compile(
    r"\(?(?P<first>\d{1,4})(?:\s*[-–—:=.)]\s*|\s*\(|\s+)(?P<after>[^\W\d][^\d]*)"
    r"|(?P<before>[^\W\d][^\d<>~]*?)\s*(?:[-–—:=]\s|[=:(\[])\s*(?P<last>\d{1,4})[)\]]?"
)
# Its explanation may have figures of its own, as in "3 (1 in 1000)". "3 (or 4)" is a doubt.
_EXPLAINED = re.compile(r"(\d{1,2})(?:\s*\(|\s+[-–—]\s+(?=[^\W\d])|[:,]\s+(?=[^\W\d]))([^?]+)")
_OTHER_LEVEL = re.compile(r"(?:[,;)\n]|\bto)\s*\d{1,2}\s*[(:=–—-]")  # as in a legend, or a list
_DRESSED = re.compile(
    r"[(\[$]\s*(\d{1,2})\s*[)\]$]|(\d{1,2})\s*(?:(?:/|of|out of)\s*10|[分点级級점])"
)
_GRADED = re.compile(r"(\D+)\s(\d{1,2})")
# Coloured dots, arrows for a trend, and the marks of footnotes.
_ORNAMENTS = re.compile("[\u2600-\u27bf\u2b00-\u2bff\ufe0f\U0001f300-\U0001faff●▲▼↑↓*†¹²³]")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]{1,15})?[eE][+-]0?[0-9]")
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")
_ERROR = re.compile(r"#[\w/]+[!?]?|Err:\d+")
_DITTO = re.compile(r"""[-–—\s]*(?:["“”„〃↑]|''|,,|\|\||//)[-–—\s]*|[-–—]+ ?II ?[-–—]*""")


@lru_cache(maxsize=4096)
def number_in(text: str) -> int | None:
    """3 for `3`, `3,0`, `3 - see scale` and `Low (3)`. None for `3-4`, `3?` and `3-Aug`."""
    text = text[:200].translate(_WIDE_DIGITS).strip("' \u200b\ufeff")
    if (number := whole_number(text)) is not None:
        return number
    if not any(map(str.isdecimal, text)):
        return None
    if (plain := _ORNAMENTS.sub(" ", text).strip()) != text:
        return number_in(plain)
    if dressed := _DRESSED.fullmatch(text):
        return int(dressed[1] or dressed[2])
    if (graded := _GRADED.fullmatch(text)) and folded(graded[1]) in listed("grade"):
        return int(graded[2])
    if (explained := _EXPLAINED.fullmatch(text)) and _is_explanation(explained[2]):
        return int(explained[1])
    if _SCIENTIFIC.fullmatch(text):
        value = Decimal(text.replace(",", "."))
        return int(value) if value == int(value) else None
    match = _WITH_WORDS.fullmatch(text)
    words = (match["after"] or match["before"]) if match else ""
    if not match or "?" in words or folded(words) in listed("months"):
        return None
    return int(match["first"] or match["last"])


def _is_explanation(text: str) -> bool:
    if _OTHER_LEVEL.search(text):
        return False
    words = folded(text).split()
    has_words = any(map(str.isalpha, words)) or "%" in text
    return has_words and (len(words) > 2 or not any(map(str.isdecimal, words)) or "%" in text)


def is_dash(text: str) -> bool:
    return not text.strip("-–—/_.… :")


def is_void(text: str) -> bool:
    """What a template's formulas leave in a row that nobody has filled in."""
    return is_dash(text) or text == "0" or bool(_ERROR.fullmatch(text))


def says_none(text: str) -> bool:
    return is_dash(text) or (len(text) < 20 and folded(text) in listed("none"))


def says_same(text: str) -> bool:
    return len(text) < 16 and _says_same(text)


@lru_cache(maxsize=4096)
def _says_same(text: str) -> bool:
    return bool(_DITTO.fullmatch(text)) or folded(text) in listed("same")
