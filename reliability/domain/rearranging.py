"""Add, move, rename and delete blocks. Each returns a valid diagram and the block to select."""

from dataclasses import replace
from itertools import count
from typing import Literal

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.validation import excerpt
from reliability.domain.diagram import Component, Diagram, check_name, check_size
from reliability.domain.notation import bad_k
from reliability.domain.structure import Block, Group, Path, block_at, mapped, replaced, uses
from reliability.domain.typed_numbers import probability

Changed = tuple[Diagram, Path]

_SPARE_COMPONENTS = 200  # those that left the structure and are remembered, in case of a typo


def with_structure(diagram: Diagram, structure: Block) -> Diagram:
    """A name that is new gets a component with no value yet."""
    check_size(structure)
    names = uses(structure)
    for name in names:
        check_name(name)
    spare = [
        (name, one)
        for name, one in diagram.components.items()
        if name not in names and one != Component()
    ]
    components = {name: diagram.components.get(name, Component()) for name in names}
    return diagram.changed(
        structure=structure, components=components | dict(spare[:_SPARE_COMPONENTS])
    )


def _fresh(diagram: Diagram, how_many: int) -> tuple[Diagram, list[str]]:
    used = uses(diagram.structure)
    free = (name for number in count(1) if (name := f"R{number}") not in used)
    names = [next(free) for _ in range(how_many)]
    return diagram.changed(components=diagram.components | dict.fromkeys(names, Component())), names


def _parent(diagram: Diagram, path: Path) -> Group | None:
    parent = block_at(diagram.structure, path[:-1]) if path else None
    return parent if isinstance(parent, Group) else None


def _is_unit(diagram: Diagram, path: Path) -> bool:
    parent = _parent(diagram, path)
    return parent is not None and parent.kind == "standby"


def _put(diagram: Diagram, path: Path, block: Block) -> Diagram:
    return with_structure(diagram, replaced(diagram.structure, path, block))


def _inserted(group: Group, index: int, block: Block) -> Group:
    return replace(group, members=(*group.members[:index], block, *group.members[index:]))


def add(diagram: Diagram, path: Path, kind: Literal["series", "parallel"]) -> Changed:
    """A new component beside the block. A k-of-n group takes one in parallel as one more member."""
    if _is_unit(diagram, path):  # which cannot become a group
        path = path[:-1]
    diagram, [name] = _fresh(diagram, 1)
    block, parent = block_at(diagram.structure, path), _parent(diagram, path)
    if isinstance(block, Group) and block.kind == kind:
        return _put(diagram, path, _inserted(block, len(block.members), name)), (
            *path,
            len(block.members),
        )
    if parent and (parent.kind == "series") == (kind == "series"):
        return _put(diagram, path[:-1], _inserted(parent, path[-1] + 1, name)), (
            *path[:-1],
            path[-1] + 1,
        )
    return _put(diagram, path, Group(kind, (block, name))), (*path, 1)


def make_k_of_n(diagram: Diagram, path: Path, k: int | None) -> Changed:
    """A single block becomes two out of three. A group keeps its members."""
    if _is_unit(diagram, path):
        path = path[:-1]
    block = block_at(diagram.structure, path)
    if isinstance(block, str):
        diagram, names = _fresh(diagram, 2)
        block = Group("parallel", (block, *names))
    k = min(2, len(block.members)) if k is None else k
    if not 1 <= k <= len(block.members):
        raise Refusal(bad_k(k, len(block.members)))
    return _put(diagram, path, Group("k_of_n", block.members, k)), path


def add_standby(diagram: Diagram, path: Path) -> Changed:
    """A component or a standby group gets a spare unit. Any other group becomes a standby group."""
    if _is_unit(diagram, path):
        path = path[:-1]
    block = block_at(diagram.structure, path)
    group = Group("standby", (block,)) if isinstance(block, str) else block
    if group.kind != "standby":
        return _put(diagram, path, Group("standby", group.members)), path
    last = str(group.members[-1])
    unit = diagram.components[last]
    if unit.kind == "reliability" and not unit.value:
        unit = unit.model_copy(update={"kind": "failure_rate"})
    # A spare is usually of the same make.
    spare = (
        unit.model_copy(update={"label": ""}) if unit.has_life else Component(kind="failure_rate")
    )
    diagram, [name] = _fresh(diagram, 1)
    diagram = diagram.changed(components=diagram.components | {last: unit, name: spare})
    return _put(diagram, path, _inserted(group, len(group.members), name)), path


def set_switch(diagram: Diagram, path: Path, typed: str) -> Changed:
    """Of the standby group that the block is, or is a unit of. Blank means a perfect switch."""
    place = path[:-1] if _is_unit(diagram, path) else path
    group = block_at(diagram.structure, place)
    if isinstance(group, str) or group.kind != "standby":
        raise Refusal(_("Only a standby group has a switch."))
    try:
        switch = probability(typed.strip() or "1").works
    except ValueError as error:
        raise Refusal(_("Switch") + f": {error}") from None
    return _put(diagram, place, replace(group, switch=switch)), path


def repeat(diagram: Diagram, path: Path, name: str) -> Changed:
    """Make the block another appearance of an existing component."""
    if name not in diagram.used:
        raise Refusal(_("There is no component named “%(name)s”.") % {"name": excerpt(name)})
    return _put(diagram, path, name), path


def delete(diagram: Diagram, path: Path) -> Changed:
    parent = _parent(diagram, path)
    if parent is None:
        raise Refusal(_("A diagram needs at least one component."))
    rest = [one for index, one in enumerate(parent.members) if index != path[-1]]
    selected = (*path[:-1], min(path[-1], len(rest) - 1)) if len(rest) > 1 else path[:-1]
    return _put(diagram, path[:-1], parent.having(rest)), selected


def move(diagram: Diagram, path: Path, direction: Literal[-1, 1]) -> Changed:
    """One place on: past a component, into a group, or at the edge out of its own group."""
    parent = _parent(diagram, path)
    if parent is None:
        return diagram, path
    members, index, above = list(parent.members), path[-1], path[:-1]
    block, other = members.pop(index), index + min(direction, 0)
    if not 0 <= other < len(members):
        if (outer := _parent(diagram, above)) is None:
            return diagram, path
        place, left = (
            above[-1] + max(direction, 0),
            replaced(outer, above[-1:], parent.having(members)),
        )
        assert isinstance(left, Group)
        return _put(diagram, above[:-1], _inserted(left, place, block)), (*above[:-1], place)
    neighbour = members[other]
    if isinstance(neighbour, str) or (neighbour.kind == "standby" and isinstance(block, Group)):
        members.insert(index + direction, block)
        return _put(diagram, above, parent.having(members)), (*above, index + direction)
    place = 0 if direction > 0 else len(neighbour.members)
    members[other] = _inserted(neighbour, place, block)
    selected = (*above, other, place) if len(members) > 1 else (*above, place)
    return _put(diagram, above, parent.having(members)), selected


def rename(diagram: Diagram, old: str, new: str) -> Diagram:
    if new != old and new in diagram.used:
        raise Refusal(_("A component named “%(name)s” already exists.") % {"name": excerpt(new)})
    moved = diagram.changed(
        components=diagram.components | {old: Component(), new: diagram.components[old]}
    )
    return with_structure(
        moved, mapped(diagram.structure, lambda name: new if name == old else name)
    )
