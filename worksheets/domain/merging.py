"""Three-way merge of two edits of one text, paragraph by paragraph."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Literal

# What to do where both changed the same paragraph. "clean" gives up there.
Strategy = Literal["clean", "mine", "theirs", "both"]


def _pieces(text: str) -> list[str]:
    """Line breaks are pieces too, so that neighbouring paragraphs are not one change."""
    return re.split("(\n)", text)


def merge_texts(base: str, mine: str, theirs: str, strategy: Strategy) -> str | None:
    merged = []
    for old, own, other in _regions(base, mine, theirs):
        if own == other or other == old:
            merged.append(own)
        elif own == old:
            merged.append(other)
        elif strategy == "clean" and old:  # where both only added paragraphs, both are kept
            return None
        elif strategy in ("clean", "both"):
            joined = other.endswith("\n") or own.startswith("\n") or not (own and other)
            merged.append(other + ("" if joined else "\n") + own)
        else:
            merged.append(own if strategy == "mine" else other)
    return "".join(merged)


def _regions(base: str, mine: str, theirs: str) -> Iterator[tuple[str, str, str]]:
    """Corresponding parts of the three texts, split at the pieces that neither side changed."""
    old, own, other = _pieces(base), _pieces(mine), _pieces(theirs)
    in_own, in_other = _kept_positions(old, own), _kept_positions(old, other)
    anchors = [(at, in_own[at], in_other[at]) for at in in_own if at in in_other]
    old_start = own_start = other_start = 0
    for old_end, own_end, other_end in [*anchors, (len(old), len(own), len(other))]:
        changed = old[old_start:old_end], own[own_start:own_end], other[other_start:other_end]
        if len({len(side) for side in changed}) == 1:
            # No paragraph came or went here, so each can be compared with its counterpart.
            yield from zip(*changed, strict=True)
        else:
            yield "".join(changed[0]), "".join(changed[1]), "".join(changed[2])
        if old_end < len(old):
            yield old[old_end], old[old_end], old[old_end]
        old_start, own_start, other_start = old_end + 1, own_end + 1, other_end + 1


def _kept_positions(old: list[str], new: list[str]) -> dict[int, int]:
    """Where each unchanged piece of `old` is in `new`, in order."""
    blocks = SequenceMatcher(None, old, new).get_matching_blocks()
    return {block.a + offset: block.b + offset for block in blocks for offset in range(block.size)}
