import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fmea_common.errors import Refusal
from reliability import time_limit
from reliability.domain import rearranging
from reliability.domain.diagram import Diagram
from reliability.domain.notation import read_notation, written
from reliability.domain.structure import block_at, blocks, uses
from reliability.editor_actions import state_of
from reliability.examples import examples
from reliability.formats.json_file import diagram_data, parse_diagram
from reliability.models import StoredDiagram
from reliability.storage import create_diagram, load_diagram
from tests.helpers import logged_in, nodes
from tests.reliability import oracle
from tests.reliability.working.test_solving import diagram_of
from tests.strategies import must_reach, reached, spliced


@given(oracle.structures, oracle.values)
def test_the_text_form_reads_back_as_it_was_written(structure, values):
    block = parse_diagram(oracle.document(structure, values)).structure
    assert read_notation(written(block)) == block


@must_reach(read=8, refused=50)
@given(st.text('AЖ12 -|(),/"\\', max_size=12), st.integers(0, 30))
def test_any_text_is_read_or_refused_with_its_place(noise, at):
    for text in (noise, spliced('(A | Ж) - 2/(A, B, "C 1")', noise[:1], at)):
        try:
            block = read_notation(text)
        except Refusal as refusal:
            assert "At character" in str(refusal)
            reached("refused")
        else:
            assert read_notation(written(block)) == block
            reached("read")


def test_series_binds_more_tightly_and_k_of_n_has_words_too():
    assert written(read_notation("a – b | 2 од (c; d; e-f)")) == "(a - b) | 2/(c, d, e - f)"
    with pytest.raises(Refusal, match="At character 7: a closing bracket"):
        read_notation("(A | B")


@pytest.mark.parametrize("seed", range(10))
def test_any_clicking_leaves_a_valid_diagram_and_moving_keeps_the_block_selected(seed):
    rng, diagram, moves = random.Random(seed), Diagram(), 0
    for _ in range(60):
        path, block = rng.choice(list(blocks(diagram.structure)))
        moved, selected = rearranging.move(diagram, path, rng.choice((-1, 1)))
        assert block_at(moved.structure, selected) == block
        assert uses(moved.structure) == uses(diagram.structure)
        moves += moved.structure != diagram.structure
        diagram, selected = rng.choice(
            [
                (moved, selected),
                rearranging.add(diagram, path, rng.choice(("series", "parallel"))),
                rearranging.make_k_of_n(diagram, path, None),
                rearranging.repeat(diagram, path, rng.choice(list(diagram.used))),
                rearranging.delete(diagram, path) if path else (diagram, path),
            ]
        )
        assert block_at(diagram.structure, selected)
        assert parse_diagram(diagram_data(diagram)).structure == diagram.structure
    assert moves >= 10  # a block that never moves stays selected too


@pytest.fixture
def five(student):
    return create_diagram(diagram=examples()["five"], owner=student)


def change(web, stored, **action):
    return web.post(f"/diagrams/{stored.pk}/change/", action, "application/json").json()


def test_a_stale_tab_overwrites_nothing_but_may_change_other_values(web, five):
    old = state_of(load_diagram(five))
    value = {"action": "set", "component": "R1", "field": "value", "seen": "0.95"}
    change(web, five, **value, value="0,5")
    change(web, five, action="series", path="/0/0", seen=old["text"])
    before = load_diagram(five)
    for stale in (
        value | {"value": "0.7"},
        {"action": "delete", "path": "/0/1", "seen": old["text"]},
        {"action": "set", "field": "text", "value": "R1", "seen": old["text"]},
        {"action": "replace", "state": old, "seen": "1"},
    ):
        assert change(web, five, **stale)["stale"]
    assert load_diagram(five) == before
    assert "refused" not in change(
        web, five, **value | {"component": "R2", "seen": "0.93", "value": "1"}
    )
    assert load_diagram(five).components["R2"].value == "1"


def test_a_component_that_leaves_the_text_form_comes_back_with_its_value(web, five):
    text = written(load_diagram(five).structure)
    for seen, value in ((text, "R1"), ("R1", "R1 - R5")):
        change(web, five, action="set", field="text", seen=seen, value=value)
    change(web, five, action="set", component="R5", field="name", value="Пумпа 1")
    assert {name: one.value for name, one in load_diagram(five).used.items()} == {
        "R1": "0.95",
        "Пумпа 1": "0.88",
    }


def test_a_diagram_of_ones_own_is_nobody_elses(web, five, outsider):
    for url in (five.get_absolute_url(), f"/api/v1/diagrams/{five.pk}/"):
        assert web.get(url).status_code == 200
        assert logged_in(outsider).get(url).status_code == 404


def test_a_diagram_from_a_sheet_shows_each_parts_highest_rpn_to_its_members(
    web, mower, viewer, five
):
    web.post(f"/sheets/{mower.pk}/diagrams/")
    stored, part = StoredDiagram.objects.get(sheet=mower), nodes(mower, "part")[0]
    picture = logged_in(viewer).get(stored.get_absolute_url()).context["picture"]
    assert all(
        one in picture
        for one in ("Mower drive", "RPN 147 High", f"/sheets/{mower.pk}/?part={part.id}")
    )
    assert change(web, five, action="set", component="R1", field="part", value=str(part.id))[
        "refused"
    ]


@pytest.mark.parametrize("key", examples())
def test_every_tab_of_every_example_opens(web, student, key):
    stored = create_diagram(diagram=examples()[key], owner=student)
    for tab in ("working", "tree", "cut_sets", "importance", "lifetime"):
        page = web.get(
            f"/diagrams/{stored.pk}/results/",
            {"tab": tab, "step": 99, "fold": "x"},
            headers={"Accept-Language": "sr"},
        )
        assert "R = 0," in page.text
        assert page.context["tab"] == tab  # the answer above stands on every tab


def test_the_api_stores_solves_and_refuses(web):
    document = diagram_data(examples()["five"])
    stored = web.post("/api/v1/diagrams/", document, "application/json").json()
    url = f"/api/v1/diagrams/{stored['id']}/"
    assert web.get(f"{url}solution/").json()["reliability"] == approx(0.9857444)
    assert [
        web.put(url, stored | {"title": title}, "application/json").status_code for title in "ab"
    ] == [200, 409]
    document["components"]["R3"] = {"reliability": 80}
    for path in ("diagrams/", "diagrams/solve/"):
        assert (
            "Did you mean 80%"
            in web.post(f"/api/v1/{path}", document, "application/json").json()["components.R3"][0]
        )


@pytest.mark.slow
def test_a_large_job_runs_in_a_child_and_one_past_the_limits_is_stopped(web):
    def solved(text):
        return web.post(
            "/api/v1/diagrams/solve/", diagram_data(diagram_of(text)), "application/json"
        )

    rng = random.Random(1)
    tangle = " | ".join(" - ".join(f"C{n}" for n in rng.sample(range(400), 4)) for _ in range(900))
    refused = solved(tangle)
    assert refused.status_code == 400
    assert (
        "too complex" in refused.text or f"{time_limit.SECONDS} seconds" in refused.text
    ) is True
    assert solved(" - ".join(f"C{n}" for n in range(200))).json()["reliability"] == approx(0.9**200)
