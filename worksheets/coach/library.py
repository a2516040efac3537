"""The library of components: how each typically fails, and which of them a text names.

A component is one file in `components/`, with every text in English and Serbian Cyrillic.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from fmea_common.language import folded, in_language

# No function; too little or too much; now and then; when not wanted.
KINDS = ("none", "degree", "intermittent", "unwanted")


@dataclass(frozen=True)
class TypicalCause:
    text: str
    controls: tuple[str, ...]
    measures: tuple[str, ...]


@dataclass(frozen=True)
class TypicalMode:
    text: str
    kind: str  # one of KINDS, or "" if unknown
    causes: tuple[TypicalCause, ...]


@dataclass(frozen=True)
class Component:
    key: str
    name: str
    function: str
    words: tuple[str, ...]  # the names that it is recognised by, in both languages
    modes: tuple[TypicalMode, ...]


@cache
def built_in_components(language: str) -> tuple[Component, ...]:
    """The library in "en", "sr" or "sr-latn", in the alphabetical order of that language."""
    components = [_component(key, data, language) for key, data in _files().items()]
    return tuple(sorted(components, key=lambda component: _alphabetical(component.name, language)))


@cache
def _files() -> dict[str, dict[str, Any]]:
    return {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text(encoding="utf-8"))
        for file in (files("worksheets.coach") / "components").iterdir()
        if file.name.endswith(".toml")
    }


def _component(key: str, data: dict[str, Any], language: str) -> Component:
    def cause(table: dict[str, Any]) -> TypicalCause:
        return TypicalCause(
            text=in_language(table["text"], language),
            controls=(in_language(table["control"], language),),
            measures=(in_language(table["measure"], language),),
        )

    def mode(table: dict[str, Any]) -> TypicalMode:
        causes = tuple(map(cause, table["causes"]))
        return TypicalMode(in_language(table["text"], language), table["kind"], causes)

    name, words = data["name"], data["words"]
    return Component(
        key=key,
        name=in_language(name, language),
        function=in_language(data["function"], language),
        words=(name["en"], *words["en"], name["sr"], *words["sr"]),
        modes=tuple(map(mode, data["modes"])),
    )


_AZBUKA = "абвгдђежзијклљмнњопрстћуфхцчџш"
_ABECEDA = "a b c č ć d dž đ e f g h i j k l lj m n nj o p r s š t u v z ž"


def _alphabetical(name: str, language: str) -> list[int]:
    """Unicode's order would put Ј after Ш, and Č after Z."""
    if language not in ("sr", "sr-latn"):
        return [ord(letter) for letter in name.casefold()]
    alphabet = list(_AZBUKA) if language == "sr" else _ABECEDA.split()
    letters = re.findall("dž|lj|nj|.", name.casefold())
    return [alphabet.index(letter) if letter in alphabet else -1 for letter in letters]


_CYRILLIC = re.compile("[Ѐ-ӿ]")
_SERBIAN_LETTER = re.compile("[Ѐ-ӿčćšđž]", re.IGNORECASE)
_CASE_ENDINGS = (
    *("a", "e", "i", "o", "u", "om", "em", "ama", "ima"),
    *("og", "eg", "oj", "ih", "im"),  # of adjectives
    *(infix + ending for infix in ("ov", "ev") for ending in ("i", "a", "e", "ima")),
)
_BEFORE_SOFTENING = {"c": "k", "z": "g"}  # зупчаници, опрузи
_PUNCTUATION = re.compile(r"[,;:.()\[\]/\n–—]|\s-\s")
# What follows one of these only says more about the part: "bearing of the pump".
_LINKS = re.compile(r"of|for|with|without|in|inside|on|at|to|from|between|under|and|or|that|which")
# These hold a component's name, but are something else.
_LOOKALIKES = (
    *("seat belt", "safety belt", "supply chain", "cold chain", "spring water", "load bearing"),
    *("landing gear", "steering wheel", "ланац снабдевања", "хладни ланац", "лагер листа"),
)
_LONGEST_NAME = 8  # words; an instructor's part may be a whole paragraph


class _Word(NamedTuple):
    """What a word may be a form of, in each language."""

    english: frozenset[str]
    serbian: frozenset[str]


class _Match(NamedTuple):
    start: int
    end: int
    only_serbian: bool

    def is_inside(self, other: "_Match") -> bool:
        shorter = self.end - self.start < other.end - other.start
        return shorter and other.start <= self.start and self.end <= other.end


