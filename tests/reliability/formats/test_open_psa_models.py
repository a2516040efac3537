"""Gates, names, files and common-cause groups."""

import math
import random
import subprocess
import sys
from functools import reduce
from operator import eq

import pytest
from pytest import approx

from fmea_common.errors import Refusal
from reliability.domain.structure import DEEPEST, MOST_BLOCKS, MOST_COMPONENTS
from reliability.formats.open_psa import model as limits
from tests.reliability import oracle
from tests.reliability.formats.writing_models import (
    alone,
    data,
    event,
    fails,
    gate,
    group,
    house,
    parameter,
    read,
    ref,
    solved,
    tag,
    tree,
)

CHANCES = {"a": 0.1, "b": 0.25, "c": 0.5, "d": 0.9}
BASICS = [event(name, chance) for name, chance in CHANCES.items()]
HOUSES = [house("on", True), house("off", False), house("unset")]
CONNECTIVES = {
    "and": lambda inputs, low, high: all(inputs),
    "or": lambda inputs, low, high: any(inputs),
    "nand": lambda inputs, low, high: not all(inputs),
    "nor": lambda inputs, low, high: not any(inputs),
    "not": lambda inputs, low, high: not inputs[0],
    "imply": lambda inputs, low, high: inputs[1] or not inputs[0],
    "xor": lambda inputs, low, high: sum(inputs) % 2 == 1,
    "iff": lambda inputs, low, high: reduce(eq, inputs),
    "atleast": lambda inputs, low, high: sum(inputs) >= low,
    "cardinality": lambda inputs, low, high: low <= sum(inputs) <= high,
}


def random_formula(rng, kinds, depth=3):
    """Its XML, and whether it holds when given events have happened."""
    if not depth or rng.random() < 0.2:
        name = rng.choice([*CHANCES, *CHANCES, "on", "off", "unset", "true", "false"])
        written = tag("constant", value=name) if name in ("true", "false") else ref(name)
        return written, lambda failed: name in (*failed, "on", "true")
    kind = rng.choice(kinds)
    count = {"not": 1, "imply": 2}.get(kind) or rng.randint(1, 4)
    inputs = [random_formula(rng, kinds, depth - 1) for _ in range(count)]
    low = rng.randint(kind == "atleast", count)
    high = rng.randint(low, count)
    return tag(kind, *(written for written, _ in inputs), min=low, max=high), (
        lambda failed: CONNECTIVES[kind]([holds(failed) for _, holds in inputs], low, high)
    )


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kinds", [list(CONNECTIVES), ["and", "or", "atleast"]], ids=len)
def test_every_gate_and_constant_agrees_with_trying_every_state(kinds, seed):
    rng = random.Random(seed)
    for _ in range(15):
        formula, holds = random_formula(rng, kinds)
        failing = [state for state in oracle.states(CHANCES) if holds(state)]
        exact = sum(
            math.prod(p if name in state else 1 - p for name, p in CHANCES.items())
            for state in failing
        )
        solution = solved(tree(gate("top", formula), *BASICS, *HOUSES))
        assert solution.chance == approx((exact, 1 - exact), abs=1e-13)
        if solution.cut_sets or "not" not in kinds:
            minimal = [one for one in failing if not any(other < one for other in failing)]
            assert solution.cut_sets.count == len(minimal)
            assert sorted(solution.cut_sets.shortest) == sorted(map(sorted, minimal))


def test_a_negated_house_event_leaves_the_cut_sets():
    top = gate("top", tag("and", ref("a"), tag("not", ref("off", "house-event"))))
    assert solved(tree(top, *BASICS, *HOUSES)).cut_sets.shortest == [["a"]]


def component(name, *definitions, **attributes):
    return tag("define-component", *definitions, name=name, **attributes)


PLANT = [
    event("pump", 0.5),
    component(
        "A",
        gate("out", ref("pump")),
        event("pump", ref("p", "parameter")),
        parameter("p", 0.1),
        event("shared", 0.3, role="public"),
        component("B", event("valve", 0.2), gate("inner", ref("out"))),
        role="private",
    ),
]


@pytest.mark.parametrize(
    ("name", "chance"),
    [
        ("pump", 0.5),
        ("T.pump", 0.5),
        ("A.pump", 0.1),
        ("T.A.out", 0.1),
        ("A.B.inner", 0.1),
        ("T.A.B.valve", 0.2),
        ("shared", 0.3),
        ("T.A.shared", 0.3),
    ],
)
def test_a_name_is_found_by_its_role_and_path(name, chance):
    assert fails(tree(gate("top", ref(name)), *PLANT), top="top") == chance


def test_files_are_joined_in_any_order():
    files = [
        tree(gate("top", tag("and", ref("a"), ref("U.below")))),
        tree(gate("below", ref("b"), role="private"), name="U"),
        data(*BASICS, event("declared-only")),
    ]
    assert fails(*files) == fails(*reversed(files)) == approx(0.025)
    assert read(*reversed(files)).heading.label == "T"


def all_fail(model, factors, size=3):
    members = [f"m{n}" for n in range(size)]
    top = gate("top", tag("and", *map(ref, members)))
    return tree(top, group("G", model, members, 0.1, factors))


