"""A fault tree as numbered nodes, and how it is split into independent modules."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

Kind = Literal["and", "or", "atleast", "not", "xor"]


class Chance(NamedTuple):
    """Both are kept, because 1 − works would lose the digits of a small `fails`."""

    fails: float
    works: float


class Gate(NamedTuple):
    kind: Kind
    inputs: tuple[int, ...]
    k: int = 0

    @property
    def needed(self) -> int:
        """How many inputs must fail, for a gate that only counts them."""
        return {"or": 1, "and": len(self.inputs)}.get(self.kind, self.k)


# Only a tree's top may be one of these.
ALWAYS, NEVER = Gate("and", ()), Gate("or", ())


class FaultTree(NamedTuple):
    """Nodes below `len(events)` are events. A gate comes after all its inputs."""

    events: Sequence[str]
    gates: dict[int, Gate]
    top: int

    @property
    def is_coherent(self) -> bool:
        return all(gate.kind not in ("not", "xor") for gate in self.gates.values())


def bottom_up(gates: dict[int, Gate], top: int) -> Iterator[int]:
    """Every node under `top` once, inputs first. It takes no recursion, since trees can be deep."""
    seen, stack = {top}, [(top, iter(gates[top].inputs if top in gates else ()))]
    while stack:
        following = next((one for one in stack[-1][1] if one not in seen), None)
        if following is None:
            yield stack.pop()[0]
        else:
            seen.add(following)
            stack.append((following, iter(gates[following].inputs if following in gates else ())))


def _reachable(gates: dict[int, Gate], top: int) -> dict[int, Gate]:
    return {node: gates[node] for node in bottom_up(gates, top) if node in gates}


def _flattened(gates: dict[int, Gate], top: int) -> tuple[dict[int, Gate], int]:
    """Without one-input gates and twins. An OR under one OR is merged into it, as is AND."""
    uses = Counter(one for gate in gates.values() for one in gate.inputs)
    same_as: dict[int, int] = {}
    known: dict[object, int] = {}
    flat: dict[int, Gate] = {}
    for node, gate in gates.items():
        kind, inputs = gate.kind, [same_as.get(one, one) for one in gate.inputs]
        if kind == "atleast" and gate.k in (1, len(inputs)):
            kind = "or" if gate.k == 1 else "and"
        if kind in ("and", "or"):
            alone = (one in flat and flat[one].kind == kind and uses[one] == 1 for one in inputs)
            merged = (
                flat[one].inputs if is_alone else (one,)
                for one, is_alone in zip(inputs, alone, strict=True)
            )
            inputs = list(dict.fromkeys(one for several in merged for one in several))
        twin = (
            inputs[0]
            if len(inputs) == 1 and kind != "not"
            else known.setdefault((kind, gate.k, *sorted(inputs)), node)
        )
        if twin == node:
            flat[node] = Gate(kind, tuple(inputs), gate.k)
        else:
            same_as[node] = twin
            uses[twin] += uses[node]
    top = same_as.get(top, top)
    return _reachable(flat, top), top


def find_modules(gates: dict[int, Gate], top: int) -> set[int]:
    """The gates under which nothing is also used from outside (Dutuit and Rauzy's two passes)."""
    first, last, left = {top: 0}, {top: 0}, {}
    clock, stack = 0, [(top, iter(gates[top].inputs))]
    while stack:
        clock += 1
        node = next(stack[-1][1], None)
        if node is None:
            left[stack.pop()[0]] = clock
            continue
        last[node] = clock
        if first.setdefault(node, clock) == clock and node in gates:
            stack.append((node, iter(gates[node].inputs)))
    earliest, latest, modules = dict(first), dict(last), set()
    for node, gate in gates.items():
        low, high = (
            min(earliest[one] for one in gate.inputs),
            max(latest[one] for one in gate.inputs),
        )
        if first[node] < low and high < left[node]:
            modules.add(node)
        earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    return modules


def _grouped(gates: dict[int, Gate], top: int, free: int) -> dict[int, Gate] | None:
    """Independent inputs that always appear together become a new module. None if none do."""
    modules = find_modules(gates, top)
    parents = defaultdict(list)
    for node, gate in gates.items():
        for one in gate.inputs:
            if one in modules or one not in gates:
                parents[one].append(node)
    together = defaultdict(list)
    for one, users in parents.items():
        if {gates[user].kind for user in users} in ({"and"}, {"or"}):
            together[tuple(users)].append(one)
    grouped = dict(gates)
    for sharing, members in together.items():
        if len(members) > 1 and (len(sharing) > 1 or len(members) < len(gates[sharing[0]].inputs)):
            grouped[free], taken = Gate(gates[sharing[0]].kind, tuple(members)), set(members)
            for user in sharing:
                inputs = (free if one in taken else one for one in grouped[user].inputs)
                grouped[user] = grouped[user]._replace(inputs=tuple(dict.fromkeys(inputs)))
            free += 1
    return _reachable(grouped, top) if len(grouped) > len(gates) else None


def simplified(tree: FaultTree) -> FaultTree:
    """The same function, with fewer variables for a decision diagram to cope with."""
    gates, top = _flattened(_reachable(tree.gates, tree.top), tree.top)
    for _round in range(5):
        grouped = _grouped(gates, top, max(gates) + 1) if gates else None
        if grouped is None:
            break
        gates = grouped
    return FaultTree(tree.events, gates, top)
