"""Find the columns with the ratings and RPNs, before and after the measures."""

import re
from collections.abc import Sequence
from itertools import combinations
from math import prod

from django.utils.translation import gettext as _

from scales.scale_set import SYMBOLS, rating_name
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.column_evidence import (
    NUMBER_CONCEPTS,
    TEXT_CONCEPTS,
    Evidence,
    is_strong,
)
from worksheets.imports.tables.vocabulary import heading_words

Roles = dict[Evidence, str]
_USUAL_ORDER = ("severity", "occurrence", "detection")
_MOST_TRIED = 12


def rating_roles(columns: Sequence[Evidence], doubts: dict[Evidence, str]) -> Roles:
    """Adds to `doubts` for each role that is a guess."""
    named = {one: concept for one in columns if (concept := _concept(one))}
    _drop_legend(columns, named)
    _reread_criticality(named, doubts)
    _reread_letter_o(named, doubts)
    first = _first_set(named)
    _confirm_by_rpn(columns, first, named, doubts)
    roles = {column: concept for concept, column in first.items()}
    for column, concept in roles.items():
        if doubt := _doubt(column, concept, first):
            doubts.setdefault(column, doubt)
    roles |= _later_sets([one for one in columns if one not in roles], first, named)
    return roles | _ppa_factors([one for one in columns if one not in roles])


def _later_sets(columns: Sequence[Evidence], first: dict[str, Evidence], named: Roles) -> Roles:
    """Ratings that come again, or are called new, are the improved state."""
    end = max((first[name].index for name in RATINGS if name in first), default=-1)
    by_heading = {column.heading: concept for concept, column in first.items() if column.heading}
    # After “Važnost V”, a V alone is the severity, whatever it is elsewhere.
    by_heading |= {
        letter.upper(): name
        for name in RATINGS
        for letter in (
            re.findall(r"\b[^\W\d]\b", first[name].heading)[-1:] if name in first else ()
        )
    }
    roles = {}
    for column in columns:
        concept = by_heading.get(column.heading) or named.get(column)
        if concept is None or _is_words(column):
            continue
        # A second severity right beside the first is no improved state.
        is_twin = concept in first and column.index == first[concept].index + 1
        if column.says("improved") or (column.index > end and not column.is_empty and not is_twin):
            roles[column] = f"new_{concept}"
    return roles


def _is_words(column: Evidence) -> bool:
    return not column.is_numeric and not column.is_empty


def _concept(column: Evidence) -> str | None:
    meaning = column.meaning
    clear = sum(is_strong(meaning, name) for name in RATINGS)
    if clear == len(RATINGS) or (clear == 2 and meaning.weight("rpn")):
        return "rpn"  # the heading spells out the product
    if clear == 2 and re.search(r"[×*]|[ _]x[ _]", column.heading):
        return None
    signs = [(name, meaning.signs[name]) for name in NUMBER_CONCEPTS if name in meaning.signs]
    if not signs:
        return None
    concept, sign = max(signs, key=lambda one: (round(one[1].weight), -one[1].position))
    if column.is_bare_numbers:
        fits = concept == "rpn" or column.may_be_rating or is_strong(meaning, concept)
        beside = is_strong(meaning, "other", "computed") and not is_strong(meaning, concept)
        return concept if fits and not beside else None
    if concept == "detection" and column.says("control", "measure") and not column.is_numeric:
        return None
    rivals = [meaning.signs[name] for name in TEXT_CONCEPTS if name in meaning.signs]
    if any(
        (round(one.weight), -one.position) >= (round(sign.weight), -sign.position) for one in rivals
    ):
        return None
    if _is_words(column):
        # Words are no ratings, but the user must hear so. Under “Detection” they are controls.
        wordy = concept == "detection" and any(len(value) > 1 for value in column.values)
        return concept if is_strong(meaning, concept) and not wordy and concept != "rpn" else None
    return concept


def _drop_legend(columns: Sequence[Evidence], named: Roles) -> None:
    """A scale may stand left of the table, with an empty column between them."""
    texts = (one.index for one in columns if is_strong(one.meaning, "mode", "effect", "cause"))
    start, used = min(texts, default=0), {one.index for one in columns}
    gap = max(set(range(start)) - used, default=0)
    inside = {concept for one, concept in named.items() if one.index > gap}
    for column in [one for one in named if one.index < gap and named[one] in inside]:
        del named[column]


def _reread_criticality(named: Roles, doubts: dict[Evidence, str]) -> None:
    """Beside a likelihood and no severity, a criticality of up to 10 is no product."""
    if "severity" in named.values() or "occurrence" not in named.values():
        return
    for column in named:
        numbers = [number for number in column.numbers if number]
        if column.is_headed("gravity") and numbers and max(numbers) <= 10:
            named[column], doubts[column] = "severity", _guessed("severity")
            return


def _reread_letter_o(named: Roles, doubts: dict[Evidence, str]) -> None:
    """In Serbian, O may stand for ozbiljnost (severity) or for otkrivanje (detection)."""
    missing = [name for name in RATINGS if name not in named.values()]
    occurrences = [column for column, concept in named.items() if concept == "occurrence"]
    letters = [column for column in occurrences if heading_words(column.heading) == ["o"]]
    if len(missing) == 1 and len(letters) < len(occurrences):
        for column in letters:
            named[column], doubts[column] = missing[0], _guessed(missing[0])


