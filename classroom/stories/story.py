"""A story: its right sheet, and the prose that tells it in each language.

In the prose, `[cell text|words in the story]` marks a phrase, and `{R1:3}` is R1 of row 3.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from random import Random

from pydantic import BaseModel

from fmea_common.language import folded, to_latin

BUILT_IN = ("mower", "bicycle", "washer", "pump", "conveyor", "lift")
COLUMNS = ("part", "function", "mode", "effect", "cause")
RATINGS = ("occurrence", "severity", "detection")
MARK = re.compile(r"\[([^][|]+)(?:\|([^][]+))?\]|\{[RР]([123]):([0-9]{1,4})\}")

Texts = tuple[str, ...]  # one for each of COLUMNS, empty where the row has none
Ratings = tuple[int, ...]  # one for each of RATINGS, or none at all

_SPREAD = 2  # how far a student's rating may lie from the story's own
_NO_MARKS = str.maketrans("[]{}|", "()()/")


def phrase_key(text: str) -> str:
    """The same for a phrase in either script and any case. Signs alone are a phrase too."""
    return folded(text) or "".join(text.translate(_NO_MARKS).split())


def mark_of(text: str) -> str:
    return f"[{' '.join(text.translate(_NO_MARKS).split())}]"


class Telling(BaseModel, frozen=True):
    title: str
    text: str
    rows: tuple[Texts, ...]

    def marks(self) -> Iterator[tuple[str, str]]:
        """Each phrase's text for the cell, and its words in the story."""
        return ((found[1], found[2] or found[1]) for found in MARK.finditer(self.text) if found[1])

    def paragraphs(self) -> list[str]:
        return [one.strip() for one in re.split(r"\n\s*\n", self.text) if one.strip()]

    def in_latin(self) -> "Telling":
        return Telling.model_validate_json(to_latin(self.model_dump_json()))


@dataclass(frozen=True)
class Piece:
    """A run of the prose."""

    words: str
    phrase: str = ""  # what it puts into a cell
    is_rating: bool = False


class Story(BaseModel, frozen=True):
    name: str = ""  # a built-in story's
    top: int = 10
    ratings: tuple[Ratings, ...]
    tellings: dict[str, Telling]  # by language
    shuffled_by: int | None = None

    @cached_property
    def paths(self) -> list[Texts]:
        """The right rows. Each phrase is given by its id, which is the same in every language."""
        first = next(iter(self.tellings.values()))
        return [tuple(map(phrase_key, row)) for row in first.rows]

    @cached_property
    def ids(self) -> dict[str, str]:
        """By the key of every form of a phrase, so that a student may change the language."""
        found = {"": ""}
        for telling in self.tellings.values():
            found = {phrase_key(text): id_ for id_, text in self._texts(telling).items()} | found
        for telling in self.tellings.values():
            for text, words in telling.marks():
                if phrase_key(text) in found:
                    found.setdefault(phrase_key(words), found[phrase_key(text)])
        return found

    def _texts(self, telling: Telling) -> dict[str, str]:
        pairs = zip(self.paths, telling.rows, strict=True)
        return {id_: text for path, row in pairs for id_, text in zip(path, row, strict=True)}

    def telling(self, language: str | None) -> Telling:
        if language == "sr-latn" and self.name:
            return self.tellings["sr"].in_latin()
        return self.tellings.get(language or "") or next(iter(self.tellings.values()))

    def texts(self, language: str | None) -> dict[str, str]:
        """Each phrase's text for the cell, by its id."""
        return self._texts(self.telling(language))

    def phrases(self, language: str | None) -> list[str]:
        """In alphabetical order, which tells nothing of their columns."""
        return sorted(filter(None, self.texts(language).values()), key=phrase_key)

    def unused(self, rows: Iterable[Texts]) -> int:
        """How many phrases are in none of these rows."""
        used = {self.ids.get(phrase_key(text)) for row in rows for text in row}
        return len({phrase for path in self.paths for phrase in path if phrase} - used)

    def prose(self, language: str | None) -> list[list[Piece]]:
        first, *others = self.telling(language).paragraphs()
        if self.shuffled_by is not None:
            Random(self.shuffled_by).shuffle(others)
        texts = self.texts(language)
        return [list(self._pieces(paragraph, texts)) for paragraph in (first, *others)]

    def plain_prose(self, language: str | None) -> str:
        return "\n\n".join("".join(one.words for one in line) for line in self.prose(language))

    def _pieces(self, paragraph: str, texts: dict[str, str]) -> Iterator[Piece]:
        done = 0
        for found in MARK.finditer(paragraph):
            yield Piece(paragraph[done : found.start()])
            if found[1]:
                text = texts[self.ids[phrase_key(found[1])]]
                yield Piece(found[2] or (text if found[0] == mark_of(text) else found[1]), text)
            else:
                rating = self.ratings[int(found[4]) - 1][int(found[3]) - 1]
                yield Piece(str(rating), is_rating=True)
            done = found.end()
        yield Piece(paragraph[done:])


@cache
def built_in_story(name: str) -> Story:
    data = tomllib.loads((files(__package__) / "builtin" / f"{name}.toml").read_text("utf-8"))
    tellings = {
        language: Telling(
            title=data["title"][language],
            text=data["text"][language],
            rows=tuple((*row[language], "", "", "", "")[: len(COLUMNS)] for row in data["rows"]),
        )
        for language in ("en", "sr")
    }
    ratings = tuple(tuple(row.get("ratings", ())) for row in data["rows"])
    return Story(name=name, ratings=ratings, tellings=tellings)


@lru_cache(maxsize=64)
def stored_story(stored: str) -> Story:
    return Story.model_validate_json(stored)


def varied(story: Story, rng: Random) -> Story:
    """With its paragraphs in another order, and other ratings near its own.

    Where the scale has room, a row's ratings differ, and so do two rows', so that a swap shows.
    """

    def near(rating: int) -> list[int]:
        return list(range(max(1, rating - _SPREAD), min(story.top, rating + _SPREAD) + 1))

    severities: dict[tuple[str, int], int] = {}
    ratings: list[Ratings] = []
    for path, own in zip(story.paths, story.ratings, strict=True):
        if not own:
            ratings.append(())
            continue
        severity = severities.setdefault((path[3], own[1]), rng.choice(near(own[1])))
        choices = [(first, severity, last) for first in near(own[0]) for last in near(own[2])]
        telling = [one for one in choices if len(set(one)) == len(one)] or choices
        taken = {one[::2] for one in ratings}
        ratings.append(rng.choice([one for one in telling if one[::2] not in taken] or telling))
    changes = {"ratings": tuple(ratings), "shuffled_by": rng.getrandbits(32)}
    return story.model_copy(update=changes)
