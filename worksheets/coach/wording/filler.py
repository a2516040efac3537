"""The rule `filler`: mash, a placeholder, a bare number, or a few words over and over."""

import re
from collections.abc import Sequence

from worksheets.coach.wording.mash import is_mash
from worksheets.coach.wording.reading import Reading, Token, others, tokens_of

# Here "none" or a dash is a true answer.
_MAY_BE_EMPTY = ("control", "system_effect")
_PART_NUMBER = re.compile(r"\d{2,}(?:[-/.]\d+){2,}|\d{3,}[-/]\d+|\d\.\d{4}")
_FORMULA = re.compile("[=<>≤≥≠±×^√]")
_NUMBERED = re.compile(r"([^\W\d]{3,})\d+|\d+([^\W\d]{3,})")


def is_filler(field: str, text: str, tokens: Sequence[Token], readings: Sequence[Reading]) -> bool:
    said = [one for one in tokens if one.text]
    if not said:
        return field not in _MAY_BE_EMPTY or bool(text.strip(" -–—/"))
    if all(one.text.isdigit() for one in said):
        return _is_bare_number(field, text.strip())
    if len(said) == 1 and len(said[0].typed) == 1:
        return field != "title" and not (field == "part" and text.isupper())
    if _repeats_itself([one.text for one in said]):
        return True
    if _is_mash(field, said):
        return not _FORMULA.search(text)
    return field != "title" and any(_is_placeholder(field, one) for one in readings)


def _is_bare_number(field: str, text: str) -> bool:
    if _PART_NUMBER.fullmatch(text) or _FORMULA.search(text) or field == "title":
        return False
    # A part may go by its number, as the bearing 6204 does.
    return field != "part" or len(text) < 3 or text in "1234567890" or len(set(text)) == 1


def _repeats_itself(words: Sequence[str]) -> bool:
    count, distinct = len(words), len(set(words))
    if count < 2 or distinct > 0.55 * count:
        return False
    if not any(word.isalpha() for word in words):
        return False
    if distinct == 1 or (count >= 6 and distinct <= min(count / 3, 8)):
        return True
    if count % 2 == 0 and words[: count // 2] == words[count // 2 :]:
        return True
    return count >= 9 and len(set(zip(words, words[1:], words[2:], strict=False))) <= 0.4 * count


def _is_mash(field: str, said: Sequence[Token]) -> bool:
    mashed = sum(len(one.typed) for one in said if _is_mashed(one))
    if not mashed:
        return len(said) > 2 and "".join(one.text for one in said) in "abcdefgh asdfghjkl xyz"
    if field == "part" and all(one.typed.isupper() and len(one.typed) < 4 for one in said):
        return False  # an AAA battery
    if all(len(one.typed) < 4 for one in said) and any(not one.is_word for one in said):
        return False  # 5 mm
    return mashed >= 0.6 * sum(len(one.typed) for one in said if not one.text.isdigit())


def _is_mashed(token: Token) -> bool:
    if token.is_word:
        return is_mash(token.typed)
    if not (match := _NUMBERED.fullmatch(token.typed)) or token.typed.isupper():
        return False
    letters = match[1] or match[2]
    named = (word for one in tokens_of(letters) for word in one.words)
    return is_mash(letters) or any(word.among("placeholder", "heading") for word in named)


def _is_placeholder(field: str, reading: Reading) -> bool:
    if not reading.has("placeholder", "heading"):
        return False
    words = [word for word in reading.words if not word.among("break")]
    if [word.text for word in words[:2]] == ["lorem", "ipsum"]:
        return True
    if field in _MAY_BE_EMPTY and all(word.among("nothing") for word in words):
        return False
    if field in ("control", "measure") and reading.has("detects"):
        # "Test it" is an inspection. A lone "test" is one only among the controls.
        lone = field == "measure" and not words[0].text.endswith(("ing", "nje"))
        return lone and all(word.among("placeholder", "number") for word in words)
    if not reading.has("placeholder"):
        named = [word for word in words if not word.among("number") and len(word.text) > 1]
        return len(named) == 1 and named[0].among("heading")
    rest = others(words, "placeholder", "heading", "beside_placeholder", "number")
    # "Not OK" and "No text" say something, however little.
    return not reading.has("negation") and all(is_mash(word.text) for word in rest)
