"""Find hand-ins with similar text, without comparing every pair."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cache
from zlib import crc32

from fmea_common.language import folded
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import SHEET, walk
from worksheets.examples import EXAMPLES, example

PHRASE_WORDS = 3
LEAST_SHARE, LEAST_PHRASES = 0.4, 12
# Texts that share much almost surely share one of their lowest hashes, so only those are indexed.
_SKETCH, _NEIGHBOURS = 32, 4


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


def phrases_in(text: str) -> set[int]:
    """Every run of three words, whatever its script. A shorter text is one phrase."""
    words = folded(text).split()
    starts = range(max(1, len(words) - PHRASE_WORDS + 1)) if words else ()
    return {crc32(" ".join(words[start : start + PHRASE_WORDS]).encode()) for start in starts}


def phrases_of(document: Document) -> set[int]:
    return {phrase for text in texts_of(document) for phrase in phrases_in(text)}


@cache
def _shipped() -> frozenset[int]:
    both = (
        example(key, "en" if english else "sr") for key in EXAMPLES for english in (True, False)
    )
    return frozenset(phrase for document in both for phrase in phrases_of(document))


def given_phrases(starter: Document | None) -> Set[int]:
    """What every student was handed."""
    return _shipped() | phrases_of(starter) if starter else _shipped()


def similar_pairs(phrases: Mapping[int, Set[int]]) -> list[Pair]:
    """Most alike first. In a large ring of copies everyone appears, though not with everyone."""
    holders: dict[int, list[int]] = defaultdict(list)
    pairs = []
    for key, own in phrases.items():
        sketch = heapq.nsmallest(_SKETCH, own)
        for other in {one for phrase in sketch for one in holders[phrase][-_NEIGHBOURS:]}:
            shared = len(own & phrases[other])
            share = shared / min(len(own), len(phrases[other]))
            if shared >= LEAST_PHRASES and share >= LEAST_SHARE:
                pairs.append(Pair(other, key, share))
        for phrase in sketch:
            holders[phrase].append(key)
    return sorted(pairs, key=lambda pair: (-pair.share, pair.first, pair.second))


def marked(texts: Iterable[str], shared: Set[int]) -> list[tuple[str, bool]]:
    """Each text, and whether half or more of its phrases are among the shared ones."""
    found = ((text, phrases_in(text)) for text in texts)
    return [(text, 0 < len(own) <= 2 * len(own & shared)) for text, own in found]
