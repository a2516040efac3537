"""PPA, action priority, what it would take, and the charts."""

import math
from collections import Counter
from itertools import product
from xml.etree import ElementTree

import pytest
from django.utils import translation
from hypothesis import given, settings

from scales.risk import action_priority
from scales.scale_set import built_in
from tests import strategies
from tests.helpers import FIVE_POINT, document_with, ratings
from worksheets.analysis import charts
from worksheets.analysis.overview import band_counts, ranked_measures
from worksheets.domain.assessment import RATINGS, ratings_needed
from worksheets.domain.rows import rows_of
from worksheets.examples import example
from worksheets.exports.analysis import analysis
from worksheets.imports.readers.json_file import parse_document

ALL_RATINGS = list(product(range(1, 11), repeat=3))
SCALES = built_in("classroom")
SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize(
    ("key", "ppas"),
    [
        ("oil", [8820, 6300]),
        ("platform", [29160, 32400]),
        ("fan", [17640, 5040, 7560, 17496, 3888, 3888]),
    ],
)
def test_the_examples_give_the_courses_ppas(key, ppas):
    rows = analysis(example(key, "en"))["rows"]
    assert [measure["ppa"] for row in rows for measure in row["measures"]] == ppas


def test_the_fans_top_three_are_its_chosen_three_and_ties_share_a_rank():
    ranked = ranked_measures(rows_of(example("fan", "en")))
    assert [one.measure.chosen for one in ranked] == [True] * 3 + [False] * 3
    assert [one.rank for one in ranked] == [1, 2, 3, 4, 5, 5]


def test_a_measure_starts_from_the_last_full_rating_before_its_round():
    measure = {"text": "m", "efficiency": 2, "cost": 5}
    rounds = [
        ratings(4, 8, 5) | {"measures": [measure, {"text": "half", "cost": 5}, {}]},
        ratings(1, None, 1) | {"measures": [measure]},
        {"measures": [measure]},
    ]
    ranked = ranked_measures(
        rows_of(document_with({"occurrence": 7, "detection": 5, "rounds": rounds}))
    )
    assert [(one.rank, one.ppa) for one in ranked] == [
        (1, 2800),
        (2, 1600),
        (2, 1600),
        (None, None),
    ]


def test_the_action_priority_table():
    table = {triple: action_priority(*triple) for triple in ALL_RATINGS}
    assert Counter(table.values()) == {"H": 318, "M": 214, "L": 468}
    assert table[2, 10, 7] == "H"
    assert table[2, 10, 6] == "M"
    assert table[10, 1, 10] == "L"
    assert table[4, 9, 1] == "M"
    for triple, index in product(ALL_RATINGS, range(3)):  # a worse rating never lowers it
        worse = tuple(min(10, rating + (at == index)) for at, rating in enumerate(triple))
        assert "LMH".index(table[worse]) >= "LMH".index(table[triple])


def test_action_priority_is_only_for_ratings_up_to_ten():
    document = document_with(
        {"occurrence": 5, "detection": 5}, severity=5, scales=FIVE_POINT.model_dump()
    )
    assert rows_of(document)[0].risk.action_priority is None


def test_what_it_would_take_agrees_with_trying_every_rating():
    for triple in ALL_RATINGS:
        tried = {
            name: max((n for n in range(1, 11) if math.prod(triple) // own * n < 100), default=None)
            for name, own in zip(RATINGS, triple, strict=True)
        }
        assert ratings_needed(triple, SCALES) == (tried if math.prod(triple) >= 100 else None)


def test_bands_are_counted_before_and_after():
    counts = band_counts(rows_of(example("kettle", "en")), SCALES)
    assert [(one.band.key, one.before, one.after) for one in counts] == [
        ("critical", 2, 0),
        ("high", 1, 0),
        ("medium", 3, 4),
        ("low", 1, 3),
    ]


def test_bars_are_in_order_and_to_scale_and_lead_to_their_rows():
    rows = rows_of(example("atm", "en"))
    with translation.override("sr"):  # where Django would write 0,5
        links = ElementTree.fromstring(charts.pareto(rows, SCALES, "/s/")).findall(f"{SVG}a")
    heights = [float(link.find(f"{SVG}rect").get("height")) for link in links]
    assert [round(240 * height / heights[0]) for height in heights] == [
        240,
        210,
        200,
        160,
        84,
        72,
        60,
    ]
    assert links[0].get("href") == f"/s/#cause.{rows[1].cause.id}"


@settings(max_examples=40)
@given(strategies.sheets)
@strategies.with_a_rated_sheet
def test_charts_of_any_sheet_hold_each_rated_cause_once(data):
    rows = rows_of(parse_document(data))
    pareto = charts.pareto(rows, SCALES, "/")
    bars = ElementTree.fromstring(pareto).findall(f"{SVG}a") if pareto else []
    assert len(bars) == sum(bool(row.risk.rpn) for row in rows)
    cells = ElementTree.fromstring(charts.matrix(rows, SCALES, "/", after=False)).findall(f"{SVG}a")
    placed = sum(bool(row.cause.occurrence and row.effect.severity) for row in rows)
    assert sum(int(cell.find(f"{SVG}text").text) for cell in cells) == placed
