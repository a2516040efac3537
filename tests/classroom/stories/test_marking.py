from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest
from django.utils import translation

from classroom.stories.answers import FIELDS, AnswerRow, right_rows, rows_in
from classroom.stories.feedback import UNFINISHED, notes_on
from classroom.stories.marking import mark
from classroom.stories.story import BUILT_IN, COLUMNS, RATINGS, built_in_story, varied

MOWER = built_in_story("mower")
SEEDS = range(1000)


def changed(rows, at, **values):
    return [row.model_copy(update=values) if n == at else row for n, row in enumerate(rows)]


def swapped(rows, first, second):
    """Each is a row's index and a field."""
    values = [getattr(rows[at], field) for at, field in (first, second)]
    rows = changed(rows, first[0], **{first[1]: values[1]})
    return changed(rows, second[0], **{second[1]: values[0]})


def swaps(rows):
    """Of two texts or two numbers, anywhere in the sheet."""
    for fields in (COLUMNS, FIELDS[len(COLUMNS) :]):
        cells = [(at, one) for at, row in enumerate(rows) for one in fields if getattr(row, one)]
        yield from combinations(cells, 2)


def assert_costs_and_is_named(story, rows, pair):
    answer = swapped(rows, *pair)
    if set(answer) == set(rows):  # equal values, or the same rows in another order
        return 0
    result = mark(story, answer)
    assert sum(earned for earned, _most in result.points(Decimal(5)).values()) < 5, pair
    named = {one.row for one in result.mistakes if one.confusion.kind not in UNFINISHED}
    assert named & {at + 1 for at, _field in pair}, pair
    return 1


def messages(rows, story=MOWER):
    return [note.message for note in notes_on(story, rows, mark(story, rows))]


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILT_IN)
def test_for_any_seed_the_right_answer_is_full_and_a_swap_costs(name):
    """A seed changes only numbers. So each tries a few swaps, and the next test tries them all."""
    pairs, tried, seen = list(swaps(right_rows(built_in_story(name), "en"))), 0, set()
    for seed in SEEDS:
        rng = Random(seed)
        story = varied(built_in_story(name), rng)
        rows = right_rows(story, ("en", "sr")[seed % 2])
        seen.add(story.ratings)
        result = mark(story, rng.sample(rows, len(rows)))
        assert result.share == 1
        assert result.mistakes == []
        assert all(len(set(one)) == len(one) for one in story.ratings)
        tried += sum(assert_costs_and_is_named(story, rows, one) for one in rng.sample(pairs, 3))
    assert tried > 2000
    assert len(seen) > 950


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILT_IN)
def test_every_single_swap_costs_and_is_named(name):
    story = varied(built_in_story(name), Random(1))
    rows = right_rows(story, "en")
    assert sum(assert_costs_and_is_named(story, rows, pair) for pair in swaps(rows)) > 200


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("seed", range(2))
def test_listing_every_combination_earns_less_than_either_careful_half(name, seed):
    story = varied(built_in_story(name), Random(seed))
    rows = right_rows(story, "en")
    parents = [{getattr(row, one) for row in rows} - {""} for one in COLUMNS[:-1]]
    everything = [
        row.model_copy(update=dict(zip(COLUMNS, texts, strict=False)))
        for row in rows
        if row.cause
        for texts in product(*parents)
    ]
    half = len(rows) // 2
    careful = min(mark(story, rows[:half]).share, mark(story, rows[half:]).share)
    assert mark(story, everything + rows).share < careful


def test_an_empty_answer_earns_nothing():
    assert mark(MOWER, []).share == 0
    assert mark(MOWER, [AnswerRow()]).share == 0


def test_the_mower_gives_the_courses_rpns():
    assert [row.rpn for row in right_rows(MOWER, "en")] == [70, 147, 70, None, None, None]


def test_a_wrong_rating_costs_once_if_the_rpn_follows_it():
    rows = changed(right_rows(MOWER, "en"), 0, occurrence=6, rpn=6 * 7 * 2)
    assert mark(MOWER, rows).shares == {"phrases": 1, "ratings": Fraction(8, 9), "rpns": 1}


def test_a_cause_in_the_wrong_column_is_named_and_keeps_its_ratings():
    rows = swapped(right_rows(MOWER, "en"), (2, "cause"), (2, "mode"))
    assert mark(MOWER, rows).shares["ratings"] == 1
    assert messages(rows) == [
        "“Poor lubrication” is the reason for “The bearing slips”, so it is a cause. "
        "It does not go under “Failure mode”.",
        "“The bearing slips” is how the part fails, so it is a failure mode. "
        "It does not go under “Failure cause”.",
    ]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"severity": 2, "detection": 7}, "Severity R2 and Detection R3 are swapped."),
        ({"rpn": 14}, "The ratings are added up. The RPN is their product."),
        ({"rpn": None}, "The RPN is missing. Multiply R1, R2 and R3."),
        (
            {"cause": "Load above design load"},
            "“Load above design load” is not a phrase of the story.",
        ),
        (
            dict.fromkeys((*RATINGS, "rpn")),
            "The story rates this cause. Enter its ratings and its RPN.",
        ),
    ],
)
def test_feedback_names_the_confusion(values, message):
    assert messages(changed(right_rows(MOWER, "en"), 0, **values))[0] == message


def test_an_extra_row_costs_but_a_repeated_or_unfinished_one_does_not():
    rows = right_rows(MOWER, "en")
    assert mark(MOWER, [*rows, rows[0], AnswerRow(part=rows[0].part)]).share == 1
    assert mark(MOWER, [*rows, rows[3].model_copy(update={"mode": rows[0].mode})]).share < 1
    assert mark(MOWER, [*rows, rows[0].model_copy(update={"occurrence": 1})]).share < 1


def test_script_case_and_language_do_not_matter():
    rows = right_rows(MOWER, "sr-latn")[:3] + right_rows(MOWER, "en")[3:]
    assert mark(MOWER, changed(rows, 2, cause=" LOSE podmazivanje.")).share == 1
    with translation.override("sr-latn"):
        assert "Loše podmazivanje" in messages(swapped(rows, (2, "cause"), (2, "mode")))[0]


def test_on_the_page_an_empty_start_of_a_row_continues_the_one_above():
    right = right_rows(MOWER, "en")
    typed = [FIELDS, ("cause", "occurrence", "detection", "rpn"), FIELDS[2:], FIELDS[1:3]]
    cells = {
        f"cell:{number}:{field}": str(getattr(row, field))
        for number, (row, fields) in enumerate(
            zip(right, [*typed, ["mode"], ["mode"]], strict=True), 1
        )
        for field in fields
    }
    assert rows_in(cells) == right
