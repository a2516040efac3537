"""Build one module's binary decision diagram: directly for a single gate, otherwise with oxidd."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from operator import and_, or_, xor
from typing import Any

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from fmea_common.errors import Refusal
from fmea_common.translation import gettext as _
from reliability.solver.fault_tree import Gate, bottom_up

WORKS, FAILS = 0, 1  # the two ends; node n is at index n − 2, and the last node is the root
Decision = tuple[int, int, int]  # a variable, and where to go if it fails and if it works

# Every order is tried with little room before any gets more, so a bad order costs little.
NODE_LIMITS = (1 << 15, 1 << 18, 1 << 21, 1 << 23, 1 << 25)
MOST_LADDER_NODES = 2_000_000


class TooLarge(Refusal):
    def __init__(self, nodes: int) -> None:
        message = _("This is too complex to solve: it needs more than %(limit)d decision nodes.")
        super().__init__(message % {"limit": nodes})


def ladder(gate: Gate) -> list[Decision]:
    """For "at least k of these independent inputs". With k = 1 or n, these are the closed forms."""
    count, needed = len(gate.inputs), gate.needed
    if needed * (count - needed + 1) > MOST_LADDER_NODES:
        raise TooLarge(MOST_LADDER_NODES)
    nodes: list[Decision] = []
    below: dict[int, int] = {}  # by how many failures are still needed
    for index in reversed(range(count)):
        here = {}
        for lacking in range(max(1, needed - index), min(needed, count - index) + 1):
            nodes.append(
                (gate.inputs[index], below.get(lacking - 1, FAILS), below.get(lacking, WORKS))
            )
            here[lacking] = len(nodes) + 1
        below = here
    return nodes


class Module:
    """Gates whose other inputs are the variables. The last gate is its top."""

    def __init__(self, gates: dict[int, Gate]) -> None:
        self.gates, self.top = gates, next(reversed(gates))
        self.uses = Counter(one for gate in gates.values() for one in gate.inputs)

    @cached_property
    def _sizes(self) -> dict[int, int]:
        """The number of different variables under each gate."""
        masks = {one: 1 << bit for bit, one in enumerate(self.uses.keys() - self.gates.keys())}
        for node, gate in self.gates.items():
            masks[node] = 0
            for one in gate.inputs:
                masks[node] |= masks[one]
        return {node: mask.bit_count() for node, mask in masks.items()}

    def _depth_first(self, key: Callable[[int], Any]) -> list[int]:
        gates = {
            node: gate._replace(inputs=tuple(sorted(gate.inputs, key=key)))
            for node, gate in self.gates.items()
        }
        return [node for node in bottom_up(gates, self.top) if node not in gates]

    def orders(self) -> Iterator[list[int]]:
        """No one heuristic suits every tree, so there are several, all depth first."""
        keys: list[Callable[[int], Any]] = [
            lambda one: (-self._sizes[one], -self.uses[one]),
            lambda one: (self._sizes[one], -self.uses[one]),
            lambda one: (-self.uses[one], one not in self.gates),
            lambda one: one not in self.gates,
        ]
        seen = []
        for order in map(self._depth_first, keys):
            if order not in seen:
                seen.append(order)
                yield order


class Builder:
    """Keeps its smallest manager, since a tree may have hundreds of small modules."""

    def __init__(self, limits: Sequence[int] = NODE_LIMITS) -> None:
        self.limits = limits
        self.small: BDDManager | None = None

    def decisions(self, module: Module) -> tuple[list[Decision], int]:
        """The diagram and its root, which is one of the ends if the module is a constant."""
        for limit in self.limits:
            manager = self.small if limit == self.limits[0] else None
            manager = manager or BDDManager(limit, min(limit, 1 << 22), 1)
            if limit == self.limits[0]:
                self.small = manager
            for order in module.orders():
                try:
                    return _flat(_build(manager, module, order), order)
                except DDMemoryError:
                    pass
                manager.gc()  # out here, where the failed attempt's nodes are no longer held
        raise TooLarge(self.limits[-1])


def _build(manager: BDDManager, module: Module, order: list[int]) -> BDDFunction:
    manager.add_vars(max(0, len(order) - manager.num_vars()))
    built = {variable: manager.var(level) for level, variable in enumerate(order)}
    waiting = Counter(module.uses)
    for node, gate in module.gates.items():
        inputs = [built[one] for one in gate.inputs]
        try:
            built[node] = _apply(manager, gate, inputs)
        except DDMemoryError:
            # Worth a second try only if most of the room was taken by garbage.
            if manager.gc() < manager.num_inner_nodes():
                raise
            built[node] = _apply(manager, gate, inputs)
        for one in gate.inputs:
            waiting[one] -= 1
            if not waiting[one]:
                del built[one]
    return built[module.top]


def _apply(manager: BDDManager, gate: Gate, inputs: list[BDDFunction]) -> BDDFunction:
    if gate.kind == "not":
        return ~inputs[0]
    inputs = sorted(
        inputs, key=lambda one: -(one.node_level() or 0)
    )  # lowest first: less to rebuild
    if gate.kind == "atleast":
        at_least = [manager.true(), *[manager.false()] * gate.k]
        for one in inputs:
            at_least[1:] = [one.ite(fewer, same) for fewer, same in pairwise(at_least)]
        return at_least[-1]
    result, combine = inputs[0], {"and": and_, "or": or_, "xor": xor}[gate.kind]
    for one in inputs[1:]:
        result = combine(result, one)
    return result


def _flat(root: BDDFunction, order: list[int]) -> tuple[list[Decision], int]:
    numbers = {root.manager.false(): WORKS, root.manager.true(): FAILS}
    nodes: list[Decision] = []
    known = numbers.get

    def number(function: Any) -> int:
        high, low = function.cofactors()
        if (fails := known(high)) is None:
            fails = number(high)
        if (works := known(low)) is None:
            works = number(low)
        nodes.append((order[function.node_level()], fails, works))
        numbers[function] = own = len(nodes) + 1
        return own

    top = numbers[root] if root in numbers else number(root)
    numbers.clear()  # or the closure's cycle would hold the library's nodes until it is collected
    return nodes, top
