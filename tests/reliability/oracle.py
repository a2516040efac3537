"""Diagrams as plain data, and their answers by trying every state, in exact fractions."""

import math
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

NAMES = [f"R{number}" for number in range(1, 8)]


def _groups(inner):
    members = st.lists(inner, min_size=2, max_size=4)
    voting = members.flatmap(lambda of: st.integers(1, len(of)).map(lambda k: {"k": k, "of": of}))
    kinds = {"series": members, "parallel": members, "k_of_n": voting}
    return st.one_of(st.fixed_dictionaries({kind: content}) for kind, content in kinds.items())


def _parts(node):
    [(kind, content)] = node.items()
    return (
        (kind, content["of"], content["k"]) if isinstance(content, dict) else (kind, content, None)
    )


def names_in(node):
    return {node} if isinstance(node, str) else set().union(*map(names_in, _parts(node)[1]))


def _without_repeats(node, fresh):
    if isinstance(node, str):
        return next(fresh)
    kind, members, k = _parts(node)
    members = [_without_repeats(one, fresh) for one in members]
    return {kind: members if k is None else {"k": k, "of": members}}


repeating = st.recursive(st.sampled_from(NAMES), _groups, max_leaves=14)
plain = st.recursive(st.just(""), _groups, max_leaves=7).map(
    lambda node: _without_repeats(node, iter(NAMES))
)
structures = repeating | plain
values = st.fixed_dictionaries(
    dict.fromkeys(NAMES, st.integers(1, 99).map(lambda n: Fraction(n, 100)))
)


def document(structure, reliabilities, **more):
    components = {
        name: {"reliability": float(reliabilities[name])} for name in sorted(names_in(structure))
    }
    return {
        "format": "fmea-rbd",
        "version": 1,
        "components": components,
        "structure": structure,
    } | more


def holds(node, true):
    """Whether a structure works, or a fault tree's top event happens, given the leaves that do."""
    if isinstance(node, str):
        return node in true
    kind, members, k = _parts(node)
    count = sum(holds(one, true) for one in members)
    return count >= (k or (len(members) if kind in ("series", "and") else 1))


def states(names):
    names = sorted(names)
    for bits in product((True, False), repeat=len(names)):
        yield {name for name, bit in zip(names, bits, strict=True) if bit}


def reliability(structure, of):
    names = names_in(structure)
    working = (state for state in states(names) if holds(structure, state))
    return sum(
        math.prod(of[name] if name in state else 1 - of[name] for name in names)
        for state in working
    )


def cut_sets(structure):
    names = names_in(structure)
    cuts = [failed for failed in states(names) if not holds(structure, names - failed)]
    return {frozenset(cut) for cut in cuts if not any(other < cut for other in cuts)}
