import pytest

from tests.helpers import document_with, ratings, sheet_data
from worksheets.analysis.advice import advice_on
from worksheets.analysis.checklist import RULES, Settings, checklist
from worksheets.domain.rows import rows_of
from worksheets.examples import example
from worksheets.imports.readers.json_file import parse_document

CHOSEN = {"text": "Grease", "rationale": "Cheap"}


def checks(data, **settings):
    document = parse_document(data) if isinstance(data, dict) else data
    return {one.rule: one for one in checklist(document, rows_of(document), Settings(**settings))}


def cause(occurrence=10, detection=10, *rounds, text="Wear"):
    """With a severity of 1, so that 10 and 10 are just at the threshold."""
    return {"text": text, "occurrence": occurrence, "detection": detection, "rounds": list(rounds)}


def causes(*them):
    return sheet_data(*them, severity=1)


def measured(*measures, **new_ratings):
    return {"measures": list(measures), **new_ratings}


def parts(*them):
    return sheet_data(parts=list(them))


def modes(*them):
    return parts({"functions": [{"modes": list(them)}]})


RATED_MODE = {"effects": [{"severity": 1, "causes": [cause()]}]}
EDGES = [
    ("parts", parts({"text": "a"}, {"text": "b"}), parts({"text": "a"}, {"text": " "})),
    (
        "functions",
        parts({"functions": [{"text": "a"}] * 2}),
        parts(*[{"functions": [{"text": "a"}, {}]}] * 2),
    ),
    ("causes", modes(RATED_MODE, RATED_MODE), parts({"functions": [{"modes": [RATED_MODE]}] * 2})),
    ("causes", causes(cause(), cause()), causes(cause(), cause(text=""))),
    ("ratings", causes(cause()), causes(cause(detection=None))),
    ("ratings", causes(cause()), sheet_data(cause(), severity=None)),
    (
        "ratings",
        causes(cause(), {"rounds": [{"measures": [{}]}]}),
        causes(cause(), {"occurrence": 1}),
    ),
    (
        "ratings",
        modes(RATED_MODE, {"effects": [{}]}),
        modes(RATED_MODE, {"text": "Ends early", "effects": [{}]}),
    ),
    (
        "action",
        causes(cause(10, 10, measured(CHOSEN)), cause()),
        causes(cause(10, 9, measured(CHOSEN))),
    ),
    (
        "action",
        causes(cause(10, 10, measured(CHOSEN))),
        causes(cause(10, 10, measured(CHOSEN | {"chosen": False}, {}))),
    ),
    (
        "high_risks",
        causes(cause(10, 10, measured(CHOSEN)), cause(10, 9)),
        causes(cause(10, 10, measured(CHOSEN)), cause()),
    ),
    ("high_risks", causes(cause(1, 1)), causes(cause(1, None))),
    (
        "rerated",
        causes(cause(1, 1, measured(CHOSEN, **ratings(1, 1, 1)))),
        causes(cause(1, 1, measured(CHOSEN, **ratings(1, 1, None)))),
    ),
    (
        "rerated",
        causes(cause(1, 1, measured(CHOSEN, **ratings(1, 1, 1)), {})),
        causes(cause(1, 1, measured(CHOSEN, **ratings(1, 1, 1)), {"severity": 1})),
    ),
    (
        "acceptable",
        causes(cause(10, 10, ratings(10, 1, 9))),
        causes(cause(10, 10, ratings(10, 1, 10))),
    ),
    ("acceptable", causes(cause(10, 9)), causes(cause(10, 10, ratings(1, 1, None)))),
    (
        "rationale",
        causes(cause(1, 1, measured(CHOSEN, {"text": "b", "chosen": False}))),
        causes(cause(1, 1, measured(CHOSEN, {"text": "b"}))),
    ),
    ("explanation", sheet_data(explanation="реч\n" * 200), sheet_data(explanation="word – " * 199)),
    ("rpn_comment", sheet_data(rpn_comment="Fine."), sheet_data(rpn_comment=" \n")),
]


@pytest.mark.parametrize(("rule", "passing", "failing"), EDGES, ids=[edge[0] for edge in EDGES])
def test_each_rule_on_both_sides_of_its_edge(rule, passing, failing):
    assert checks(passing)[rule].passed is True
    assert checks(failing)[rule].passed is False


def test_an_empty_sheet_passes_nothing():
    assert {rule: one.passed for rule, one in checks(parts()).items()} == dict.fromkeys(
        RULES, False
    )
    assert {edge[0] for edge in EDGES} == set(RULES)


@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
def test_the_model_hand_in_passes_everything_and_draws_no_advice(language):
    kettle = example("kettle", language)
    assert [one.message for one in checks(kettle).values() if not one.passed] == []
    assert advice_on(rows_of(kettle), kettle.scales) == []
    assert rows_of(kettle)[0].risk.way_down == [315, 140, 56]


def test_a_course_can_change_the_numbers_and_switch_rules_off():
    result = checks(example("mower", "en"), parts=1, functions=3, switched_off=("explanation",))
    assert result["parts"].passed is True
    assert result["functions"].passed is False
    assert len(result) == 10


def test_a_failing_rule_says_what_to_do_and_where():
    mower = example("mower", "en")
    [todo] = checks(mower)["high_risks"].todos
    assert todo.message == "Row 2 (A part was made wrongly): RPN 147 needs a measure."
    assert todo.anchor == f"measure.{rows_of(mower)[1].cause.id}"


@pytest.mark.parametrize(
    ("words", "advised", "fine"),
    [
        (
            "severity is 9",
            document_with(cause(3, 3), severity=9),
            document_with(cause(3, 3), severity=8),
        ),
        (
            "severity is 9",
            document_with(cause(3, 3), severity=9),
            document_with(cause(4, 3), severity=9),
        ),
        ("Which control", document_with(cause(1, 2)), document_with(cause(1, 3))),
        (
            "Which control",
            document_with(cause(1, 1)),
            document_with(cause(1, 1) | {"controls": [{"text": "Test"}]}),
        ),
        (
            "rises from 72 to 96",
            document_with(cause(3, 3, ratings(4, 8, 3))),
            document_with(cause(3, 3, ratings(3, 8, 3))),
        ),
        (
            "falls from 8 to 7",
            document_with(cause(3, 3, {"severity": 7})),
            document_with(cause(3, 3, {"severity": 8})),
        ),
        (
            "already in row 1",
            document_with({"text": "Хабање"}, {"text": "habanje."}),
            document_with({}, {}),
        ),
    ],
)
def test_advice_on_both_sides_of_its_edge(words, advised, fine):
    [given] = advice_on(rows_of(advised), advised.scales)
    assert words in given.message
    assert advice_on(rows_of(fine), fine.scales) == []
