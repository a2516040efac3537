"""Recognise each column's role from its heading and its content."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from django.utils.translation import gettext as _

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.exports.hidden_copy import ID_HEADING
from worksheets.imports.tables.column_evidence import TEXT_CONCEPTS, Evidence, is_strong
from worksheets.imports.tables.rating_columns import Roles, rating_roles
from worksheets.imports.tables.table import (
    COMMENT,
    ID,
    LEVELS,
    MEASURE_DETAILS,
    SKIP,
    Column,
    role_names,
)
from worksheets.imports.tables.vocabulary import STRONG, listed, meaning_of

# In “Cause of the failure mode”, the cause is meant. Between equals, the earlier word is.
_PRECEDENCE = {
    "rationale": 5,
    "cause": 3,
    "effect": 3,
    "mode": 2,
    "function": 1,
    "step": 0.5,
    "part": 0,
}
_ACTION_PRECEDENCE = 4
# “Effect on the control loop” is about the effect.
_SUBJECT = re.compile(r"(.+?)\b(?:on|if|when|with|without|before)\b", re.IGNORECASE)
_ACTIONS = ("control", "prevention", "measure")


def recognise(columns: Sequence[Evidence]) -> tuple[Column, ...]:
    doubts: dict[Evidence, str] = {}
    roles = {one: ID for one in columns if one.heading.startswith(ID_HEADING)}
    roles |= rating_roles([one for one in columns if one not in roles], doubts)
    first_set = [
        one.index
        for one, role in roles.items()
        if role in ("detection", "rpn", "occurrence", "severity")
    ]
    concepts = {one: name for one in columns if one not in roles and (name := _concept(one))}
    roles |= _level_roles(concepts)
    _prefer_wordings(columns, roles)
    roles |= _action_roles(concepts, max(first_set, default=-1))
    _guess_by_place(columns, roles, doubts)
    roles |= _detail_roles([one for one in columns if one not in roles], roles)
    for column, role in roles.items():
        unclear = not is_strong(column.meaning, role) and not column.meaning.explained
        if role in ("mode", "effect", "cause") and unclear:
            doubts[column] = _guessed(role)
    return tuple(
        Column(
            one.index,
            one.heading or one.group,
            roles.get(one) or _spare_role(one),
            one.sample,
            doubts.get(one, "") if one.sample else "",
        )
        for one in columns
    )


def _detail_roles(columns: Sequence[Evidence], roles: Roles) -> Roles:
    """Who does a measure, by when, and how far it is. Without measures, they are only notes."""
    found: Roles = {}
    for column in columns if "measure" in roles.values() else ():
        free = (name for name in MEASURE_DETAILS if name not in found.values())
        own = meaning_of(column.heading)
        if column.sample and (role := next((name for name in free if own.weight(name)), None)):
            found[column] = role
    return found


def _guessed(role: str) -> str:
    message = _("This column was read as %(role)s, but its heading does not say so. Check it.")
    return message % {"role": role_names()[role]}


def _spare_role(column: Evidence) -> str:
    """Row numbers, and results that are worked out anew, are no loss."""
    own = meaning_of(column.heading)
    numbering = column.counts_up and (not column.heading.strip("#№") or own.weight("part"))
    numbering = numbering or (own.weight("number") and (column.is_bare_numbers or column.is_empty))
    return SKIP if not column.sample or numbering or own.weight("computed") else COMMENT


def _concept(column: Evidence) -> str | None:
    signs = {name: sign for name, sign in column.meaning.signs.items() if name in TEXT_CONCEPTS}
    if (
        is_strong(column.meaning, "detection")
        and not column.is_bare_numbers
        and len(column.heading) > 1
    ):
        signs["control"] = column.meaning.signs["detection"]
    if _is_tier(column):
        return "effect"
    if not signs or column.meaning.weight("computed") > 2:
        return None

    def rank(name: str) -> tuple[float, ...]:
        weight, position = signs[name]
        return round(weight), _PRECEDENCE.get(name, _ACTION_PRECEDENCE), -position

    concept = max(signs, key=rank)
    if concept in ("cause", "effect") and _is_mode_first(column, concept):
        concept = "mode"
    if concept in _ACTIONS and (subject := _SUBJECT.match(column.heading)):
        own = meaning_of(subject[1])
        named = (name for name in ("effect", "cause") if is_strong(own, name))
        concept = concept if is_strong(own, *_ACTIONS, "detection") else next(named, concept)
    if concept == "effect" and column.is_grades:
        return None  # under “Impact”, they are a severity in words
    is_rating = is_strong(column.meaning, "severity", "occurrence", "rpn")
    if not is_strong(column.meaning, concept) and (
        column.is_bare_numbers or is_rating or (column.is_codes and concept != "part")
    ):
        return None
    return concept


def _is_mode_first(column: Evidence, other: str) -> bool:
    """As in “Failure mode and mechanism”."""
    signs = column.meaning.signs
    is_first = is_strong(column.meaning, "mode") and signs["mode"].position < signs[other].position
    return is_first and bool(re.search(r"[&/→]|\b(?:and|i)\b", column.heading))


def _is_tier(column: Evidence) -> bool:
    """Such as “Local” or “End”, under a heading for all the effects."""
    own = meaning_of(column.heading)
    is_tier = any(map(own.weight, ("local", "next", "end")))
    return is_tier and is_strong(meaning_of(column.group), "effect") and not column.is_bare_numbers


def _is_about(column: Evidence, concept: str) -> bool:
    """False for “Cause code” and “Action owner”, which only refer to a cause or an action."""
    other, own = column.meaning.signs.get("other"), column.meaning.signs.get(concept)
    if not other or not own:
        return True
    return other.position > own.position + (0 if "/" in column.heading else 2)


def _level_options(column: Evidence, concept: str) -> Iterator[tuple[float, str]]:
    meaning = column.meaning
    weight = (meaning.weight(concept) or STRONG) + 0.5 * bool(meaning.weight("focus"))
    if concept in ("mode", "cause") and not meaning_of(column.heading).explained:
        weight -= 0.01  # among equals, “Cause” goes before “Cause: kind of part”
    if listed("vague").intersection(folded(column.heading).split()):
        weight -= 0.005  # and “Failure mode” before “Failure type”
    if not _is_about(column, concept):
        if not is_strong(meaning, concept):
            return
        weight *= 0.2
    if column.is_empty or column.is_bare_numbers or (column.is_only_keys and concept != "part"):
        weight *= 0.25
    if concept == "step":
        yield from ((weight * 0.8, "function"), (weight * 0.45, "part"))
    elif concept == "function" and (meaning.weight("part") or meaning.weight("step")):
        # “Item / Function” gives way to a plain “Function”, and is then the part.
        yield from ((weight - 0.2 + 0.1 * is_strong(meaning, "step"), "function"), (0.9, "part"))
    elif concept == "effect" and column.says("system", "next", "local"):
        own = meaning_of(column.heading)
        rank = (
            0.05
            if own.weight("next") and not own.weight("end")
            else 0.1 + 0.1 * bool(own.weight("end"))
        )
        is_local = own.weight("local") and not own.weight("next")
        yield weight + (0.1 if is_local else -0.5 - rank), "effect"
        if not is_local:
            yield rank + column.index / 1e4, "system_text"
    elif concept not in _ACTIONS:
        yield weight, concept
        if column.is_headed("symptom"):
            yield 0.3, "effect"


def _level_roles(concepts: Roles) -> Roles:
    options = [
        (weight, role, column)
        for column, concept in concepts.items()
        for weight, role in _level_options(column, concept)
    ]
    roles: Roles = {}
    for _weight, role, column in sorted(options, key=lambda option: -option[0]):
        if column not in roles and role not in roles.values():
            roles[column] = role
    return roles


def _prefer_wordings(columns: Sequence[Evidence], roles: Roles) -> None:
    """Under “Failure mode” may stand only its code, and its text beside that."""
    for keys, texts in pairwise(columns):
        is_free = texts not in roles and texts.values and not texts.is_only_keys
        is_wording = texts.is_headed("wording") or not texts.heading
        if roles.get(keys) in LEVELS[2:] and keys.is_only_keys and is_free and is_wording:
            roles[texts] = roles.pop(keys)


def _is_measure(column: Evidence, concept: str, *, is_after: bool, is_repeat: bool) -> bool:
    """What is done already stands before the RPN, and what is proposed after it."""
    if column.says("current"):
        return False
    if column.says("proposed"):
        return True
    if concept == "measure" and not column.says("control", "prevention", "detection"):
        return True
    return is_after and (
        is_strong(column.meaning, "measure") or is_repeat or column.says("improved")
    )


def _action_roles(concepts: Roles, last_rating: int) -> Roles:
    roles: Roles = {}
    spare = []  # such as “Actions taken”, which stands in where no measures are proposed
    for column, concept in concepts.items():
        meaning = column.meaning
        is_about = _is_about(column, concept) or meaning.weight("proposed")
        if concept not in _ACTIONS or column.is_bare_numbers or not is_about:
            continue
        is_after = 0 <= last_rating < column.index
        is_repeat = any(one.heading == column.heading for one in roles)
        if not _is_measure(column, concept, is_after=is_after, is_repeat=is_repeat):
            own = meaning_of(column.heading)
            prevents = own.weight("prevention") and not own.weight("detection")
            roles[column] = "prevention" if prevents else "control"
        elif meaning.weight("taken") or not is_strong(meaning, *_ACTIONS, "detection"):
            spare.append(column)
        else:
            roles[column] = "measure"
    if spare and not any(role == "measure" and one.sample for one, role in roles.items()):
        roles[spare[0]] = "measure"
    return roles


def _is_unnamed_text(column: Evidence) -> bool:
    is_words = column.values and not column.is_numeric and not column.is_codes
    return bool(column.heading and is_words and not column.meaning.signs)


def _guess_by_place(columns: Sequence[Evidence], roles: Roles, doubts: dict[Evidence, str]) -> None:
    """Whatever an analysis calls its modes and its parts, they stand left of the rest."""
    is_rated = set(roles.values()) >= set(RATINGS)
    if not is_rated and not set(roles.values()) >= {"effect", "cause"}:
        return
    if not set(roles.values()) & {"mode", "effect", "cause"}:
        # With no heading to go by, the usual order, counted back from the ratings.
        edge = max(column.index for column, role in roles.items() if role in RATINGS[:2])
        unknown = [
            one
            for one in columns
            if one.index < edge and one not in roles and _is_unnamed_text(one)
        ]
        for column, level in (
            zip(unknown[::-1], LEVELS[::-1], strict=False) if len(unknown) > 2 else ()
        ):
            if level not in roles.values():
                roles[column], doubts[column] = level, _guessed(level)
    for level in ("mode", "part") if is_rated else ("mode",):
        if level in roles.values():
            continue
        below = (*LEVELS[LEVELS.index(level) + 1 :], *RATINGS)
        edge = min(column.index for column, role in roles.items() if role in below)
        for column in reversed([one for one in columns if one.index < edge and one not in roles]):
            if _is_unnamed_text(column):
                roles[column], doubts[column] = level, _guessed(level)
                break
