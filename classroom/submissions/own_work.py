"""Signs in one sheet that it is not a student's own work: filler, an example, or the starter."""

from collections.abc import Mapping, Sequence, Set
from functools import cache
from typing import Any

from classroom.submissions.similarity import (
    ESSAYS,
    phrases_among,
    phrases_in,
    phrases_of,
    rated_phrases,
    texts_by_section,
    texts_of,
)
from fmea_common.language import Language
from worksheets.coach.findings import Finding
from worksheets.coach.rules import placeholder_share
from worksheets.domain.document import Document
from worksheets.domain.rows import Row, rows_of
from worksheets.examples import EXAMPLES, example

FILLER_SHARE, LEAST_FILLER = 0.2, 3
# Phrases of two words still find an example in which a word of every cell was changed.
EXAMPLE_WORDS, EXAMPLE_SHARE, LEAST_FROM_EXAMPLE = 2, 0.5, 8
ADDED_SHARE, LEAST_ADDED = 0.05, 12  # in phrases, of which a rated row is worth three
_LANGUAGES: tuple[Language, ...] = ("en", "sr")  # phrases are the same in either script

Sign = dict[str, Any]


def signs_in(
    document: Document,
    rows: Sequence[Row],
    found: Sequence[Finding],
    starter: Document | None,
    offered: Set[int],
) -> dict[str, Sign]:
    """By the kind of flag. They are stored, so they hold numbers and no sentences."""
    signs = {
        "filler": _filler(document, found),
        "example": _starter(document, rows, starter) or _example(document, starter, offered),
    }
    return {kind: sign for kind, sign in signs.items() if sign}


def _filler(document: Document, found: Sequence[Finding]) -> Sign | None:
    count, texts = placeholder_share(document, found)
    filler = [one for one in found if one.rule == "filler"]
    if count >= max(LEAST_FILLER, FILLER_SHARE * texts) or 2 * count > texts:
        row = next((one.row.number for one in filler if one.row), None)
        return {"count": count, "texts": texts, "row": row}
    return {"explanation": True} if any(one.field == "explanation" for one in filler) else None


def _starter(document: Document, rows: Sequence[Row], starter: Document | None) -> Sign | None:
    if not starter or not (given := phrases_of(starter)) & (own := phrases_of(document)):
        return None
    added = len(own - given) + 3 * len(rated_phrases(rows) - rated_phrases(rows_of(starter)))
    return {"starter": True} if added < max(LEAST_ADDED, ADDED_SHARE * len(given)) else None


def short_phrases(document: Document | None) -> set[int]:
    return phrases_among(texts_of(document), EXAMPLE_WORDS) if document else set()


@cache
def _examples() -> Mapping[tuple[str, Language], Set[int]]:
    return {
        (key, language): short_phrases(example(key, language))
        for key in EXAMPLES
        for language in _LANGUAGES
    }


def nearest_example(phrases: Set[int]) -> tuple[str, Language]:
    return max(_examples(), key=lambda name: len(phrases & _examples()[name]))


def _example(document: Document, starter: Document | None, offered: Set[int]) -> Sign | None:
    """An example that came as the starter, or through the library, is not held against anyone."""
    texts, given = texts_by_section(document), short_phrases(starter)
    essays = [text for name in ESSAYS for text in texts[name]]
    taken: set[int] = set()
    percents = {}
    for name, section in (("table", texts["table"]), ("texts", essays)):
        own = phrases_among(section, EXAMPLE_WORDS) - given
        typed = (text for text in section if not phrases_in(text) <= offered)
        suspect = own & phrases_among(typed, EXAMPLE_WORDS)
        shared = {phrase for one in _examples().values() for phrase in suspect & one}
        if len(shared) >= max(LEAST_FROM_EXAMPLE, EXAMPLE_SHARE * len(own)):
            percents[name] = round(100 * len(shared) / len(own))
            taken |= shared
    if not taken:
        return None
    key, language = nearest_example(taken)
    return {"key": key, "language": language, "percents": percents}
