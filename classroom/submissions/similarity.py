"""Find hand-ins with similar text, without comparing every pair."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache
from zlib import crc32

from fmea_common.language import folded
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import PART, SHEET, walk
from worksheets.domain.rows import Row
from worksheets.examples import EXAMPLES, example

PHRASE_WORDS = 3
LEAST_SHARE, LEAST_PHRASES = 0.4, 12
# Texts that share much almost surely share one of their lowest hashes, so only those are indexed.
_SKETCH, _NEIGHBOURS = 32, 4
ESSAYS = ("explanation", "rpn_comment")
# The sections that are compared, each with the fewest shared phrases that count.
# Prose needs more, since a sentence about the highest RPN can be put in only so many ways.
SECTIONS = {"table": LEAST_PHRASES} | dict.fromkeys(ESSAYS, 20)

Phrases = Mapping[str, Set[int]]  # by section


@dataclass(frozen=True)
class Pair:
    first: int
    second: int
    share: float  # of the shorter one's phrases that the other has too

    @property
    def percent(self) -> int:
        return round(100 * self.share)


def texts_of(document: Document) -> Iterator[str]:
    for level, node, _path in walk(SHEET, document):
        for field in ("text", "system_text", "rationale", "explanation", "rpn_comment"):
            if field in level.fields:
                yield from filter(str.strip, getattr(node, field).split("\n"))


def lines_in(text: str) -> list[str]:
    return list(filter(str.strip, text.split("\n")))


def texts_by_section(document: Document) -> dict[str, list[str]]:
    cells = (
        getattr(node, field)
        for part in document.parts
        for level, node, _path in walk(PART, part)
        for field in ("text", "system_text", "rationale")
        if field in level.fields
    )
    table = [line for cell in cells for line in lines_in(cell)]
    return {"table": table} | {name: lines_in(getattr(document, name)) for name in ESSAYS}


def phrases_in(text: str, length: int = PHRASE_WORDS) -> set[int]:
    """Every run of three words, whatever its script. A shorter text is one phrase."""
    words = folded(text).split()
    starts = range(max(1, len(words) - length + 1)) if words else ()
    return {crc32(" ".join(words[start : start + length]).encode()) for start in starts}


def phrases_among(texts: Iterable[str], length: int = PHRASE_WORDS) -> set[int]:
    return {phrase for text in texts for phrase in phrases_in(text, length)}


def rated_phrase(row: Row) -> int | None:
    """A row's ratings with its cause, since numbers alone often agree by chance."""
    ratings = list(row.ratings.values())
    if not any(ratings):
        return None
    return crc32(f"{folded(row.cause.text)} {ratings}".encode())


def rated_phrases(rows: Sequence[Row]) -> set[int]:
    return {phrase for phrase in map(rated_phrase, rows) if phrase is not None}


def phrases_by_section(document: Document, rows: Sequence[Row]) -> dict[str, set[int]]:
    found = {name: phrases_among(texts) for name, texts in texts_by_section(document).items()}
    found["table"] |= rated_phrases(rows)
    return found


def phrases_of(document: Document) -> set[int]:
    return phrases_among(texts_of(document))


@cache
def _shipped() -> frozenset[int]:
    both = (
        example(key, "en" if english else "sr") for key in EXAMPLES for english in (True, False)
    )
    return frozenset(phrase for document in both for phrase in phrases_of(document))


def given_phrases(starter: Document | None) -> Set[int]:
    """What every student was handed."""
    return _shipped() | phrases_of(starter) if starter else _shipped()


def sketch_of(phrases: Set[int]) -> list[int]:
    return heapq.nsmallest(_SKETCH, phrases)


def share_of(first: Set[int], second: Set[int], least: int) -> float:
    """Of the shorter one's phrases that the other has too; 0 if that is too little to count."""
    if (shared := len(first & second)) < least:
        return 0
    share = shared / min(len(first), len(second))
    return share if share >= LEAST_SHARE else 0


def shares_of(first: Phrases, second: Phrases) -> dict[str, float]:
    """Only the sections that are alike."""
    shares = {name: share_of(first[name], second[name], least) for name, least in SECTIONS.items()}
    return {name: share for name, share in shares.items() if share}


def similar_pairs(phrases: Mapping[int, Set[int]], least: int = LEAST_PHRASES) -> list[Pair]:
    """Most alike first. In a large ring of copies everyone appears, though not with everyone."""
    holders: dict[int, list[int]] = defaultdict(list)
    pairs = []
    for key, own in phrases.items():
        sketch = sketch_of(own)
        for other in {one for phrase in sketch for one in holders[phrase][-_NEIGHBOURS:]}:
            if share := share_of(own, phrases[other], least):
                pairs.append(Pair(other, key, share))
        for phrase in sketch:
            holders[phrase].append(key)
    return sorted(pairs, key=lambda pair: (-pair.share, pair.first, pair.second))


def marked(
    texts: Iterable[str], shared: Set[int], length: int = PHRASE_WORDS
) -> list[tuple[str, bool]]:
    """Each text, and whether half or more of its phrases are among the shared ones."""
    found = ((text, phrases_in(text, length)) for text in texts)
    return [(text, 0 < len(own) <= 2 * len(own & shared)) for text, own in found]