def components_in(text: str, among: Sequence[Component]) -> list[Component]:
    """The components that the text of a part or function names, best first."""
    reading = _Reading(text)
    lookalikes = reading.covered_by(list(reading.matches(_LOOKALIKES)))
    found = [
        (index, match)
        for index, component in enumerate(among)
        for match in reading.matches(component.words or (component.name,))
        if not any(match.is_inside(other) for other in lookalikes[match.start])
    ]
    named = reading.covered_by([match for _, match in found])
    serbian = bool(_SERBIAN_LETTER.search(text)) or any(match.only_serbian for _, match in found)

    def rank(match: _Match) -> tuple[bool, int, int]:
        inside = any(match.is_inside(other) for other in named[match.start])
        # The head noun comes first in Serbian ("мотор пумпе") and last in English ("pump motor").
        return inside, reading.phrases[match.start], match.start if serbian else -match.end

    found.sort(key=lambda pair: rank(pair[1]))
    return [among[index] for index in dict.fromkeys(index for index, _ in found)]


class _Reading:
    """A text's words, indexed by their stems so that a long text is read only once."""

    def __init__(self, text: str) -> None:
        self.words: list[_Word] = []
        self.phrases: list[int] = []  # for each word, the number of its phrase
        self.places: dict[str, set[int]] = defaultdict(set)
        phrase = 0
        for piece in _PUNCTUATION.split(text):
            phrase += 1
            for token in _tokens(piece):
                phrase += bool(_LINKS.fullmatch(token))
                word = _word(token)
                for stem in word.english | word.serbian:
                    self.places[stem].add(len(self.words))
                self.words.append(word)
                self.phrases.append(phrase)

    def matches(self, names: tuple[str, ...]) -> Iterator[_Match]:
        english_spans, spans = set(), set()
        for name in _patterns(names):
            stems = name[0].english | name[0].serbian
            for start in {place for stem in stems for place in self.places.get(stem, ())}:
                span = start, start + len(name)
                if span[1] > len(self.words):
                    continue
                pairs = list(zip(name, self.words[slice(*span)], strict=True))
                if all(ours.english & theirs.english for ours, theirs in pairs):
                    english_spans.add(span)
                elif all(ours.serbian & theirs.serbian for ours, theirs in pairs):
                    spans.add(span)
        for span in sorted(spans | english_spans):
            yield _Match(*span, only_serbian=span not in english_spans)

    @staticmethod
    def covered_by(matches: list[_Match]) -> dict[int, set[_Match]]:
        """For each word, the matches that take it in."""
        covering = defaultdict(set)
        for match in matches:
            for place in range(match.start, match.end):
                covering[place].add(match)
        return covering


@lru_cache(maxsize=2048)
def _patterns(names: tuple[str, ...]) -> tuple[tuple[_Word, ...], ...]:
    # Beside Cyrillic names a Latin one is English, so "tank" is not declined into "tanka" (thin).
    bilingual = any(_CYRILLIC.search(name) for name in names)
    patterns = set()
    for name in names:
        whole = _tokens(name)
        # "Bearing 6204 (front)" is also just a bearing.
        bare = [token for token in _tokens(name.partition("(")[0]) if token.isalpha()]
        for tokens in (whole, bare if len("".join(bare)) > 2 else []):
            words = [_word(token) for token in tokens[:_LONGEST_NAME]]
            if _SERBIAN_LETTER.search(name):
                words = [word._replace(english=frozenset()) for word in words]
            elif bilingual:
                words = [word._replace(serbian=frozenset()) for word in words]
            if words:
                patterns.add(tuple(words))
    return tuple(patterns)


def _tokens(text: str) -> list[str]:
    # Without accents, đ is typed as dj or as d.
    return folded(text).replace("dj", "d").replace("_", " ").split()


@lru_cache(maxsize=4096)
def _word(token: str) -> _Word:
    english = {token}
    for plural, singular in (("s", ""), ("ies", "y"), ("ves", "fe")):
        if token.endswith(plural) and len(token) > 3:
            english.add(token.removesuffix(plural) + singular)
    if re.search("(s|x|ch|sh)es$", token):
        english.add(token[:-2])

    # The fleeting a: вијак, вијка.
    serbian = {token, re.sub("(?<=.[^aeiou])a(?=(?:[kcrl]|nj)$)", "", token)}
    for ending in _CASE_ENDINGS:
        stem = token.removesuffix(ending)
        if stem != token and len(stem) > 2:
            serbian.add(stem)
            if ending in ("i", "ima") and stem[-1] in _BEFORE_SOFTENING:
                serbian.add(stem[:-1] + _BEFORE_SOFTENING[stem[-1]])
    return _Word(frozenset(english), frozenset(serbian))
