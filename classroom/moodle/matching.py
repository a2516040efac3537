"""Match Moodle's users to roster entries: by email, and then by a unique name."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from fmea_common.language import folded


@dataclass(frozen=True)
class Person:
    name: str
    email: str = ""
    group: str | None = field(default=None, compare=False)  # None if the list has no such column


@dataclass(frozen=True)
class Match:
    how: Literal["email", "name", "ambiguous", "none"]
    index: int | None = None  # into our people


def _email(person: Person) -> str:
    return person.email.strip().casefold()


def name_words(name: str) -> list[str]:
    """Whatever their case, accents, order and script. Đ is written both as Dj and as D."""
    return sorted(folded(name).replace("dj", "d").split())


def _name(person: Person) -> str:
    return " ".join(name_words(person.name))


def _by(key: Callable[[Person], str], people: Sequence[Person]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for index, person in enumerate(people):
        found[key(person)].append(index)
    found.pop("", None)
    return found


def match_people(theirs: Sequence[Person], ours: Sequence[Person]) -> list[Match]:
    """One for each of theirs. None of ours is matched twice."""
    matches = [Match("none")] * len(theirs)
    taken: set[int] = set()
    keys: dict[Literal["email", "name"], Callable[[Person], str]] = {"email": _email, "name": _name}
    for how, key in keys.items():
        our_holders = _by(key, ours)
        for value, holders in _by(key, theirs).items():
            candidates = our_holders.get(value, [])
            for index in holders:
                if matches[index].index is not None or taken.issuperset(candidates):
                    continue
                if len(holders) == len(candidates) == 1:
                    matches[index] = Match(how, candidates[0])
                    taken.add(candidates[0])
                else:
                    matches[index] = Match("ambiguous")
    return matches


def email_column(lines: Sequence[Sequence[str]]) -> int | None:
    """The first column that holds email addresses, and little else."""
    for index, column in enumerate(zip(*lines, strict=True)):
        filled = [value for value in column if value]
        if 2 * sum("@" in value and " " not in value for value in filled) > len(filled):
            return index
    return None
