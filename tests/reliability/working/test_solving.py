import math
import re
from fractions import Fraction

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fmea_common.errors import Refusal
from reliability.domain.diagram import Component, Diagram
from reliability.domain.notation import read_notation
from reliability.domain.rearranging import with_structure
from reliability.domain.values import probability, works
from reliability.drawing.pictures import step_picture
from reliability.examples import examples
from reliability.formats.json_file import diagram_data, parse_diagram
from reliability.working.solution import solve
from tests.reliability import oracle
from tests.strategies import must_reach, reached


def diagram_of(text, kind="reliability", value="0.9", **more):
    """A keyword that names a component gives its value, or "?" for the unknown."""
    diagram = with_structure(Diagram(), read_notation(text))
    typed = {name: more.pop(name, value) for name in diagram.used}
    components = {
        name: Component(kind="unknown" if one == "?" else kind, value=one)
        for name, one in typed.items()
    }
    return diagram.changed(components=components, **more)


@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
def test_the_examples_give_their_known_results(language):
    with translation.override(language):
        solved = {
            key: solve(parse_diagram(diagram_data(one))).as_data()
            for key, one in examples().items()
        }
    known = {
        "pumps": 0.5376,
        "five": 0.9857444,
        "unknown": 0.9,
        "bridge": 0.97848,
        "rates": 0.9552583,
    }
    assert {key: one["reliability"] for key, one in solved.items()} == approx(known, abs=5e-8)
    assert solved["unknown"]["unknown"]["reliability"] == approx(4 / 29, rel=1e-13)
    assert ["".join(cut) for cut in solved["bridge"]["cut_sets"]] == ["AC", "BD", "ADE", "BCE"]
    assert solved["rates"]["mttf"] == approx(3 / 2.2e-4 - 2 / 3.2e-4, rel=1e-9)


def written_steps(diagram):
    return [
        " = ".join(filter(None, (one.name, one.formula, one.numbers, one.result)))
        for one in solve(diagram).steps
    ]


def test_the_working_is_written_as_in_the_course():
    assert written_steps(examples()["five"]) == [
        "R34 = 1 − (1 − R3)(1 − R4) = 1 − 0.2 · 0.15 = 0.97",
        "R134 = R1 · R34 = 0.95 · 0.97 = 0.9215",
        "R25 = R2 · R5 = 0.93 · 0.88 = 0.8184",
        "R12345 = 1 − (1 − R134)(1 − R25) = 1 − 0.0785 · 0.1816 = 0.9857",
    ]
    assert written_steps(examples()["unknown"]) == [
        "R34 = R3 · R4 = 0.7 · 0.6 = 0.42",
        "R1234 = 0.9",
        "R12 = 1 − (1 − R1234) / (1 − R34) = 1 − 0.1 / 0.58 = 0.8276",
        "R2 = 1 − (1 − R12) / (1 − R1) = 1 − 0.1724 / 0.2 = 0.1379",
    ]
    assert [step.name for step in solve(diagram_of("G1 - (A | B)")).steps] == ["G2", "G3"]


@must_reach(formulas=40)
@settings(max_examples=150)
@given(oracle.structures, oracle.values)
def test_everything_agrees_with_trying_every_state(structure, values):
    diagram = parse_diagram(oracle.document(structure, values))
    solution = solve(diagram)
    data, names, exact = (
        solution.as_data(),
        oracle.names_in(structure),
        oracle.reliability(structure, values),
    )
    assert (data["reliability"], data["unreliability"]) == approx(
        (exact, 1 - exact), rel=1e-11, abs=0
    )
    cuts = oracle.cut_sets(structure)
    assert (set(map(frozenset, data["cut_sets"])), data["cut_set_count"]) == (cuts, len(cuts))
    slopes = {
        name: oracle.reliability(structure, values | {name: 1})
        - oracle.reliability(structure, values | {name: 0})
        for name in names
    }
    assert data["importance"] == approx(slopes, abs=1e-13)
    for failed in oracle.states(names):
        assert oracle.holds(data["fault_tree"], failed) != oracle.holds(structure, names - failed)
    assert data["steps"] or len(names) == 1  # one component alone needs no working
    assert not data["steps"] or data["steps"][-1]["value"] == approx(exact)
    check_formulas(solution)
    assert all(
        step_picture(diagram, solution, index).startswith("<svg")
        for index in range(len(data["steps"]) + 1)
    )


def check_formulas(solution):
    """Each formula, read as arithmetic, gives the value that stands beside it."""
    known = {name: chance.works for name, chance in solution.components.items()}
    for step in solution.steps:
        arithmetic = step.formula.replace(")(", ")*(").replace("·", "*").replace("−", "-")
        if (
            arithmetic
            and "P(" not in arithmetic
            and {*re.findall(r"\b[ab]\b", arithmetic)} <= {*known}
        ):
            assert eval(arithmetic, {}, known) == approx(step.chance.works, abs=1e-6), step
            reached("formulas")
        known[step.name] = step.chance.works