def _first_set(named: Roles) -> dict[str, Evidence]:
    first = {}
    for concept in NUMBER_CONCEPTS:
        columns = [column for column, its in named.items() if its == concept]
        before = [column for column in columns if not column.says("improved")]
        improved = sum(column.says("improved") for column in named)
        if not before and (improved == len(named) or (improved == 1 and concept != "rpn")):
            before = columns  # the only ratings that there are, or one such as “Final severity”
        if before:
            first[concept] = max(before, key=lambda one: _fitness(one, before[0], named))
    return first


def _fitness(column: Evidence, leftmost: Evidence, named: Roles) -> tuple[bool, ...]:
    """How well it suits the first set. The leftmost wins a tie."""
    if named[column] == "rpn":
        return (
            is_strong(column.meaning, "rpn")
            and not _is_words(column)
            and _adjoin(leftmost, column, named),
        )
    rpns = (one.index for one, concept in named.items() if concept == "rpn")
    return (
        not any(leftmost.index < index < column.index for index in rpns),
        column.is_numeric,
        column.is_bare_numbers,
        not column.meaning.weight("other"),
    )


def _adjoin(left: Evidence, right: Evidence, named: Roles) -> bool:
    """Whether no second set of ratings starts between them."""
    concepts = [concept for one, concept in named.items() if one.index < right.index]
    return left is right or all(concepts.count(name) < 2 for name in RATINGS)


def _agreement(factors: Sequence[Evidence], rpn: Evidence) -> float:
    """The share of fully rated rows in which the product is the RPN."""
    lines = [
        line
        for line in zip(rpn.numbers, *(one.numbers for one in factors), strict=True)
        if all(line)
    ]
    return (
        sum(line[0] == prod(filter(None, line[1:])) for line in lines) / len(lines) if lines else 0
    )


def _confirm_by_rpn(
    columns: Sequence[Evidence],
    first: dict[str, Evidence],
    named: Roles,
    doubts: dict[Evidence, str],
) -> None:
    """Where the ratings do not multiply to the RPN, look for the three columns that do."""
    found = {first[name]: name for name in RATINGS if name in first and first[name].is_numeric}
    numeric = [one for one in columns if one.is_numeric and one not in found]
    if "rpn" not in first:
        for column in numeric if len(found) == len(RATINGS) else ():
            if column not in named and _agreement(list(found), column) > 0.5:
                first["rpn"] = column
                return
        return
    rpn = first["rpn"]
    for column in numeric if len(found) == 2 else ():  # an Italian R is the detection
        if named.get(column) == "rpn" and _agreement([*found, rpn], column) > 0.6:
            first["rpn"] = rpn = column
            break
    if len(found) == len(RATINGS) and _agreement(list(found), rpn) >= 0.5:
        return
    others = [one for one in numeric if one.may_be_rating and one is not rpn]
    others = [one for one in others if not one.says("improved")][:_MOST_TRIED]
    if len(found) == len(RATINGS):  # a stale RPN is no reason to take the improved ratings
        others = [one for one in others if one.index < max(rpn.index, *(f.index for f in found))]
    triples = sorted(combinations([*found, *others], 3), key=lambda one: -len(found.keys() & one))
    best = next((one for one in triples if _agreement(one, rpn) > 0.6), ())
    taken = {found[one] for one in best if one in found}
    for column in sorted(set(best) - found.keys(), key=lambda one: (one not in named, one.index)):
        free = [name for name in _USUAL_ORDER if name not in taken]
        role = named[column] if named.get(column) in free else free[0]
        first[role], doubts[column] = column, _guessed(role)
        taken.add(role)


def _guessed(concept: str) -> str:
    return _("This column was read as %(role)s, but its heading does not say so. Check it.") % {
        "role": rating_name(concept)
    }


def _doubt(column: Evidence, concept: str, first: dict[str, Evidence]) -> str:
    if concept == "rpn":
        return ""
    symbols = [
        word.upper() for word in heading_words(column.heading) if re.fullmatch("r[123]", word)
    ]
    if symbols and SYMBOLS[concept] not in symbols:
        message = _("The heading’s name and symbol do not match. The column was read as %(role)s.")
        return message % {"role": rating_name(concept)}
    letters = {"".join(heading_words(one.heading)) for one in first.values()}
    is_german = letters >= {"b", "a", "e"}
    weak_letter = len(column.heading) == 1 and not is_strong(column.meaning, concept)
    return _guessed(concept) if weak_letter and not is_german else ""


def _ppa_factors(columns: Sequence[Evidence]) -> Roles:
    """A cost alone is money, and no rating."""
    found = {
        name: column
        for column in reversed(columns)
        for name in ("efficiency", "cost")
        if column.may_be_rating and is_strong(column.meaning, name)
    }
    return {column: name for name, column in found.items()} if len(found) == 2 else {}
