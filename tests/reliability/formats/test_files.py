import io
import json
import math
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader
from pytest import approx

from fmea_common.errors import Refusal
from reliability.examples import examples
from reliability.formats.downloads import FILES
from reliability.formats.json_file import diagram_data, parse_diagram
from reliability.formats.open_psa import read_open_psa
from reliability.working.solution import solve, solve_tree
from tests import strategies
from tests.reliability import oracle
from tests.reliability.formats.scram import scram
from tests.reliability.working.test_solving import diagram_of
from tests.server import run
from tests.strategies import must_reach, reached
from tests.worksheets.exports.printed import boxes_in, pages_of, text_of

EVENTS = {"a": 0.1, "b": 0.25, "c": 0.5, "d": 0.02, "e": 0.9}


def file_of(diagram, extension):
    return FILES[extension][1](diagram)


def open_psa(gates, **events):
    values = {name: f'<float value="{value}"/>' for name, value in EVENTS.items()} | events
    tree = "".join(
        f'<define-gate name="{name}">{formula}</define-gate>' for name, formula in gates.items()
    )
    data = "".join(
        f'<define-basic-event name="{name}">{value}</define-basic-event>'
        for name, value in values.items()
    )
    tree = f'<define-fault-tree name="t">{tree}</define-fault-tree>'
    return f"<opsa-mef>{tree}<model-data>{data}</model-data></opsa-mef>".encode()