@must_reach(formulas=40)
@settings(max_examples=150)
@given(oracle.structures, oracle.values, st.data())
def test_the_unknown_is_the_value_that_was_hidden(structure, values, data):
    name = data.draw(st.sampled_from(sorted(oracle.names_in(structure))))
    document = oracle.document(
        structure, values, target=float(oracle.reliability(structure, values))
    )
    document["components"][name] = {"unknown": True}
    reach = oracle.reliability(structure, values | {name: 1}) - oracle.reliability(
        structure, values | {name: 0}
    )
    if not reach:
        with pytest.raises(Refusal, match=f"{name}: This component has no effect"):
            solve(parse_diagram(document))
        return
    solution = solve(parse_diagram(document))
    assert solution.components[name].works == approx(values[name], abs=1e-14 / reach)
    assert solution.steps[-1].name == name
    check_formulas(solution)


@settings(max_examples=30)
@given(oracle.structures, st.lists(st.sampled_from([1, 2, 30, 10_000]), min_size=7, max_size=7))
def test_mttf_agrees_with_the_markov_chain(structure, numbers):
    rates = {
        name: Fraction(number, 10**6) for name, number in zip(oracle.NAMES, numbers, strict=True)
    }
    remaining = {}
    for state in sorted(map(frozenset, oracle.states(oracle.names_in(structure))), key=len):
        waits = 1 + sum(rates[name] * remaining[state - {name}] for name in state)
        remaining[state] = (
            waits / sum(map(rates.get, state)) if oracle.holds(structure, state) else 0
        )
    components = {name: {"failure_rate": float(rates[name])} for name in state}
    document = oracle.document(structure, rates, time=10, components=components)
    assert solve(parse_diagram(document)).mttf == approx(remaining[state], rel=1e-7)


def test_a_tiny_unreliability_keeps_its_digits():
    chance = solve(diagram_of("A | B | C", value="0.999999")).chance
    assert chance.fails == approx(1e-18, rel=1e-12, abs=0)
    assert (works(chance), works(probability("0,999999"))) == ("(1 − 1e-18)", "0.999999")


def test_billions_of_cut_sets_are_counted_and_the_shortest_listed():
    text = " | ".join(f"(S{n} - (A{n} | B{n}) - (C{n} | D{n}))" for n in range(30))
    found = solve(diagram_of(text)).cut_sets
    assert (found.count, len(found.shortest)) == (3**30, 100)
    assert [len(cut) for cut in found.shortest] == [30] + [31] * 60 + [32] * 39


def test_a_tangle_past_what_paper_can_follow_is_conditioned_once():
    solution = solve(
        diagram_of(
            " | ".join(f"C{n} - C{(n * 7 + 1) % 24} - C{(n + 5) % 24}" for n in range(24)),
            value="0.3",
        )
    )
    assert (len(solution.steps), solution.steps[-1].chance) == (3, approx(solution.chance))


def test_values_in_each_form():
    same = [Component(value=text) for text in ("0.95", "0,95", "95%", "95 %", "9.5e-1")]
    same += [Component(kind="test", value="19", trials="20")]
    same += [
        Component(kind="failure_rate", value=str(-math.log(0.95) / 100)),
        Component(kind="mtbf", value=str(-100 / math.log(0.95))),
    ]
    assert [
        solve(Diagram(time="100", components={"R1": one})).chance.works for one in same
    ] == approx([0.95] * 8)
    assert solve(diagram_of("A", A="?", target="95%", time="100")).unknown_rate == approx(
        -math.log(0.95) / 100
    )


@pytest.mark.parametrize(
    ("diagram", "message"),
    [
        (diagram_of("A - B", B="95"), "components.B: 95 is not between 0 and 1. Did you mean 95%?"),
        (diagram_of("A - B", B="-0,1"), "components.B: -0,1 is not between"),
        (diagram_of("A - B", B=""), "components.B: The value is missing"),
        (diagram_of("A - B", B="nan"), "components.B: “nan” is not a number"),
        (diagram_of("A - B", A="?", B="?", target="0.5"), "Unknown now: A, B"),
        (diagram_of("A - B", B="?"), "target: To find the unknown"),
        (diagram_of("A - (B | C)", B="?", target="0.95"), "can be from 0.81 to 0.9."),
        (
            diagram_of("A | B", A="1", B="?", target="1"),
            "components.B: This component has no effect",
        ),
        (diagram_of("A", "failure_rate"), "time: Enter a time"),
        (diagram_of("A", "mtbf", "1.000", time="5"), "Write 1000 or 1.0000"),
        (diagram_of("A", "mtbf", "0", time="5"), "must be above 0"),
        (
            Diagram(components={"R1": Component(kind="test", value="5", trials="4")}),
            "cannot exceed trials",
        ),
    ],
)
def test_a_bad_value_is_named(diagram, message):
    with pytest.raises(Refusal) as refusal:
        solve(diagram)
    assert message in str(refusal.value)
