"""The three languages, Cyrillic-to-Latin transliteration and multilingual texts."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Literal

Language = Literal["en", "sr", "sr-latn"]
LANGUAGES: dict[Language, str] = {"en": "English", "sr": "Српски", "sr-latn": "Srpski"}

_CYRILLIC = "абвгдђежзијклљмнњопрстћуфхцчџш"
_LATIN = "a b v g d đ e ž z i j k l lj m n nj o p r s t ć u f h c č dž š"
_SMALL = dict(zip(_CYRILLIC, _LATIN.split(), strict=True))
_LETTERS = str.maketrans(_SMALL | {old.upper(): new.capitalize() for old, new in _SMALL.items()})
_DIGRAPH_AMONG_CAPITALS = re.compile("[ЉЊЏ](?=[Ѐ-Я])|(?<=[Ѐ-Я])[ЉЊЏ]")


def to_latin(text: str) -> str:
    """Serbian Cyrillic in Latin script. Everything else stays as it is."""
    text = _DIGRAPH_AMONG_CAPITALS.sub(lambda match: match[0].translate(_LETTERS).upper(), text)
    return text.translate(_LETTERS)


def folded(text: str) -> str:
    """For comparing texts whatever their script, case, accents and punctuation."""
    plain = unicodedata.normalize("NFKD", to_latin(text).casefold().replace("đ", "dj"))
    return " ".join(re.findall(r"\w+", re.sub("[\u0300-\u036f]", "", plain)))


def in_language(text: str | Mapping[str, str], language: str) -> str:
    """The version of a text that is nearest to this language."""
    if isinstance(text, str):
        return text
    if language in text:
        return text[language]
    if language == "sr-latn" and "sr" in text:
        return to_latin(text["sr"])
    if language == "sr" and "sr-latn" in text:
        return text["sr-latn"]
    return text.get("en") or next(iter(text.values()))


def known_language(code: str | None) -> Language:
    return next((language for language in LANGUAGES if language == code), "en")
