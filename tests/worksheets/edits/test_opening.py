"""What the editor's page opens with, against the whole document."""

import json

import pytest
from pydantic_core import to_json

from benchmarks.samples import sample_sheet
from tests.helpers import through_htmx
from tests.worksheets.edits.random_edits import random_edits
from worksheets.domain.hierarchy import SHEET
from worksheets.edits.opening import ROWS_RATED, opening_state
from worksheets.edits.updates import whole_sheet


def flat(level, node, results):
    """Each node in order, with its level, its values and its results."""
    own = {key: value for key, value in node.items() if not isinstance(value, list)}
    blank = level.node().model_dump(include=set(level.fields))  # as the editor fills them in
    yield level.name, blank | own | results.get(node["id"], {})
    for below in level.children:
        for child in node.get(below.plural, []):
            yield from flat(below, child, results)


def assert_whole(sheet, state, results):
    state = json.loads(to_json(state))
    root, *opened = flat(SHEET, state["sheet"], state["results"] | results)
    whole_root, *whole = flat(SHEET, whole_sheet(sheet)["sheet"], {})
    assert root[1].items() <= whole_root[1].items()
    assert json.dumps(opened, sort_keys=True) == json.dumps(whole, sort_keys=True)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_after_any_edits_it_equals_the_document(mower, student, seed):
    list(random_edits(mower, seed, 60, by=student))
    state = opening_state(mower)
    assert state["is_partly_rated"] is False
    assert_whole(mower, state, {})


def test_a_long_sheet_gets_the_other_results_from_a_second_request(web, student):
    sheet = sample_sheet(ROWS_RATED + 50, student)
    state = opening_state(sheet)
    results = through_htmx(web, f"/sheets/{sheet.pk}/results/", method="get").result["results"]
    assert state["is_partly_rated"] and len(state["results"]) < len(results)
    assert_whole(sheet, state, results)
