from copy import deepcopy
from xml.etree.ElementTree import fromstring

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given

from reliability.drawing.thumbnail import MAX_BOXES, thumbnail
from reliability.examples import examples
from reliability.storage import create_diagram
from reliability.views.lists import PAGE_SIZE
from tests.helpers import logged_in
from tests.reliability import oracle

MANY = [f"R{number}" for number in range(5000)]


def boxes(structure):
    groups = fromstring(thumbnail(structure)).findall(".//*[@data-name]")
    return ["".join(group.itertext()) for group in groups]


def test_a_small_diagram_is_drawn_whole():
    assert boxes({"series": ["R1", {"k_of_n": {"k": 2, "of": ["A", "B", "C"]}}]}) == ["R1", *"ABC"]


def test_a_standby_group_is_drawn_whole_or_as_one_block():
    assert boxes({"standby": {"of": ["Pump 1", "Pump 2"], "switch": 0.9}}) == ["Pum…", "Pum…"]
    assert boxes({"series": ["A", {"standby": {"of": MANY}}]}) == ["A", "…"]


def test_a_large_diagram_shows_its_outer_groups():
    deep = "R1"
    for kind in ("series", "parallel") * 24:
        deep = {kind: [deep, "R2"]}
    assert boxes({"series": MANY}) == [*MANY[:5], "…"]
    assert boxes({"series": ["A", {"k_of_n": {"k": 90, "of": MANY}}]}) == ["A", "…"]
    assert len(boxes({"series": [{"parallel": MANY[:50]}] * 100})) == MAX_BOXES
    assert len(boxes(deep)) <= MAX_BOXES


@given(oracle.structures)
def test_any_structure_is_drawn_within_the_limit_and_left_unchanged(structure):
    before = deepcopy(structure)
    assert 1 <= len(boxes(structure)) <= MAX_BOXES
    assert structure == before


def test_a_name_stays_text():
    assert boxes({"parallel": ["<b>", '"&', "Пумпа за воду"]}) == ["<b>", '"&', "Пум…"]


@pytest.mark.parametrize("on_sheet", [False, True])
def test_a_long_list_is_paged_and_takes_no_more_queries(student, mower, on_sheet):
    web, url = logged_in(student), f"/sheets/{mower.pk}/diagrams/" if on_sheet else "/diagrams/"

    def queries_after_adding(count):
        for diagram in (list(examples().values()) * count)[:count]:
            create_diagram(diagram=diagram, owner=student, sheet=mower)
        web.get(url)
        with CaptureQueriesContext(connection) as queries:
            web.get(url)
        return len(queries)

    assert queries_after_adding(1) == queries_after_adding(PAGE_SIZE + 1)
    assert web.get(url).text.count('class="thumbnail"') == PAGE_SIZE
    assert web.get(url, {"page": 2}).text.count('class="thumbnail"') == 2
    assert web.get(url, {"page": "many"}).status_code == 200
