"""The coach's marks and the library, in a sheet's pages and the API."""

import re
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.helpers import edit, logged_in, nodes, set_first, through_htmx
from worksheets.coach.findings import RULES
from worksheets.domain.rows import rows_of
from worksheets.domain.steps import Add
from worksheets.library_use import rows_from_library
from worksheets.models import Sheet
from worksheets.sheets import duplicate_sheet, start_from_example
from worksheets.storage import load_document


def marks(web, sheet):
    context = web.get(f"/sheets/{sheet.pk}/checklist/").context
    return {finding.rule: key for finding, key in context["marks"]}


def in_the_api(web, sheet):
    return {
        one["rule"]: one for one in web.get(f"/api/v1/sheets/{sheet.pk}/coach/").json()["coach"]
    }


def test_a_dismissal_holds_for_the_team_until_that_text_changes(web, mower, editor):
    mate, url = logged_in(editor), f"/sheets/{mower.pk}/marks/"
    set_first(mower, "cause", "text", "Human error")
    key = marks(web, mower)["blame"]
    for _twice in range(2):
        through_htmx(web, url, {"key": key})
    set_first(mower, "part", "text", "Another cell")
    assert "blame" not in marks(mate, mower)
    assert in_the_api(mate, mower)["blame"]["dismissed"] is True
    set_first(mower, "cause", "text", "Operator error")
    assert "blame" in marks(mate, mower)
    set_first(mower, "cause", "text", "Human error")
    through_htmx(mate, url, {"again": "1"})
    assert "blame" in marks(web, mower)


@pytest.mark.parametrize("key", ["", "x" * 16, "0" * 17, "\x00"])
def test_a_bad_key_hides_nothing(web, mower, key):
    assert through_htmx(web, f"/sheets/{mower.pk}/marks/", {"key": key}).status_code == 200
    assert not mower.dismissals.exists()


def test_the_api_names_the_rule_the_row_and_the_field(web, mower):
    set_first(mower, "effect", "text", "Battery explodes, user is burned and dies")
    harm = in_the_api(web, mower)["harm"]
    assert (harm["row"], harm["field"], harm["message"][:5]) == (1, "severity", "Row 1")


def test_a_sheet_with_a_placeholder_is_never_called_finished(web, student):
    kettle = start_from_example(key="kettle", language="en", owner=student)

    def pane():
        return through_htmx(web, f"/sheets/{kettle.pk}/checklist/", method="get").text

    assert "meets all" in pane()
    set_first(kettle, "mode", "text", "asdf")
    through_htmx(web, f"/sheets/{kettle.pk}/marks/", {"key": marks(web, kettle)["filler"]})
    for shows_marks in (True, False):
        Sheet.objects.update(shows_marks=shows_marks)
        assert "meets all" not in pane()
        assert re.search(r"11/11 <span[^>]*>· placeholders: 1<", pane())


def test_a_save_makes_the_same_queries_with_the_coach_on_or_off(web, mower):
    def queries(text):
        cell = {"level": "cause", "node": nodes(mower, "cause")[0].id, "field": "text"}
        form = cell | {"edit": uuid4(), "value": text, "expected": nodes(mower, "cause")[0].text}
        with CaptureQueriesContext(connection) as made:
            assert through_htmx(web, f"/sheets/{mower.pk}/edits/", form).result["applied"] == 1
        return len(made)

    with_coach = queries("asdf")
    Sheet.objects.update(shows_marks=False)
    assert queries("qwer") == with_coach


@pytest.mark.parametrize(
    ("asked", "key"),
    [
        ({"part": "Кућиште"}, "housing"),
        ({"part": "Drive", "function": "Carry power to the shaft"}, "shaft"),
        ({"part": "Shaft", "component": "pump"}, "pump"),
        ({"part": "Shaft", "component": ""}, None),
        ({"part": "Widget \x00"}, None),
    ],
)
def test_suggestions_follow_the_part_or_the_choice(web, mower, asked, key):
    page = web.get(f"/sheets/{mower.pk}/suggestions/", asked)
    assert getattr(page.context["component"], "key", None) == key
    assert "Could it act when it is not wanted?" in page.text


def test_library_texts_are_remembered_in_a_copy_but_not_once_reworded(mower, student):
    def from_library(sheet):
        return rows_from_library(sheet, rows_of(load_document(sheet)))

    place = {"level": "cause", "parent": nodes(mower, "effect")[0].id, "after": "first"}
    edit(mower, Add(id=uuid4(), content={"text": "Typed"}, **place))
    edit(mower, Add(id=uuid4(), content={"text": "Fatigue"}, from_library=True, **place))
    assert from_library(mower) == from_library(duplicate_sheet(sheet=mower, owner=student)) == [1]
    set_first(mower, "cause", "text", "Fatigue at the keyway")
    assert from_library(mower) == []


def test_every_rule_has_its_place_in_the_guide_and_detection_has_examples(web, mower):
    guide = web.get(f"/sheets/{mower.pk}/guide/").text
    assert set(re.findall(r'id="coach-(\w+)"', guide)) == set(RULES)
    detection = guide.partition('id="detection"')[2].partition("</table>")[0]
    assert len(set(re.findall(r'<td class="muted">([^<]+)</td>', detection))) == 10
