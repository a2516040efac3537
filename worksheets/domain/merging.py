"""Three-way merge of two edits of one text, paragraph by paragraph."""

import re
from collections.abc import Iterator
from typing import Any, Literal

from merge3 import Merge3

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
    """Stretches of the three texts that correspond."""
    merge: Any = Merge3(_pieces(base), _pieces(mine), _pieces(theirs))
    for kind, *sides in merge.merge_groups():
        if kind != "conflict":
            text = "".join(sides[0])
            yield text, text, text
        elif len({len(side) for side in sides}) == 1:
            # No paragraph came or went here, so each can be compared with its counterpart.
            yield from zip(*sides, strict=True)
        else:
            old, own, other = ("".join(side) for side in sides)
            yield old, own, other
