"""The rule `repeated`: two texts say the same, whatever their word order and endings."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from worksheets.coach.wording.lexicon import LONGEST_WORD
from worksheets.coach.wording.reading import Token

_ENDING = re.compile(
    r"(?<=.{3})(?:[ae]nj(?:em|[aeu])|ing|age|ed|es|s|ama|ima|om|em|aju|ao|al[aoi]|[aeiou])$"
)


class Gist(NamedTuple):
    stems: frozenset[str]
    shorter: frozenset[str]  # without the word that only narrows it: "(impeller) blade cracks"


NO_GIST = Gist(frozenset(), frozenset())


def repeats(later: Gist, earlier: Gist, *, in_part: bool) -> bool:
    if later.stems == earlier.stems or (in_part and later.stems == earlier.shorter):
        return True
    if len(later.stems) != len(earlier.stems) or len(odd := later.stems ^ earlier.stems) != 2:
        return False
    return _is_typo(*sorted(odd, key=len))


def _is_typo(short: str, long: str) -> bool:
    """One letter is left out. Other slips could be other words, as in "inlet" and "inset"."""
    if not (5 <= len(short) == len(long) - 1 <= LONGEST_WORD and long.isalpha()):
        return False
    return any(long[:cut] + long[cut + 1 :] == short for cut in range(2, len(long)))


@lru_cache(maxsize=30_000)
def _stem(word: str) -> str:
    if not word.isalpha():
        return word
    stem = _ENDING.sub("", _ENDING.sub("", word))
    return stem[:-1] if len(stem) > 3 and stem[-1] == stem[-2] else stem


def gist_of(tokens: Sequence[Token]) -> Gist:
    kept = [
        one
        for one in tokens
        if one.text
        # A capital A may be a name, as in "valve A".
        and ((one.typed == "A" and one is not tokens[0]) or not _is_article(one))
    ]
    stems = [_stem(one.text) for one in kept]
    if len(kept) < 3:
        return Gist(frozenset(stems), frozenset())
    # Serbian narrows a noun by what follows it, and English by what stands before it.
    narrowing = -1 if kept[0].serbian or kept[0].text.endswith("nje") else 0
    if any(word.kinds for word in kept[narrowing].words):
        return Gist(frozenset(stems), frozenset())
    return Gist(frozenset(stems), frozenset(stems) - {stems[narrowing]})


def _is_article(token: Token) -> bool:
    english, serbian = token.words
    return "articles" in english.kinds or "articles" in serbian.kinds
