"""Compile a fault tree into a binary decision diagram for each independent module."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

from reliability.solver.decision_diagrams import (
    FAILS,
    NODE_LIMITS,
    WORKS,
    Builder,
    Decision,
    Module,
    ladder,
)
from reliability.solver.fault_tree import (
    ALWAYS,
    NEVER,
    Chance,
    FaultTree,
    Gate,
    bottom_up,
    find_modules,
    simplified,
)


class Compiled(NamedTuple):
    """A module is one variable in the module above it, and comes before that one here."""

    events: Sequence[str]
    modules: dict[int, tuple[list[Decision], int]]
    top: int

    def _passes(
        self, chances: Sequence[Chance]
    ) -> tuple[dict[int, Chance], dict[int, tuple[list[float], list[float]]]]:
        known, tables = dict(enumerate(chances)), {}
        for module, (nodes, root) in self.modules.items():
            fails, works = [0.0, 1.0], [1.0, 0.0]
            for variable, high, low in nodes:
                failing, working = known[variable]
                fails.append(failing * fails[high] + working * fails[low])
                works.append(failing * works[high] + working * works[low])
            known[module], tables[module] = (
                Chance(min(fails[root], 1.0), min(works[root], 1.0)),
                (fails, works),
            )
        return known, tables

    def chance(self, chances: Sequence[Chance]) -> Chance:
        """Of the top event, from those of the events."""
        return self._passes(chances)[0][self.top]

    def importances(self, chances: Sequence[Chance]) -> list[float]:
        """Birnbaum's, for each event: how fast the top event's probability rises with its own."""
        known, tables = self._passes(chances)
        slopes = dict.fromkeys(known, 0.0) | {self.top: 1.0}
        for module, (nodes, root) in reversed(self.modules.items()):
            fails, works = tables[module]
            reached = [0.0] * len(fails)
            reached[root] = slopes[module]
            for number in range(len(nodes) + 1, FAILS, -1):
                variable, high, low = nodes[number - 2]
                # The smaller pair of numbers has the more exact difference.
                gap = (
                    fails[high] - fails[low]
                    if fails[high] < works[low]
                    else works[low] - works[high]
                )
                slopes[variable] += reached[number] * gap
                reached[high] += reached[number] * known[variable].fails
                reached[low] += reached[number] * known[variable].works
        return [slopes[event] for event in range(len(self.events))]


def _own_gates(gates: dict[int, Gate], modules: set[int], top: int) -> dict[int, Gate]:
    own, waiting = {}, [top]
    while waiting:
        if (node := waiting.pop()) not in own:
            own[node] = gates[node]
            waiting += [one for one in gates[node].inputs if one in gates and one not in modules]
    return {node: own[node] for node in bottom_up(own, top) if node in own}


def compile_tree(tree: FaultTree, node_limits: Sequence[int] = NODE_LIMITS) -> Compiled:
    """Raises TooLarge."""
    if (top := tree.gates.get(tree.top)) in (ALWAYS, NEVER):
        return Compiled(tree.events, {tree.top: ([], FAILS if top == ALWAYS else WORKS)}, tree.top)
    # Diagrams are walked by recursion, one level for each variable. Python's own frames are cheap.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 4 * len(tree.events)))
    tree, builder = simplified(tree), Builder(node_limits)
    modules = find_modules(tree.gates, tree.top) if tree.gates else set()
    compiled = {}
    for node, gate in tree.gates.items():
        if node not in modules:
            continue
        own = _own_gates(tree.gates, modules, node)
        if (
            len(own) == 1
            and gate.kind not in ("not", "xor")
            and len({*gate.inputs}) == len(gate.inputs)
        ):
            nodes = ladder(gate)
            compiled[node] = nodes, len(nodes) + 1
        else:
            compiled[node] = builder.decisions(Module(own))
    return Compiled(tree.events, compiled, tree.top)