def refs(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


@settings(max_examples=150)
@given(st.data())
def test_any_graph_of_gates_agrees_with_trying_every_state(data):
    gates = {}
    for number in range(data.draw(st.integers(1, 9))):
        kind = data.draw(st.sampled_from(["and", "or", "and", "or", "atleast", "not", "xor"]))
        inputs = data.draw(
            st.lists(
                st.sampled_from([*gates, *EVENTS]), min_size=1, max_size=1 if kind == "not" else 4
            )
        )
        gates[top := f"g{number}"] = kind, inputs, data.draw(st.integers(1, len(inputs)))

    def happens(name, failed):
        if name in EVENTS:
            return name in failed
        kind, inputs, k = gates[name]
        count = sum(happens(one, failed) for one in inputs)
        return {
            "and": count == len(inputs),
            "or": count > 0,
            "atleast": count >= k,
            "not": not count,
            "xor": count % 2,
        }[kind]

    failing = [state for state in oracle.states(EVENTS) if happens(top, state)]
    exact = sum(
        math.prod(p if name in state else 1 - p for name, p in EVENTS.items()) for state in failing
    )
    formulas = {
        name: f'<{kind} min="{k}">{refs(*inputs)}</{kind}>'
        for name, (kind, inputs, k) in gates.items()
    }
    solution = solve_tree(read_open_psa(open_psa(formulas), top=top))
    assert solution.chance == approx((exact, 1 - exact), abs=1e-13)
    if solution.cut_sets:
        minimal = sorted(
            sorted(state) for state in failing if not any(other < state for other in failing)
        )
        assert sorted(solution.cut_sets.shortest) == minimal
    else:
        assert {"not", "xor"} & {kind for kind, _inputs, _k in gates.values()}


def test_exponential_rates_and_a_chain_of_thousands_of_gates():
    chain = {
        f"g{n}": f"<{('or', 'and')[n % 2]}>{refs(f'g{n + 1}', 'a')}</{('or', 'and')[n % 2]}>"
        for n in range(3000)
    }
    rate = '<exponential><float value="1e-4"/><system-mission-time/></exponential>'
    solution = solve_tree(read_open_psa(open_psa(chain | {"g3000": refs("b")}, a=rate), hours=100))
    assert (solution.chance.works, solution.cut_sets.shortest) == (approx(math.exp(-0.01)), [["a"]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (open_psa({"top": f"<or>{refs('a', 'z')}</or>"}), "top: “z” is not defined"),
        (open_psa({"top": refs("g"), "g": refs("h"), "h": refs("g")}), "cycle: [gh] → [gh] → [gh]"),
        (open_psa({"top": f'<atleast min="3">{refs("a", "b")}</atleast>'}), "top: k is 3"),
        (open_psa({"top": f"<pand>{refs('a', 'b')}</pand>"}), "top: The element <pand>"),
        (open_psa({"top": '<or><house-event name="a"/></or>'}), "top: “a” is not defined"),
        (open_psa({"top": refs("a")}, a="<Weibull/>"), "a: <Weibull> has the wrong number"),
        (open_psa({"top": refs("a")}, a='<float value="1.5"/>'), "a: 1.5 is not between"),
        (open_psa({"top": refs("a")}, a=""), "a: This basic event has no probability"),
        (open_psa({"a": refs("b")}), "a: This name is defined twice"),
        (open_psa({"one": refs("a"), "two": refs("b")}), "Found: one, two"),
        (b'<opsa-mef><define-alignment name="x"/></opsa-mef>', "x: The element <define-alignment>"),
        (b'<!DOCTYPE a [<!ENTITY x "y">]><opsa-mef>&x;</opsa-mef>', "entities"),
        (b"<opsa-mef>\n<oops", "line 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_fault_tree_is_refused_with_its_place(content, message):
    with pytest.raises(Refusal, match=message):
        read_open_psa(content)


@pytest.mark.slow
@pytest.mark.parametrize("key", [*examples(), "odd", "single"])
def test_scram_reads_our_export_and_agrees(key, tmp_path):
    odd = {
        "odd": diagram_of('2/(Пумпа, "1 <b>", Пумпа, Pumpa) - (A | A)', value="0.7"),
        "single": diagram_of("A"),
    }
    diagram = (examples() | odd)[key]
    (path := tmp_path / "tree.xml").write_bytes(file_of(diagram, "xml"))
    probability, cut_sets = scram(path)["system-fails"]
    for ours in (solve(diagram), solve_tree(read_open_psa(path.read_bytes()))):
        assert ours.chance.fails == approx(probability, rel=1e-5)
        assert ours.cut_sets.count == cut_sets


@given(oracle.structures, oracle.values)
def test_a_document_comes_back_as_it_was(structure, values):
    document = oracle.document(structure, values, title="Ђ", time=1.125, target=0.5)
    assert diagram_data(parse_diagram(document)) == document


def test_an_unfinished_diagram_is_exported_with_what_was_typed():
    diagram = diagram_of("A - B", A="95", B="")
    assert parse_diagram(json.loads(file_of(diagram, "json"))) == diagram


@must_reach(solved=20, refused=60)
@given(
    st.sampled_from(["time", "target", "components", "structure", "title"]),
    strategies.any_json,
    st.floats(0, 1),
)
def test_any_value_is_solved_or_refused(key, value, chance):
    document = diagram_data(examples()["unknown"])
    for changed in (
        document | {key: value},
        document | {"components": document["components"] | {"R1": {"reliability": value}}},
        # Hardly any other value can be solved.
        document | {"components": document["components"] | {"R1": {"reliability": chance}}},
    ):
        try:
            assert 0 <= solve(parse_diagram(changed)).chance.works <= 1
            reached("solved")
        except Refusal as refusal:
            assert str(refusal)
            reached("refused")


def nested(depth):
    return {"series": ["R1", nested(depth - 1)]} if depth else "R1"


@pytest.mark.parametrize(
    ("structure", "message"),
    [
        ({"series": ["R1", "R9"]}, r"structure.series\[1\]: There is no component named “R9”"),
        ({"k_of_n": {"k": 3, "of": ["R1", "R2"]}}, "structure.k_of_n.k: k is 3"),
        ({"series": []}, "at least one block"),
        ("R1", "components.R2: This component is not in the structure"),
        (nested(51), "at most 50 deep"),
        ({"series": ["R1"] * 20_001}, "The limit is"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_structure_is_refused_with_its_place(structure, message):
    with pytest.raises(Refusal, match=message):
        parse_diagram(diagram_data(examples()["five"]) | {"structure": structure})


def test_typed_text_stays_text_in_pictures_and_the_report():
    typed = "<b>#x$ & Ђ"
    diagram = diagram_of(f'"{typed}" - B', title=typed)
    for extension in ("svg", "tree.svg"):
        assert typed in ElementTree.fromstring(file_of(diagram, extension)).itertext()
    text = " ".join(
        page.extract_text() for page in PdfReader(io.BytesIO(file_of(diagram, "pdf"))).pages
    )
    assert f"G1 = {typed} · B = 0.9 · 0.9 = 0.81" in text
    assert "The system fails" in text


def test_no_character_becomes_a_box_in_the_report():
    diagram = diagram_of('"泵" - B', title="\uf0b7 Pump \ue000")
    pages = pages_of(file_of(diagram, "pdf"))
    assert boxes_in(*pages) == 0
    assert "• Pump [U+E000]" in text_of(*pages)


@pytest.mark.slow
def test_the_command_solves_both_kinds_of_file(tmp_path):
    (tmp_path / "five").write_bytes(file_of(examples()["five"], "json"))
    (tmp_path / "tree").write_bytes(open_psa({"top": f"<xor>{refs('a', 'b')}</xor>"}))
    assert "R12345 = 1 − (1 − R134)(1 − R25)" in run(tmp_path, "rbd", "five").stdout
    quick = json.loads(run(tmp_path, "rbd", "five", "--json", "--only-probability").stdout)
    assert [key for key, value in quick.items() if value is not None] == [
        "reliability",
        "unreliability",
    ]
    tree = json.loads(run(tmp_path, "rbd", "tree", "--json").stdout)
    assert tree["unreliability"] == approx(0.3)
    assert tree["cut_sets"] is None
    assert tree.keys() == quick.keys()
    assert run(tmp_path, "rbd", "missing").returncode == 2
    assert (tmp_path / "data").exists() is False
