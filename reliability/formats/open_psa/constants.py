"""Take house events and other constants out of a tree, so that no cut set holds one."""

from itertools import count

from reliability.solver.fault_tree import ALWAYS, NEVER, Gate, bottom_up


def without_constants(gates: dict[int, Gate], top: int, free: int) -> dict[int, Gate]:
    """Only the top can remain a constant. New nodes are numbered from `free`."""
    folded: dict[int, Gate] = {}
    numbers = count(free)
    for node in bottom_up(gates, top):
        if (gate := gates.get(node)) is None:
            continue
        true = sum(folded.get(one) == ALWAYS for one in gate.inputs)
        rest = tuple(one for one in gate.inputs if folded.get(one) not in (ALWAYS, NEVER))
        if gate.kind in ("not", "xor"):
            negated = (true + (gate.kind == "not")) % 2
            if not rest:
                gate = ALWAYS if negated else NEVER
            elif negated:
                folded[inner := next(numbers)] = Gate("xor" if rest[1:] else "or", rest)
                gate = Gate("not", (inner,))
            else:
                gate = Gate("xor" if rest[1:] else "or", rest)
        elif (needed := gate.needed - true) <= 0:
            gate = ALWAYS
        elif needed > len(rest):
            gate = NEVER
        else:
            gate = Gate(gate.kind, rest, needed if gate.kind == "atleast" else 0)
        folded[node] = gate
    return folded
