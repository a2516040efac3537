"""Write "at least k" with AND and OR gates only, and recognise it again.

SCRAM miscounts an <atleast> whose inputs turn out to be the same, however they are wrapped.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from reliability.formats.open_psa.model import Model
from reliability.solver.fault_tree import Gate, Kind

# Our attributes: on the gate that stands for the vote, and on a gate around each of its inputs.
VOTE, AT_LEAST, INPUT_OF = "vote", "at-least", "input-of"
T = TypeVar("T")


def gates_needed(inputs: int, k: int) -> int:
    """At most."""
    return 2 * k * (inputs - k + 1) + inputs


def written_out(inputs: Sequence[T], k: int, gate: Callable[[Kind, tuple[T, ...]], T]) -> T:
    """At least j fail if the first does and j − 1 of the rest, or if j of the rest do."""
    of_rest: dict[int, T] = {}
    for index in reversed(range(len(inputs))):
        first, here = inputs[index], {}
        for j in range(max(1, k - index), min(k, len(inputs) - index) + 1):
            with_first = gate("and", (first, of_rest[j - 1])) if j > 1 else first
            here[j] = gate("or", (with_first, of_rest[j])) if j in of_rest else with_first
        of_rest = here
    return of_rest[k]


def with_votes_restored(model: Model) -> dict[int, Gate]:
    """The tree's gates. A vote whose gates were edited in another program is left as they are."""
    gates, inputs = dict(model.tree.gates), defaultdict(list)
    for node, notes in model.notes.items():
        if INPUT_OF in notes.ours:
            inputs[notes.ours[INPUT_OF]].append(node)
    nodes = {gate: node for node, gate in gates.items()}
    for node, notes in model.notes.items():
        if members := inputs.pop(notes.ours.get(VOTE, ""), None):
            with suppress(KeyError, ValueError):
                k = int(notes.ours[AT_LEAST])
                top = written_out(members, k, lambda kind, pair: nodes[Gate(kind, pair)])
                if gates[node] == Gate("or", (top,)):
                    gates[node] = Gate("atleast", tuple(members), k)
    return gates
