"""A small picture of a stored diagram. A large diagram costs no more to draw than a small one."""

from typing import Any

from reliability.domain.structure import mapped
from reliability.drawing.blocks import block_diagram
from reliability.formats.json_file import read_structure

MAX_BOXES, MAX_MEMBERS, MAX_DEPTH, MAX_LETTERS = 16, 6, 5, 4
MORE = "…"


def _abridged(structure: Any) -> tuple[Any, set[str]]:
    """Stored data cut down to its outer groups, with MORE for the rest, and the names in it."""
    top, names, boxes = [structure], {MORE}, 1
    places = [(top, 0, 0)]
    for siblings, index, depth in places:  # it grows, so that outer groups come first
        if isinstance(block := siblings[index], str):
            names.add(block)
            continue
        [(kind, content)] = block.items()
        is_plain = isinstance(content, list)
        members = content if is_plain else content["of"]
        room = min(MAX_MEMBERS, MAX_BOXES - boxes + 1)
        # A group with settings is never cut short: its "2 of 9" would no longer be true.
        if depth == MAX_DEPTH or room < 2 or (len(members) > room and not is_plain):
            siblings[index] = MORE
            continue
        kept = [*members[: room - 1], MORE] if len(members) > room else list(members)
        siblings[index] = {kind: kept if is_plain else content | {"of": kept}}
        boxes += len(kept) - 1
        places += [(kept, number, depth + 1) for number in range(len(kept))]
    return top[0], names


def _short(name: str) -> str:
    return name if len(name) <= MAX_LETTERS else name[: MAX_LETTERS - 1] + MORE


def thumbnail(structure: Any) -> str:
    """From a structure as it is stored, so that no components have to be loaded."""
    return block_diagram(mapped(read_structure(*_abridged(structure)), _short), {})