@pytest.mark.parametrize("seed", range(5))
def test_common_cause_groups_of_three_follow_their_closed_forms(seed):
    rng = random.Random(seed)
    x, y = rng.uniform(0, 0.4), rng.uniform(0, 0.4)
    rest = 1 - x - y
    weight = rest + 2 * x + 3 * y
    for model, factors, shares in [
        ("beta-factor", {3: x}, (1 - x, 0, x)),
        ("MGL", {2: x, 3: y}, (1 - x, x * (1 - y) / 2, x * y)),
        ("MGL", {2: x}, (1 - x, x / 2, 0)),
        ("alpha-factor", {3: y, 1: rest, 2: x}, (rest / weight, x / weight, 3 * y / weight)),
        ("phi-factor", {1: rest, 2: x, 3: y}, (rest, x, y)),
    ]:
        one, two, three = (0.1 * share for share in shares)
        # By how many of the three pairs fail: none, one, or more.
        lesser = (1 - two) ** 3 * one**3 + 3 * two * (1 - two) ** 2 * one + two**2 * (3 - 2 * two)
        assert fails(all_fail(model, factors)) == approx(three + (1 - three) * lesser)


def test_a_common_cause_is_named_after_its_group_and_members():
    content = all_fail("beta-factor", {2: 0.1}, size=2)
    assert solved(content).cut_sets.shortest == [["G[m0 m1]"], ["m0", "m1"]]
    assert "“G[m0 m1]” stands for a common cause" in read(content).remarks[0]
    assert solved(all_fail("beta-factor", {2: 0.1}, 200)).cut_sets.shortest[0] == ["G[m0 … m199]"]


def beside(*elements):
    return tag("opsa-mef", *elements).encode()


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (
            [alone(0.1), data(event("a", 0.2))],
            "a: This name is defined in two files: 1.xml and 2.xml.",
        ),
        ([alone(0.1), data(house("a"))], "a: This name is defined in two files"),
        ([alone(0.1), tree()], "T: This name is defined in two files"),
        ([alone(0.1), data(event("b", 2))], "2.xml: b: 2 is not between 0 and 1."),
        ([alone(0.1), b"<oops"], "2.xml: This is not valid XML"),
        ([data(*BASICS)], "No gate is defined."),
        (
            [tree(gate("top", ref("valve")), *PLANT)],
            "top: “valve” is private. Refer to it as “T.A.B.valve”.",
        ),
        ([alone(0.1, component("C", role="secret"))], "C: “secret” is not valid here."),
        ([alone(0.1, house("h", "maybe"))], "h: “maybe” is not valid here."),
        (
            [tree(gate("top", tag("cardinality", ref("a"), min=1, max=0)), *BASICS)],
            "top: <cardinality> needs",
        ),
        ([tree(gate("top", tag("imply", ref("a"))), *BASICS)], "top: <imply> has the wrong"),
        ([beside(tag("define-event-tree", name="E"))], "E: Event trees are not supported."),
        ([alone(0.1, tag("define-substitution", name="S"))], "S: Substitutions are not supported"),
        ([beside(tag("include", file="more.xml"))], "opsa-mef: Included files are never read."),
        ([beside(tag("xi:include", href="more.xml"))], "opsa-mef: Included files are never read."),
        (
            [all_fail("MGL", dict.fromkeys(range(2, 61), 0.1), 60)],
            "G: This common-cause group is too large.",
        ),
        ([all_fail("MGL", {3: 0.1})], "G: Give one factor for each level, from 2 up to at most 3."),
        ([all_fail("MGL", {2: 1.5})], "G: 1.5 is not between 0 and 1."),
        ([all_fail("MGL", {2: 0.1}, 1)], "G: A common-cause group needs at least two members."),
        ([all_fail("MGL", {})], "G: A common-cause group needs one distribution"),
        ([all_fail("beta-factor", {2: 0.1, 3: 0.1})], "G: The beta-factor model has exactly one"),
        ([all_fail("phi-factor", {1: 0.5, 2: 0.1})], "G: The factors of the phi-factor model must"),
        ([all_fail("alpha-factor", {1: 0, 2: 0})], "G: At least one factor must be above 0."),
        ([all_fail("gamma", {2: 0.1})], "G: The model must be one of these"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_model_is_refused_with_its_place(contents, message):
    with pytest.raises(Refusal) as refusal:
        read(*contents)
    assert str(refusal.value).startswith(message)


def test_no_file_that_a_model_names_is_read(tmp_path):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY x "from the other file">')
    outside = f'<!DOCTYPE opsa-mef SYSTEM "{other.as_uri()}">'.encode()
    assert fails(outside + alone(0.1)) == 0.1
    declared = f'<!DOCTYPE opsa-mef [<!ENTITY x SYSTEM "{other.as_uri()}">]>'.encode()
    for doctype in (outside, declared):
        with pytest.raises(Refusal, match="entities"):
            read(doctype + alone(0.1, tag("label", "&x;")))


def test_the_limits_are_those_of_a_diagram():
    assert (limits.MOST_EVENTS, limits.MOST_GATES) == (MOST_COMPONENTS, MOST_BLOCKS)
    assert limits.DEEPEST == DEEPEST


def test_reading_a_tree_imports_nothing_heavy():
    content = alone(tag("exponential", 1e-3, 100))
    code = f"""import sys
from reliability.formats.open_psa import read_open_psa
read_open_psa({content!r})
print(*{{"django", "pydantic", "reliability.domain"}} & sys.modules.keys(), end="")"""
    assert subprocess.check_output([sys.executable, "-c", code]) == b""
