"""Turn a text into words, each with the names of the lists that it is in."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from worksheets.coach.wording.lexicon import lexicon, plain

LANGUAGES = ("en", "sr")
_TOKEN = re.compile(r"\w+|[,;:!?()\n]|\.(?!\d)|\s[-–—]\s")
_SHORT_FORM = re.compile(r"(?i)(?:\b(ca|wo))?(n)?['’`](t|s|re|ll|ve|m|d)\b")
_OTHER_LETTER = re.compile("[^a-zčćđšžабвгдђежзијклљмнњопрстћуфхцчџшѕ]")
_NOTHING: frozenset[str] = frozenset()


class Word(NamedTuple):
    text: str
    kinds: frozenset[str]  # the lists; or "break" for punctuation, "number", or "code" as in M8

    def among(self, *kinds: str) -> bool:
        return not self.kinds.isdisjoint(kinds)


class Reading(NamedTuple):
    """A text, taken to be in one language."""

    language: str
    words: Sequence[Word]
    kinds: frozenset[str]

    def has(self, *kinds: str) -> bool:
        return not self.kinds.isdisjoint(kinds)


class Token(NamedTuple):
    typed: str
    text: str
    is_word: bool
    serbian: bool  # by its letters
    foreign_letters: bool
    foreign_word: bool
    words: tuple[Word, ...]  # this and the next two have an item for each language
    patterns: tuple[frozenset[str], ...]
    phrases: tuple[list[tuple[tuple[str, ...], frozenset[str]]], ...]


def _written_out(match: re.Match[str]) -> str:
    if match[3].lower() != "t":
        return f"{match[1] or ''}{match[2] or ''}"
    return {"ca": "can not", "wo": "will not"}.get((match[1] or "").lower(), " not")


def tokens_of(text: str) -> list[Token]:
    if "'" in text or "’" in text or "`" in text:
        text = _SHORT_FORM.sub(_written_out, text)
    typed = _TOKEN.findall(unicodedata.normalize("NFC", text))
    return [_token(one[:100]) for one in typed]


@lru_cache(maxsize=30_000)
def _token(typed: str) -> Token:
    text = plain(typed)
    if not typed.isalpha():
        kind = "number" if typed.isdigit() else "code" if text else "break"
        word = Word(text, frozenset({kind}))
        return Token(
            typed, text, False, False, False, False, (word,) * 2, (_NOTHING,) * 2, ([], [])
        )
    words, patterns, phrases = [], [], []
    for language in map(lexicon, LANGUAGES):
        matched = language.patterns_of(text)
        words.append(Word(text, language.kinds_of(matched)))
        patterns.append(matched)
        starting = [phrase for one in matched for phrase in language.phrases.get(one, ())]
        phrases.append(sorted(starting, key=lambda phrase: -len(phrase[0])))
    # A short word with a strange letter is a unit or a symbol, such as µm.
    strange = bool(_OTHER_LETTER.search(typed.lower()))
    foreign = strange and (len(typed) > 2 or unicodedata.category(typed[0]) == "Lo")
    common = bool(lexicon("other").patterns_of(text))
    serbian = not (strange or typed.isascii())
    return Token(
        typed, text, True, serbian, foreign, common, tuple(words), tuple(patterns), tuple(phrases)
    )


def is_foreign(tokens: Sequence[Token]) -> bool:
    signs = sum(one.foreign_letters or one.foreign_word for one in tokens)
    if not signs:
        return False
    ours = (one for one in tokens if len(one.text) > 1)
    return signs * 2 > sum(any(word.among("small") for word in one.words) for one in ours)


def readings_of(tokens: Sequence[Token]) -> list[Reading]:
    """In the language that knows more of the words, or in both if that is a tie."""
    if any(one.serbian for one in tokens):
        return [_reading(tokens, LANGUAGES.index("sr"))]
    known = [sum(bool(one.patterns[index]) for one in tokens) for index in range(len(LANGUAGES))]
    return [_reading(tokens, index) for index, count in enumerate(known) if count == max(known)]


def _reading(tokens: Sequence[Token], language: int) -> Reading:
    words, start = [], 0
    while start < len(tokens):
        word, length = tokens[start].words[language], 1
        for patterns, kinds in tokens[start].phrases[language]:
            run = tokens[start : start + len(patterns)]
            if len(run) == len(patterns) and all(
                pattern in one.patterns[language]
                for pattern, one in zip(patterns, run, strict=True)
            ):
                if len(run) < length:
                    break
                shared = word.kinds if len(run) == length else _NOTHING
                word, length = Word(" ".join(one.text for one in run), kinds | shared), len(run)
        words.append(word)
        start += length
    return Reading(LANGUAGES[language], words, _NOTHING.union(*[word.kinds for word in words]))


def others(words: Iterable[Word], *kinds: str) -> list[Word]:
    """The words that have content and are in none of these lists."""
    known = {"small", "negation", "break", *kinds}
    return [word for word in words if known.isdisjoint(word.kinds)]


def any_among(words: Iterable[Word], *kinds: str) -> bool:
    return any(not word.kinds.isdisjoint(kinds) for word in words)


def clauses(words: Iterable[Word]) -> list[list[Word]]:
    found: list[list[Word]] = [[]]
    for word in words:
        if word.among("break", "joins"):
            found.append([])
        else:
            found[-1].append(word)
    return [clause for clause in found if clause]


def heart(words: Sequence[Word], *kinds: str) -> Sequence[Word]:
    """The words up to the first detail that follows a word of these kinds."""
    seen = False
    for index, word in enumerate(words):
        if seen and word.among("link"):
            return words[:index]
        seen = seen or word.among(*kinds)
    return words
