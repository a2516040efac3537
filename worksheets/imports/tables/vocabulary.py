"""Match headings against the known words, which are in `synonyms.toml`."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from fmea_common.language import folded

WEAK, STRONG = 1, 3
LONGEST_HEADING = 250
_NOT_IN_HEADINGS = (
    *("none", "same", "total", "page", "months", "open", "done", "dropped"),
    *(
        "aside",
        "summary",
        "appendix",
        "glossary",
        "grade",
        "vague",
        "wording",
        "symptom",
        "gravity",
    ),
)
_EAST_ASIAN = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_NUMBERING = re.compile(
    r"^\s*(?:\(?\d{1,2}(?:\.\d+)*[a-z]?[.):]?|[a-zA-Z][.)])\s+(?=\S{2})(?!\w\.)"
)
_CAMEL_CASE = re.compile("(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z]{3})|_")
_GLUED = re.compile(r"\b(?=potential|failure)(potential)?+(failure)?+(?=[a-z]{4})")
_BROKEN_WORD = re.compile(r"(?<=[^\W\d])[-\xad]\s*\n\s*|\xad|[\u200b-\u200d\ufeff]")
_PLURAL_OR_RANGE = re.compile(r"\(e?[sn]\)|\(?\b[01]\s*(?:[-–—…]|\.\.+|to|do)\s*\d{1,2}\b\)?")
# Letters that look the same in both scripts, as they turn up in words of the other.
_LOOKALIKES = str.maketrans("АВЕКМНОРСТХаеорсухј", "ABEKMHOPCTXaeopcyxj")


class Phrase(NamedTuple):
    concept: str
    words: tuple[str, ...]
    weight: int
    alone: bool


class Sign(NamedTuple):
    weight: float
    position: int


@dataclass(frozen=True)
class Meaning:
    signs: Mapping[str, Sign]  # by concept
    explained: bool  # whether every word is one that headings have

    def weight(self, concept: str) -> float:
        return self.signs[concept].weight if concept in self.signs else 0


@cache
def _source() -> dict[str, dict[str, str]]:
    return tomllib.loads((files(__package__) / "synonyms.toml").read_text("utf-8"))


def _words(phrase: str) -> tuple[str, ...]:
    words = (folded(word) + "*" * word.endswith("*") for word in phrase.lstrip(" ?=").split())
    return tuple(" ".join(words).split())  # folding splits a Thai word at its vowel signs


@cache
def _phrases() -> dict[str, list[Phrase]]:
    """By their first word. Each of several words is also known written as one."""
    found = defaultdict(list)
    for concepts in _source().values():
        for concept, listed in concepts.items():
            for phrase in () if concept in _NOT_IN_HEADINGS else listed.split(", "):
                words, weight = _words(phrase), WEAK if phrase.startswith("?") else STRONG
                joined = "".join(word.rstrip("*") for word in words[:-1]) + words[-1]
                for spelling in {words, (joined,)}:
                    found[spelling[0]].append(Phrase(concept, spelling, weight, "=" in phrase))
    return dict(found)


@cache
def _known_words() -> tuple[frozenset[str], dict[str, str]]:
    """All of them, and those that are long enough to be told from a typo, by their letters."""
    words = {word for listed in _phrases().values() for one in listed for word in one.words}
    return frozenset(words), {word.rstrip("*"): word for word in sorted(words) if len(word) > 4}


@cache
def listed(concept: str) -> frozenset[str]:
    """For whole cells, such as those that say “none”."""
    phrases = (one for words in _source().values() for one in words.get(concept, "").split(","))
    return frozenset(map(folded, phrases)) - {""}


@cache
def words_by_language() -> dict[str, frozenset[str]]:
    """Those that tell a language, because English lacks them."""
    words = {
        language: {
            word
            for word in folded(" ".join(concepts.values())).split()
            if len(word) > 2 or not word.isascii()
        }
        for language, concepts in _source().items()
    }
    return {language: frozenset(own - words["en"]) for language, own in words.items()}


@lru_cache(maxsize=4096)
def _spellings(word: str) -> tuple[frozenset[str], bool]:
    """The known words that this one may be, and whether it is spelt right."""
    known, long_words = _known_words()
    exact = known.intersection([word, *(f"{word[:end]}*" for end in range(3, len(word) + 1))])
    if exact or len(word) < 5 or len(word) > 40 or word[0] > "\u1000":
        return exact, True
    similar = [one for one in long_words if one[0] == word[0]]
    # The start alone is tried too, for a typo in a word that takes any ending.
    for end in range(len(word), max(len(word) - 4, 4), -1):
        typos = 1 if end < 10 else 2
        found = process.extractOne(word[:end], similar, scorer=OSA.distance, score_cutoff=typos)
        if found and (end == len(word) or (end > 6 and long_words[found[0]].endswith("*"))):
            return known.intersection([found[0], f"{found[0]}*"]), False
    return frozenset(), True


def _one_script(word: str) -> str:
    return word.translate(_LOOKALIKES) if re.search("[A-Za-z]", word) else word


@cache
def _east_asian_words() -> re.Pattern[str]:
    words = set(re.findall(f"[{_EAST_ASIAN}]+", str(_source())))
    return re.compile("|".join(sorted(words, key=lambda word: (-len(word), word))))


def spaced(text: str) -> str:
    """Chinese, Japanese and Thai put no spaces between words, and Korean often does not."""
    if text.isascii() or not re.search(f"[{_EAST_ASIAN}]", text):
        return text
    text = re.sub(rf"(?<=[{_EAST_ASIAN}])\s+(?=[{_EAST_ASIAN}])", "", text)
    return _east_asian_words().sub(r" \g<0> ", re.sub(f"[{_EAST_ASIAN}]+", r" \g<0> ", text))


def heading_words(text: str) -> list[str]:
    text = spaced(text)
    text = _BROKEN_WORD.sub("", _NUMBERING.sub("", text))
    text = re.sub(r"\w+", lambda word: _one_script(word[0]), text)
    plain = folded(_PLURAL_OR_RANGE.sub(" ", _CAMEL_CASE.sub(" ", text)))
    plain = _GLUED.sub(r"\1 \2 ", plain)
    plain = " ".join(plain.split())
    # Spaced-out letters are one word, and so is "R 1".
    plain = re.sub(
        r"\b(?:[a-z\d]|lj|nj|dj)(?: (?:[a-z\d]|lj|nj|dj)\b){2,}",
        lambda run: run[0].replace(" ", ""),
        plain,
    )
    return re.sub(r"\br ([123])\b", r"r\1", re.sub(r"(?<=[a-z]{3})(?=\d)", " ", plain)).split()


@lru_cache(maxsize=4096)
def meaning_of(text: str) -> Meaning:
    words = heading_words(text[:LONGEST_HEADING])
    meaning = _meaning(words)
    if len(words) in (2, 3) and not meaning.explained:  # a word may be broken over lines
        joined = _meaning(["".join(words)])
        if joined.explained and _spellings("".join(words))[1] and not meaning.signs:
            return joined
    return meaning


def _meaning(words: list[str]) -> Meaning:
    spellings = [_spellings(word) for word in words]
    signs: dict[str, Sign] = {}
    unexplained = set(range(len(words)))
    for start, (options, _exact) in enumerate(spellings):
        for phrase in (one for option in options for one in _phrases().get(option, ())):
            span = spellings[start : start + len(phrase.words)]
            if len(span) < len(phrase.words):
                continue
            if not all(word in known for word, (known, _) in zip(phrase.words, span, strict=True)):
                continue
            weight = phrase.weight + 0.2 * (len(span) > 1)
            if phrase.alone and len(span) < len(words):
                if not _is_symbol(phrase):
                    continue
                weight *= 0.6  # a word beside it says more
            weight -= 0.3 * (not all(exact for _, exact in span))
            unexplained -= set(range(start, start + len(span)))
            if weight > signs.get(phrase.concept, Sign(0, 0)).weight:
                signs[phrase.concept] = Sign(weight, start)
    signs.pop("filler", None)
    return Meaning(signs, bool(words) and not unexplained)


def _is_symbol(phrase: Phrase) -> bool:
    return phrase.concept in ("occurrence", "severity", "detection", "rpn", "computed")
