"""Minimal cut sets of a coherent tree. They are counted first, since there can be billions."""

import heapq
import math
from graphlib import TopologicalSorter
from itertools import count
from typing import Any, NamedTuple

from reliability.solver.compiled import Compiled
from reliability.solver.decision_diagrams import FAILS, WORKS, Decision

NO_SET, EMPTY_SET = 0, 1


class CutSets(NamedTuple):
    count: int  # type: ignore[assignment]
    shortest: list[list[str]]


class _Families:
    """Families of sets, as a zero-suppressed diagram: those with a variable, and those without."""

    def __init__(self) -> None:
        self.nodes: list[Decision] = [(-1, 0, 0), (-1, 0, 0)]
        self.numbers: dict[Decision, int] = {}

    def join(self, variable: int, having: int, lacking: int) -> int:
        if having == NO_SET:
            return lacking
        node = (variable, having, lacking)
        if (number := self.numbers.get(node)) is None:
            number = self.numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return number

    def minimal(self, decisions: list[Decision], root: int) -> int:
        """Rauzy's rule: a variable joins the minimal sets that fail with it, and not without it."""
        levels, nodes = _levels(decisions), self.nodes
        kept: dict[tuple[int, int], int] = {}

        def not_failing(family: int, decision: int) -> int:
            if family == NO_SET or decision == FAILS:
                return NO_SET
            if decision == WORKS or family == EMPTY_SET:
                return family
            if (result := kept.get((family, decision))) is None:
                variable, having, lacking = nodes[family]
                tested, high, low = decisions[decision - 2]
                if levels[tested] < levels[variable]:
                    result = not_failing(family, low)
                else:
                    high, low = (high, low) if tested == variable else (decision, decision)
                    result = self.join(
                        variable, not_failing(having, high), not_failing(lacking, low)
                    )
                kept[family, decision] = result
            return result

        families = [NO_SET, EMPTY_SET]
        for variable, high, low in decisions:
            families.append(self.join(variable, not_failing(families[high], low), families[low]))
        return families[root]


def _levels(decisions: list[Decision]) -> dict[int, int]:
    """An order of the variables that every path through the diagram follows."""
    later: dict[int, set[int]] = {variable: set() for variable, _high, _low in decisions}
    for variable, *ends in decisions:
        later[variable].update(decisions[end - 2][0] for end in ends if end > FAILS)
    return {
        variable: -place for place, variable in enumerate(TopologicalSorter(later).static_order())
    }


def minimal_cut_sets(compiled: Compiled, listed: int = 100) -> CutSets:
    families = _Families()
    roots = {module: families.minimal(*diagram) for module, diagram in compiled.modules.items()}
    top = families.join(compiled.top, EMPTY_SET, NO_SET)
    counts, sizes = [0, 1], [math.inf, 0]  # for each family: how many sets, and the shortest
    for variable, having, lacking in families.nodes[2:]:
        ways, size = (
            (counts[roots[variable]], sizes[roots[variable]]) if variable in roots else (1, 1)
        )
        counts.append(ways * counts[having] + counts[lacking])
        sizes.append(min(size + sizes[having], sizes[lacking]))

    # Best first, with exact bounds. Both the chosen events and the open families are linked lists.
    found: list[list[str]] = []
    newest = count(0, -1)
    queue: list[tuple[float, int, Any, Any]] = [(sizes[top], 0, None, (top, None))]
    while queue and len(found) < min(listed, counts[top]):
        bound, _age, chosen, pending = heapq.heappop(queue)
        while pending and pending[0] == EMPTY_SET:
            pending = pending[1]
        if pending is None:
            found.append([compiled.events[event] for event in sorted(_unlinked(chosen))])
            continue
        family, rest = pending
        variable, having, lacking = families.nodes[family]
        base = bound - sizes[family]
        if lacking != NO_SET:
            heapq.heappush(queue, (base + sizes[lacking], next(newest), chosen, (lacking, rest)))
        if variable in roots:
            size, after = sizes[roots[variable]], (chosen, (roots[variable], (having, rest)))
        else:
            size, after = 1, ((variable, chosen), (having, rest))
        heapq.heappush(queue, (base + size + sizes[having], next(newest), *after))
    return CutSets(counts[top], sorted(found, key=lambda names: (len(names), names)))


def _unlinked(linked: Any) -> list[int]:
    items = []
    while linked:
        item, linked = linked
        items.append(item)
    return items
