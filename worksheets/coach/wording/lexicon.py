"""Load the word lists, and say which lists a word is in."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from fmea_common.language import folded

LONGEST_WORD = 40
_ENTRY_WORD = re.compile(r"(\*?)([^\s*~]+)([*~]?)")


def plain(word: str) -> str:
    """People without Serbian keys write đ as dj or as d."""
    return folded(word).replace("dj", "d")


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in re.split("[,\n]", text) if entry.strip()]


def _patterns(entry: str) -> tuple[str, ...]:
    return tuple(
        pattern
        for before, word, after in _ENTRY_WORD.findall(entry)
        for pattern in f"{before}{_spelled(word)}{after}".split()
    )


def _spelled(word: str) -> str:
    # Most entries need no transliteration, and this runs at start-up.
    return word.lower().replace("dj", "d") if word.isascii() and word.isalpha() else plain(word)


class Lexicon:
    def __init__(self, lists: Mapping[str, str]) -> None:
        self.endings = {"", *map(plain, _entries(lists.get("endings", "")))}
        kinds: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for name, text in lists.items():
            for entry in _entries(text) if name != "endings" else ():
                if patterns := _patterns(entry):
                    kinds[patterns].add(name)
                    if name == "articles":
                        kinds[patterns].add("small")
        self._known = {pattern for patterns in kinds for pattern in patterns}
        self._words = {key[0]: frozenset(names) for key, names in kinds.items() if len(key) == 1}
        self.phrases: dict[str, list[tuple[tuple[str, ...], frozenset[str]]]] = {}
        for key, names in kinds.items():
            if len(key) > 1:
                self.phrases.setdefault(key[0], []).append((key, frozenset(names)))

    def patterns_of(self, word: str) -> frozenset[str]:
        """The entries, and the words of phrases, that this word matches."""
        if len(word) > LONGEST_WORD:
            return frozenset()
        patterns = {word}
        for cut in range(1, len(word) + 1):
            start, end = word[:cut], word[cut:]
            patterns.add(f"{start}*")
            if end in self.endings:
                patterns.add(f"{start}~")
            if cut > 1:
                patterns.add(f"*{end}")
        return frozenset(patterns & self._known)

    def kinds_of(self, patterns: frozenset[str]) -> frozenset[str]:
        return frozenset(kind for one in patterns for kind in self._words.get(one, ()))


@cache
def lexicon(name: str) -> Lexicon:
    """Loaded on first use, so that other commands do not pay for it."""
    path = files("worksheets.coach") / "words" / f"{name}.toml"
    return Lexicon(tomllib.loads(path.read_text(encoding="utf-8")))
