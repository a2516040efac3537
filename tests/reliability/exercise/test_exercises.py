import json
import re
from bisect import bisect_right
from random import Random

import pytest
from hypothesis import given

from fmea_common.errors import Refusal
from reliability.examples import examples
from reliability.exercise.answers import Answer, read_answer
from reliability.exercise.generator import generate, vary
from reliability.exercise.marking import counter_example, mark
from reliability.formats.json_file import diagram_data, parse_diagram, read_structure
from tests.helpers import logged_in
from tests.reliability import oracle
from tests.reliability.by_hand import exact_answer, rounded_answer, tree_of

EXERCISE = generate(Random(1), "medium")
DATA = diagram_data(EXERCISE)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("difficulty", "sizes"), [("easy", {4}), ("medium", {5, 6}), ("hard", {7, 8})]
)
def test_a_thousand_exercises_are_fair_and_cannot_be_guessed(difficulty, sizes):
    answers, made = [], []
    for seed in range(1000):
        exercise = generate(Random(seed), difficulty)
        made.append(data := diagram_data(exercise))
        verdict = mark(exercise, Answer(f"{rounded_answer(data):.4f}"))
        assert verdict.value_right, seed
        assert verdict.expected == pytest.approx(exact_answer(data), abs=1e-9)
        assert re.fullmatch(r"0\.\d{4}", exercise.target)
        assert all(re.fullmatch(r"(0\.\d\d)?", one.value) for one in exercise.used.values())
        answers.append(verdict.expected)
    answers.sort()
    assert 0.07 < answers[0] < answers[-1] < 0.93
    assert max(bisect_right(answers, low + 0.01) - n for n, low in enumerate(answers)) <= 50
    assert {len(one["components"]) for one in made} == sizes
    assert len({json.dumps(one["structure"]) for one in made}) >= 10


def test_an_instructors_diagram_keeps_its_shape_and_gets_fair_numbers():
    model = examples()["bridge"]
    varied = [vary(Random(seed), model) for seed in range(20)]
    assert {one.structure for one in varied} == {model.structure}
    assert len({one.target for one in varied}) > 15
    assert all(0.07 < exact_answer(diagram_data(one)) < 0.93 for one in varied)


def test_a_diagram_whose_unknown_cannot_matter_is_refused():
    data = oracle.document({"series": ["R1", {"parallel": ["R1", "R2"]}]}, {"R1": 0.9, "R2": 0.9})
    model = parse_diagram(data)
    unknown = model.components["R2"].model_copy(update={"kind": "unknown"})
    with pytest.raises(Refusal, match="affects the system too little"):
        vary(Random(1), model.changed(components=model.components | {"R2": unknown}))


def test_a_diagram_with_a_standby_group_is_refused():
    data = oracle.document({"parallel": ["R1", "R2"]}, {"R1": 0.9, "R2": 0.9})
    standby = read_structure({"standby": {"of": ["R1", "R2"]}}, data["components"])
    with pytest.raises(Refusal, match="cannot express cold standby"):
        vary(Random(1), parse_diagram(data).changed(structure=standby))


@given(oracle.structures, oracle.structures)
def test_equivalence_agrees_with_brute_force_and_a_counter_example_is_one(first, second):
    names = oracle.names_in(first)
    exercise = parse_diagram(oracle.document(first, dict.fromkeys(names, 0.9)))
    ordered = sorted(names)
    other = json.loads(
        re.sub(r"R(\d)", lambda found: ordered[int(found[1]) % len(names)], json.dumps(second))
    )
    absorbed = {"series": [first, {"parallel": [first, other]}]}
    for structure in (first, other, absorbed, {"series": [first, other]}):
        tree = tree_of(structure)
        wrong = [
            failed
            for failed in oracle.states(names)
            if oracle.holds(tree, failed) == oracle.holds(first, names - failed)
        ]
        found = counter_example(
            exercise.structure, read_answer({"fault_tree": tree}, exercise).tree
        )
        assert (found is None) == (not wrong)
        if found:
            assert set(found.failed) in wrong
            assert len(found.failed) == min(map(len, wrong))
            assert found.system_fails != oracle.holds(tree, set(found.failed))


def marked(**answer):
    return mark(EXERCISE, read_answer(answer, EXERCISE))


def test_the_value_is_read_three_ways_and_held_to_the_tolerance():
    right = exact_answer(DATA)
    forms = [right + 0.0049, f"{right:.3f}".replace(".", ","), f"{100 * right:.1f}%"]
    assert all(marked(value=one).value_right for one in forms)
    assert not any(marked(value=one).value_right for one in (right - 0.0051, None))


def test_the_usual_slips_are_named():
    swapped = tree_of(DATA["structure"], "and", "or")
    verdict = marked(value=1 - exact_answer(DATA), fault_tree=swapped)
    assert "unreliability F" in verdict.value_note
    assert "swapped throughout" in verdict.tree_notes[0]
    partial = marked(fault_tree={"or": sorted(DATA["components"])[1:]})
    assert partial.tree_notes[0] == "Missing from the tree: R1."


def test_a_counter_example_is_put_in_words():
    names = ["R1", "R2", "R3"]
    system = read_structure({"parallel": names}, names)
    theirs = read_structure({"parallel": ["R1", "R3"]}, names)
    assert counter_example(system, theirs).message == (
        "If only R1 and R3 fail, the system still works, but the tree says that it fails."
    )


def test_practice_marks_at_once_and_gives_one_hint_at_a_time(student):
    web, url = logged_in(student), "/practice/medium/1/"
    assert web.get("/practice/?difficulty=hard").url.startswith("/practice/hard/")
    hints = web.get(url).context["hints"]
    assert hints.steps == []
    for count in (1, 2):
        hints = web.post(url, {"hints": hints.reached, "hint": ""}).context["hints"]
        assert sum(bool(step.formula) for step in hints.steps) == count
    tree = json.dumps(tree_of(DATA["structure"]))
    page = web.post(url, {"value": "0.001", "fault_tree": tree, "check": ""}).text
    assert "The value is wrong" in page
    assert "The tree is right" in page
