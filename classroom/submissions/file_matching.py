"""Guess which student each uploaded file belongs to. The instructor confirms the guesses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from classroom.moodle.matching import Person, match_people, name_words
from fmea_common.language import folded

# For a team, Moodle gives the group's name in place of a student's.
_GROUP = re.compile(r"\b(?:group|grupa|team|tim)\b")
# A student number, as a file name can hold it: 12-2024 or 2024_0012, but not the end of a date.
_NUMBER = re.compile(
    r"(?<!\d)(?<!\d[._-])(?:(\d{1,4})[_-](20\d\d)|(20\d\d)[_-](\d{3,4}))(?![._-]?\d)"
)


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
    may_be_new: bool = field(default=True, compare=False)  # not a group, hidden, or on the roster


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
        may_be_new = not match or _is_a_name(file.sender, team_size)
        if not match:
            by_name, by_number = _named_in(file.file_name, words, numbers)
            if by_name and by_number and set(by_name).isdisjoint(by_number):
                guesses.append(Guess(is_ambiguous=True))
                continue
            found = by_number or by_name
            # Only a number that nobody has suggests a namesake.
            may_be_new = not by_name or bool(person_in(file.file_name)[1] and not by_number)
        if not match or team_size > 1:
            authors = match_people([Person(name) for name in file.authors], roster)
            named = [one.index for one in authors if one.index is not None]
            # A copy of somebody else's workbook still carries their names.
            if not found or set(found) <= set(named):
                found = list(dict.fromkeys([*found, *named]))
        if len(found) > team_size or len({frozenset(words[at]) for at in found}) < len(found):
            guesses.append(Guess(is_ambiguous=True))
        else:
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


def person_in(file_name: str) -> tuple[str, str]:
    """The name and the student number for someone who is added to the roster from a loose file."""
    stem, number = file_name.rpartition(".")[0], ""
    if found := _NUMBER.search(stem):
        number = "/".join(filter(None, found.groups()))
        stem = re.sub(r"\(\s*\)", "", stem.replace(found[0], " "))
    return " ".join(stem.replace("_", " ").split()).strip(" ,-") or number, number


def _named_in(
    file_name: str, names: Sequence[set[str]], numbers: Sequence[str]
) -> tuple[list[int], list[int]]:
    """Those whose name it holds, and those whose number."""
    stem = file_name.rpartition(".")[0].replace("_", " ")
    spaced = re.sub(r"(?<=[a-zčćžšđа-џ])(?=[A-ZČĆŽŠĐЂ-Я\d])", " ", stem)
    words, digits, whole = set(name_words(spaced)), _digits(spaced), set(name_words(stem))
    # One word among others may be anyone's first name, unless it is numbered like a username.
    alone = {word for word in whole if len(whole) == 1 or re.fullmatch(r"\D+\d+", word)}
    by_name = [
        index
        for index, name in enumerate(names)
        if name and name <= (words if len(name) > 1 else alone)
    ]
    by_number = [
        index
        for index, number in enumerate(numbers)
        if len(own := _digits(number)) > 6 and own in digits
    ]
    return by_name, by_number


def _digits(text: str) -> str:
    return f" {' '.join(re.findall('[0-9]+', text))} "
