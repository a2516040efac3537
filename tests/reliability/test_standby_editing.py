"""Weibull lives, standby and repair times in the text form, the editor, the files and the API."""

from random import Random

import pytest
from pytest import approx

from fmea_common.errors import Refusal
from reliability.domain import rearranging
from reliability.domain.diagram import Diagram
from reliability.domain.notation import read_notation, written
from reliability.domain.structure import block_at, blocks, standby_groups
from reliability.editor_actions import state_of
from reliability.exercise.generator import vary
from reliability.formats.downloads import FILES
from reliability.formats.json_file import diagram_data, parse_diagram
from reliability.storage import create_diagram, load_diagram
from tests.reliability.test_editing import change
from tests.reliability.working.test_lives import document, plant, rate, standby, weibull


@pytest.fixture
def stored(student):
    return create_diagram(diagram=parse_diagram(plant()), owner=student)


def results(web, stored, **query):
    return web.get(f"/diagrams/{stored.pk}/results/", query).content.decode()


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("M-Standby (A;B)", "M - standby(A, B)"),
        ("резерва(A, B, прекидач = 0,9) | C", "standby(A, B, switch=0.9) | C"),
        ("standby(standby, switch, switch=0%)", "standby(standby, switch, switch=0.0)"),
        ("standby - switch", "standby - switch"),
    ],
)
def test_the_text_form_has_standby(typed, text):
    assert written(read_notation(typed)) == text
    assert read_notation(text) == read_notation(typed)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("standby(A, B, switch=2)", "At character 15: 2 is not between 0 and 1"),
        ("standby(A, B, switch=)", "At character 15: The value is missing"),
        ("M - standby(A, B - C)", "At character 5: A standby unit must be a single component"),
        ("standby(A, B", "At character 13: a closing bracket"),
        ("A - switch=1", "At character 5: a component’s name is missing"),
    ],
)
def test_a_wrong_standby_in_the_text_is_refused_with_its_place(text, message):
    with pytest.raises(Refusal, match=message):
        read_notation(text)


@pytest.mark.parametrize("seed", range(6))
def test_any_clicking_around_standby_leaves_a_valid_diagram(seed):
    rng, diagram, met = Random(seed), Diagram(), 0
    for _ in range(60):
        path, block = rng.choice(list(blocks(diagram.structure)))
        choices = [
            rearranging.move(diagram, path, rng.choice((-1, 1))),
            rearranging.add(diagram, path, rng.choice(("series", "parallel"))),
            rearranging.make_k_of_n(diagram, path, None),
            rearranging.delete(diagram, path) if path else (diagram, path),
        ]
        if isinstance(block, str):
            choices += [rearranging.add_standby(diagram, path)] * 2
        diagram, selected = rng.choice(choices)
        met += bool(standby_groups(diagram.structure))
        assert block_at(diagram.structure, selected)
        assert parse_diagram(diagram_data(diagram)).structure == diagram.structure
    assert met > 10


def test_a_spare_copies_the_life_and_undo_brings_everything_back(web, stored):
    before = load_diagram(stored)
    shown = change(web, stored, action="standby", path="/0", seen=written(before.structure))[
        "shown"
    ]
    assert shown["state"]["text"] == "standby(M, R1) - standby(A, B, switch=0.9)"
    assert load_diagram(stored).components["R1"].weibull == ("2", "2000")
    change(web, stored, action="replace", state=state_of(before), seen=str(shown["revision"]))
    assert load_diagram(stored) == before


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ({"action": "switch", "path": "/1/0", "value": "1.5"}, "Switch: 1.5 is not between"),
        ({"action": "switch", "path": "/0", "value": "1"}, "Only a standby group"),
        ({"action": "standby", "path": "/"}, "must be a single component"),
    ],
)
def test_a_refused_action_changes_nothing(web, stored, action, message):
    before = load_diagram(stored)
    assert message in change(web, stored, seen=written(before.structure), **action)["refused"]
    assert load_diagram(stored) == before


def test_a_wrong_value_is_kept_as_typed_and_its_input_is_named(web, stored):
    change(web, stored, action="set", component="M", field="shape", seen="2", value="-1")
    change(web, stored, action="set", component="A", field="mttr", value="0")
    assert load_diagram(stored).components["M"].shape == "-1"
    page = results(web, stored)
    assert 'data-at="shape:M"' in page
    assert 'data-at="mttr:A"' in page


def test_every_tab_and_step_is_drawn_and_says_what_it_assumes(web, stored):
    for tab in ("tree", "cut_sets", "importance"):
        page = results(web, stored, tab=tab)
        assert "A → B" in page
        assert "each standby group is one event" in page
    for query in ({"tab": "lifetime"}, *({"step": step} for step in range(4))):
        page = results(web, stored, **query)
        assert "<svg" in page
        assert "neither ages nor fails" in page


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("data", [plant(), standby([weibull(2, 900), rate(1e-3)])])
def test_every_file_can_be_downloaded(kind, data):
    assert FILES[kind][1](parse_diagram(data))


def test_the_api_stores_a_repair_time_and_gives_the_availability(web):
    data = document({"A": {"mtbf": 990, "mttr": 10}}, "A")
    made = web.post("/api/v1/diagrams/", data, "application/json").json()
    assert made["components"]["A"]["mttr"] == 10
    solution = web.get(f"/api/v1/diagrams/{made['id']}/solution/").json()
    assert solution["availability"] == approx(0.99)


def test_an_exercise_refuses_standby_and_gives_a_weibull_component_a_plain_reliability():
    with pytest.raises(Refusal, match="standby"):
        vary(Random(1), parse_diagram(plant()))
    model = document({"A": weibull(2, 900), "B": rate(1, mttr=2)}, {"series": ["A", "B"]})
    varied = vary(Random(1), parse_diagram(model))
    assert {one.kind for one in varied.used.values()} == {"reliability", "unknown"}
