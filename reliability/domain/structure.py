"""How a diagram's blocks are connected. A block is a component's name, or a group of blocks."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from fmea_common.errors import Refusal
from fmea_common.translation import gettext as _
from reliability.solver.fault_tree import FaultTree, Gate

MOST_COMPONENTS, MOST_BLOCKS, DEEPEST = 5_000, 20_000, 50
_EVENT_NAME_LIMIT = 54  # with a number added, it is still a valid name for a component

Path = tuple[int, ...]


@dataclass(frozen=True)
class Group:
    kind: Literal["series", "parallel", "k_of_n", "standby"]
    members: "tuple[Block, ...]"
    k: int = 0
    switch: float = 1.0  # the probability that a switch-over to a standby unit works

    @property
    def needed(self) -> int:
        """How many members must work."""
        return {"series": len(self.members), "parallel": 1, "standby": 1}.get(self.kind, self.k)

    @property
    def fatal(self) -> int:
        """How many members must fail for the group to fail."""
        return len(self.members) - self.needed + 1

    def having(self, members: "Sequence[Block]") -> "Block":
        """With other members. One alone needs no group."""
        if len(members) == 1:
            return members[0]
        return replace(self, members=tuple(members), k=min(self.k, len(members)))


Block = str | Group


def blocks(block: Block, path: Path = ()) -> Iterator[tuple[Path, Block]]:
    """Depth first and left to right, each group after its members."""
    if isinstance(block, Group):
        for index, member in enumerate(block.members):
            yield from blocks(member, (*path, index))
    yield path, block


def uses(block: Block) -> Counter[str]:
    """How often each component appears, in the order in which they first do."""
    return Counter(one for _path, one in blocks(block) if isinstance(one, str))


def has_repeats(block: Block) -> bool:
    return max(uses(block).values()) > 1


def block_at(block: Block, path: Path) -> Block:
    """Raises IndexError."""
    for index in path:
        if isinstance(block, str):
            raise IndexError(path)
        block = block.members[index]
    return block


def replaced(block: Block, path: Path, new: Block) -> Block:
    if not path or isinstance(block, str):
        return new
    members = list(block.members)
    members[path[0]] = replaced(members[path[0]], path[1:], new)
    return replace(block, members=tuple(members))


def mapped(block: Block, rename: Callable[[str], str]) -> Block:
    if isinstance(block, str):
        return rename(block)
    return replace(block, members=tuple(mapped(one, rename) for one in block.members))


def standby_groups(block: Block) -> dict[Path, Group]:
    return {
        path: one for path, one in blocks(block) if isinstance(one, Group) and one.kind == "standby"
    }


def standby_events(structure: Block) -> dict[Group, str]:
    """For each standby group, the name of the event that it fails, such as `A → B`."""
    taken, events = set(uses(structure)), {}
    for group in standby_groups(structure).values():
        name = " → ".join(map(str, group.members))
        if len(name) > _EVENT_NAME_LIMIT:
            name = name[: _EVENT_NAME_LIMIT - 1] + "…"
        free, number = name, 1
        while free in taken:
            free = f"{name} {(number := number + 1)}"
        taken.add(free)
        events[group] = free
    return events


def as_events(structure: Block) -> Block:
    """With each standby group as one event, because no gate can say in which order units run."""
    events = standby_events(structure)

    def visit(block: Block) -> Block:
        if isinstance(block, str):
            return block
        if block.kind == "standby":
            return events[block]
        return replace(block, members=tuple(map(visit, block.members)))

    return visit(structure) if events else structure


def structure_data(block: Block) -> Any:
    if isinstance(block, str):
        return block
    members = [structure_data(one) for one in block.members]
    if block.kind == "standby":
        return {"standby": {"of": members} | ({"switch": block.switch} if block.switch < 1 else {})}
    return {block.kind: {"k": block.k, "of": members} if block.kind == "k_of_n" else members}


def fault_tree_data(block: Block) -> Any:
    return _gate_data(as_events(block))


def _gate_data(block: Block) -> Any:
    if isinstance(block, str):
        return block
    inputs = [_gate_data(one) for one in block.members]
    if block.kind == "k_of_n":
        return {"at_least": {"k": block.fatal, "of": inputs}}
    return {"or" if block.kind == "series" else "and": inputs}


def fault_tree_of(structure: Block) -> FaultTree:
    """Raises Refusal for a standby group that `as_events` has not replaced."""
    numbers = {name: number for number, name in enumerate(uses(structure))}
    gates: dict[int, Gate] = {}

    def node(block: Block) -> int:
        if isinstance(block, str):
            return numbers[block]
        if block.kind == "standby":
            raise Refusal(
                _("A fault tree cannot express cold standby. Choose a diagram without it.")
            )
        gate = Gate("atleast", tuple(map(node, block.members)), block.fatal)
        gates[number := len(numbers) + len(gates)] = gate
        return number

    return FaultTree(list(numbers), gates, node(structure))
