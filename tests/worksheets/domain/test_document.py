import io
import json
import math

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from fmea_common.errors import Refusal
from tests import strategies
from tests.helpers import FIVE_POINT, content, document_with, ratings, sheet_data
from tests.strategies import must_reach, reached
from worksheets.domain.hierarchy import SHEET, count_rows, walk
from worksheets.domain.rows import letters, lines_of, rows_of
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.imports.files import read_file, read_limited
from worksheets.imports.readers.json_file import parse_document

CAUSE = "parts[0].functions[0].modes[0].effects[0].causes[0]"
RESULTS = {
    "mower": ([70, 147, 70, None, None, None], "medium high medium"),
    "atm": (
        [200, 240, 160, 84, 72, 210, 60],
        "critical critical high medium medium critical medium",
    ),
    "ship": ([200, 240, 84, 72, 210, 60], "critical critical medium medium critical medium"),
    "oil": ([315], "critical"),
    "platform": ([648], "critical"),
    "fan": ([280, 216, 108], "critical critical high"),
}


def read(file_content):
    return read_file(read_limited(io.BytesIO(file_content))).document


@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
@pytest.mark.parametrize("key", RESULTS)
def test_the_examples_give_the_courses_results(key, language):
    risks = [row.risk for row in rows_of(example(key, language))]
    bands = " ".join(risk.band.key for risk in risks if risk.band)
    assert ([risk.rpn for risk in risks], bands) == RESULTS[key]


def test_functions_are_labelled_by_part_and_letter():
    assert [row.function_label for row in rows_of(example("mower", "en"))] == ["1a"] * 3 + [
        "1b"
    ] * 3
    assert [letters(index) for index in (0, 25, 26, 27, 702)] == ["a", "z", "aa", "ab", "aaa"]


def test_the_final_rpn_is_that_of_the_last_fully_rated_round():
    rounds = [ratings(4, 7, 5), ratings(2, 6, 5), ratings(1, None, 1)]
    [row] = rows_of(document_with({"occurrence": 9, "detection": 5, "rounds": rounds}, severity=7))
    assert [row.risk.rpn, *(after.rpn for after in row.risk.rounds)] == [315, 140, 60, None]
    assert (row.risk.final_rpn, row.risk.final_band.key) == (60, "medium")


@given(strategies.sheets)
@strategies.with_a_rated_sheet
def test_rows_agree_with_a_plain_walk_of_the_data(data):
    def leaves(node, keys, severity=None):
        children = node[keys[0]] if keys else []
        if not children:
            factors = [node.get("occurrence"), severity, node.get("detection")]
            return [None if None in factors else math.prod(factors)]
        return [rpn for child in children for rpn in leaves(child, keys[1:], node.get("severity"))]

    keys = ["functions", "modes", "effects", "causes"]
    document = parse_document(data)
    rows = rows_of(document)
    assert [row.risk.rpn for row in rows] == [
        n for part in data["parts"] for n in leaves(part, keys)
    ]
    assert count_rows(SHEET, document) == len(rows)
    lines = lines_of(rows)
    for level in ("part", "function", "mode", "effect", "cause"):
        assert sum(line.spans.get(level, 0) for line in lines) == len(lines)


@given(strategies.sheets)
@strategies.with_a_rated_sheet
def test_json_comes_back_as_it_was_written(data):
    document = parse_document(data)
    assert read(export(document, "json")) == document


@must_reach(read=4, refused=25)
@given(st.data())
def test_any_value_anywhere_is_read_or_refused(data):
    sheet = json.loads(
        export(document_with({"rounds": [{"measures": [{}]}], "controls": [{}]}), "json")
    )
    node = sheet
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (node[key] and isinstance(node[key], dict | list)) or not data.draw(
            st.integers(0, 9)
        ):
            break
        node = node[key]
    node[key] = data.draw(strategies.any_json)
    try:
        document = parse_document(sheet)
    except Refusal as refusal:
        assert refusal.problems[0].path
        reached("refused")
    else:
        assert read(export(document, "json")) == document
        reached("read")


def test_only_format_and_version_are_required():
    document = parse_document({"format": "fmea-sheet", "version": 1})
    assert (document.parts, document.scales.threshold, document.language) == ((), 100, "en")


def test_computed_keys_are_ignored_and_a_measure_is_chosen_by_default():
    cause = {"occurrence": " 7 ", "detection": "5,0", "rpn": 1, "band": "low"}
    [row] = rows_of(document_with(cause | {"rounds": [{"measures": [{"ppa": 3}]}]}))
    assert row.risk.rpn == 280
    assert row.cause.rounds[0].measures[0].chosen is True


def test_repeated_and_foreign_ids_are_replaced():
    same = "0e6f0a1c-53e4-4bb4-9d56-0a2d6f0c1111"
    document = document_with({"id": same}, {"id": same}, {"id": 7})
    assert len({node.id for _level, node, _path in walk(SHEET, document)} - {None}) == 8


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (sheet_data({"occurrence": 11}), f"{CAUSE}.occurrence: “11” is not a rating"),
        (
            sheet_data({"occurence": 5}),
            f"{CAUSE}.occurence: Unknown key. Did you mean “occurrence”",
        ),
        (sheet_data({"text": "x" * 5001}), f"{CAUSE}.text: This text is too long"),
        (
            sheet_data({"controls": [{"kind": "x"}]}),
            f"{CAUSE}.controls[0].kind: This must be one of",
        ),
        (
            sheet_data(scales=FIVE_POINT.model_dump()),
            "severity: “8” is not a rating. Enter a whole number from 1 to 5",
        ),
        (sheet_data(scales=FIVE_POINT.model_dump() | {"cost": []}), "scales.cost: There is a gap"),
        (sheet_data(explanation="x" * 30_001), "Limit: 30000"),
        (sheet_data(parts=[{}] * 10_001), "at most 10000 rows"),
        (sheet_data(version=2), "version: "),
        ([], "format: "),
    ],
)
def test_a_bad_document_is_refused_with_the_path_at_fault(data, message):
    with pytest.raises(Refusal) as refusal:
        parse_document(data)
    assert message in str(refusal.value)


def test_a_refusal_is_in_the_users_language():
    with translation.override("sr"), pytest.raises(Refusal, match="није оцена"):
        document_with({"occurrence": 0})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_unicode_encodings_read_alike(encoding):
    document = example("mower", "sr")
    assert content(read(export(document, "json").decode().encode(encoding))) == content(document)


@pytest.mark.parametrize(
    ("file_content", "message"),
    [
        (b" \n", "empty"),
        (b'{"format": \n}', "line 2, column 1"),
        (b'{"title": "\xe8"}', "UTF-8"),
        (b'{"title": "a", "title": "b"}', "appears twice"),
        (b"[" * 100_000, "too deep"),
        (b"x" * (10 * 1024 * 1024 + 1), "limit of 10 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_refused_with_the_cause(file_content, message):
    with pytest.raises(Refusal, match=message):
        read(file_content)
