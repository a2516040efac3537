"""Guess which student each uploaded file belongs to. The instructor confirms the guesses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from classroom.moodle.matching import Person, match_people, name_words
from fmea_common.language import folded

# For a team, Moodle gives the group's name in place of a student's.
_GROUP = re.compile(r"\b(?:group|grupa|team|tim)\b")


@dataclass(frozen=True)
class Clues:
    file_name: str
    sender: str
    sender_id: str
    authors: Sequence[str] = ()  # as our own workbook names them
    members: Sequence[str] = ()  # of the sending group, as Moodle's worksheet names them


@dataclass(frozen=True)
class Guess:
    students: tuple[int, ...] = ()  # indexes into the roster
    is_new: bool = False  # Moodle names someone who is not on the roster
    is_ambiguous: bool = False
    may_be_new: bool = field(default=True, compare=False)  # not a group, nor a hidden name


def _is_a_name(sender: str, team_size: int) -> bool:
    """Everyone in Moodle has two names. One word is a group, or blind marking's “Participant”."""
    words = folded(sender)
    is_numbered = team_size > 1 and re.search(r"\d", words)
    return " " in words and not _GROUP.search(words) and not is_numbered


def _group_of(file: Clues, roster: Sequence[Person]) -> list[int] | None:
    """None unless its sender is a group in Moodle's worksheet or on the roster."""
    if file.members:
        matches = match_people([Person(name) for name in file.members], roster)
        if found := [one.index for one in matches if one.index is not None]:
            return found
    found = [
        index
        for index, one in enumerate(roster)
        if file.sender and one.group
        if folded(file.sender) in map(folded, (one.group, *one.group.split(",")))
    ]
    return found if found or file.members else None


def guess_students(
    files: Sequence[Clues], roster: Sequence[Person], numbers: Sequence[str], team_size: int
) -> list[Guess]:
    senders = list(dict.fromkeys((one.sender, one.sender_id) for one in files if one.sender))
    matches = match_people([Person(name) for name, _id in senders], roster)
    by_sender = dict(zip(senders, matches, strict=True))
    words = [set(name_words(person.name)) for person in roster]
    guesses = []
    for file in files:
        match = by_sender.get((file.sender, file.sender_id))
        found = [match.index] if match and match.index is not None else []
        if not found and (group := _group_of(file, roster)) is not None:
            guesses.append(Guess(tuple(group), may_be_new=False))
            continue
        if match and match.how == "ambiguous":
            guesses.append(Guess(is_ambiguous=True))
            continue
        if not match:
            found = _named_in(file.file_name, words, numbers)
        if not match or team_size > 1:
            authors = match_people([Person(name) for name in file.authors], roster)
            named = [one.index for one in authors if one.index is not None]
            # A copy of somebody else's workbook still carries their names.
            if not found or set(found) <= set(named):
                found = list(dict.fromkeys([*found, *named]))
        if len(found) > team_size or len({frozenset(words[at]) for at in found}) < len(found):
            guesses.append(Guess(is_ambiguous=True))
        else:
            may_be_new = not match or _is_a_name(file.sender, team_size)
            is_new = bool(match) and not found and may_be_new
            guesses.append(Guess(tuple(found), is_new, may_be_new=may_be_new))
    return guesses


def with_their_teams(guesses: Sequence[Guess], has_table: Sequence[bool]) -> list[Guess]:
    """A report that names one member goes with the table that names the whole team."""
    teams = {
        frozenset(one.students) for one, table in zip(guesses, has_table, strict=True) if table
    }
    widened = []
    for guess, table in zip(guesses, has_table, strict=True):
        theirs = [team for team in teams if guess.students and team.issuperset(guess.students)]
        widened.append(
            replace(guess, students=tuple(sorted(theirs[0])))
            if not table and len(theirs) == 1
            else guess
        )
    return widened


def _named_in(file_name: str, names: Sequence[set[str]], numbers: Sequence[str]) -> list[int]:
    spaced = re.sub(r"_|(?<=[a-zčćžšđа-џ])(?=[A-ZČĆŽŠĐЂ-Я\d])", " ", file_name.rpartition(".")[0])
    words, digits = set(name_words(spaced)), _digits(spaced)
    by_number = [
        index
        for index, number in enumerate(numbers)
        if len(own := _digits(number)) > 6 and own in digits
    ]
    by_name = [index for index, name in enumerate(names) if len(name) > 1 and name <= words]
    return by_number or by_name


def _digits(text: str) -> str:
    return f" {' '.join(re.findall('[0-9]+', text))} "
