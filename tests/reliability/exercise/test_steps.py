from random import Random

import pytest

from reliability.exercise.answers import Answer
from reliability.exercise.generator import DIFFICULTIES, generate
from reliability.exercise.hints import hints_for
from reliability.exercise.marking import mark
from reliability.exercise.step_marking import mark_practice, mark_steps
from reliability.exercise.steps import paper_steps
from reliability.formats.json_file import diagram_data, parse_diagram
from tests.helpers import logged_in
from tests.reliability import oracle
from tests.reliability.by_hand import on_paper

# R12 = 1 − 0.27 · 0.28, R34 = 0.8135 / R12, and R4 = 1 − (1 − R34) / 0.4.
DATA = oracle.document(
    {"series": [{"parallel": ["R1", "R2"]}, {"parallel": ["R3", "R4"]}]},
    {"R1": 0.73, "R2": 0.72, "R3": 0.6, "R4": 0.5},
)
DATA["components"]["R4"] = {"unknown": True}
EXERCISE = parse_diagram(DATA | {"target": 0.8135})
RIGHT = {"R12": "0.9244", "R34": "0.88", "R4": "0.7"}


def outcomes(exercise, typed):
    return {step.name: step.outcome for step in mark_steps(exercise, typed)}


@pytest.mark.parametrize("difficulty", DIFFICULTIES)
def test_honest_work_is_right_whichever_steps_are_entered(difficulty):
    for seed in range(100):
        exercise = generate(rng := Random(seed), difficulty)
        work = on_paper(diagram_data(exercise), {})
        assert {step.name for step in paper_steps(exercise)} == work.keys()
        for typed in (work, {name: text for name, text in work.items() if rng.random() < 0.5}):
            assert outcomes(exercise, typed) == dict.fromkeys(typed, "right"), seed


@pytest.mark.parametrize("difficulty", DIFFICULTIES)
def test_one_slip_is_blamed_on_its_own_step_and_on_no_other(difficulty):
    carried = 0
    for seed in range(100):
        exercise = generate(rng := Random(seed), difficulty)
        right = on_paper(data := diagram_data(exercise), {})
        slipped = rng.choice(sorted(right))
        work = on_paper(data, {slipped: round(float(right[slipped]) - rng.uniform(0.02, 0.06), 4)})
        typed = {name: text for name, text in work.items() if name == slipped or rng.random() < 0.8}
        marks = {step.name: step for step in mark_steps(exercise, typed)}
        assert marks.pop(slipped).outcome in ("wrong", "near"), seed
        for name, step in marks.items():
            assert step.outcome in ("right", "carried"), seed
            if work[name] == right[name]:
                assert step.outcome == "right", seed
            if abs(float(work[name]) - float(right[name])) > 0.01:
                assert f"your own {slipped}." in step.note, seed
                carried += 1
    assert carried > 40


def test_the_last_step_agrees_with_the_mark_for_the_value():
    for seed in range(200):
        exercise = generate(rng := Random(seed), "hard")
        answer = Answer(f"{mark(exercise, Answer()).expected + rng.uniform(-0.01, 0.01):.4f}")
        [step] = mark_steps(exercise, {paper_steps(exercise)[-1].name: answer.typed})
        assert step.outcome == ("right" if mark(exercise, answer).value_right else "near"), seed


@pytest.mark.parametrize(
    ("typed", "outcome", "note"),
    [
        ("0,9244", "right", ""),
        ("92.44%", "right", ""),
        ("0.92", "near", "rounded too early"),
        ("0.0756", "near", "unreliability F"),
        ("92.44", "near", "percentage"),
        ("0.9264", "near", "This is close"),
        ("0.5256", "wrong", "you used the formula for series"),
        ("1.45", "wrong", "between 0 and 1"),
        ("many", "wrong", "is not a number"),
    ],
)
def test_a_slip_is_named(typed, outcome, note):
    [step] = mark_steps(EXERCISE, {"R12": typed})
    assert step.outcome == outcome
    assert note in step.note


@pytest.mark.parametrize("text", ["0", "1", "-1", "9e999", "1e-999", "%", "9" * 100, "\0", "nan"])
def test_no_earlier_value_spoils_a_right_later_one(text):
    assert outcomes(EXERCISE, RIGHT | {"R12": text}) == {
        "R12": "wrong",
        "R34": "right",
        "R4": "right",
    }


def test_a_second_slip_is_judged_by_the_students_own_values():
    # 0.8135 / 0.85 = 0.9571, of which 0.0429 is the complement.
    second = mark_steps(EXERCISE, {"R12": "0.8500", "R34": "0.0429"})[1]
    assert "unreliability F" in second.note


def test_an_impossible_value_is_traced_to_the_step_that_caused_it():
    marked = mark_practice(EXERCISE, Answer("2.3694"), {"R12": "0.5256"})
    assert not marked.verdict.value_right
    assert marked.value_mark.outcome == "carried"
    assert "your own R12" in marked.verdict.value_note


def test_a_handed_in_value_is_told_that_it_was_close():
    assert "This is close" in mark(EXERCISE, Answer("0.71")).value_note
    assert mark(EXERCISE, Answer("0.75")).value_note == ""


def test_practice_marks_the_steps_and_keeps_what_was_typed(student):
    web, url = logged_in(student), "/practice/hard/1/"
    work = on_paper(diagram_data(generate(Random(1), "hard")), {})
    blank = web.get(url).text
    assert [text for text in work.values() if text in blank] == []
    first, second, *_rest = work
    form = {f"step_{first}": work[first], f"step_{second}": "<b>", "check": ""}
    page = web.post(url, form)
    marks = {step.name: step.outcome for step in page.context["step_marks"]}
    assert marks == {first: "right", second: "wrong"}
    assert f'value="{work[first]}"' in page.text
    assert 'value="&lt;b&gt;"' in page.text
    assert "“&lt;b&gt;” is not a number" in page.text


@pytest.mark.parametrize(
    ("value", "typed", "given"),
    [
        ("", {}, [["R12"], ["R12", "R1234", "R34"], ["R12", "R1234", "R34", "R4"]]),
        ("", {"R12": "0.9244", "R34": "0.5"}, [["R1234", "R34"], ["R1234", "R34", "R4"]]),
        ("7", {"R12": "0.92", "R34": "0.88"}, [["R12"], ["R12", "R1234", "R4"]]),
        ("0.7", {}, []),
    ],
)
def test_hints_pass_over_what_is_right_and_end_with_the_tree(value, typed, given):
    marked, reached = mark_practice(EXERCISE, Answer(value), typed), 0
    for names in given:
        hints = hints_for(EXERCISE, marked, reached, more=True)
        assert [step.name for step in hints.steps] == names
        assert not hints.shows_tree
        reached = hints.reached
    assert hints_for(EXERCISE, marked, reached, more=True).shows_tree


def test_an_empty_value_is_not_called_wrong(student):
    web, url = logged_in(student), "/practice/easy/1/"
    empty = web.post(url, {"value": " ", "check": ""}).text
    assert "No value was entered" in empty
    assert "The value is wrong" not in empty
    assert "The value is wrong" in web.post(url, {"value": "many", "check": ""}).text
