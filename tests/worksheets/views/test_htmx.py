"""The editor's routes as htmx uses them: forms in, fragments out."""

import json
import re
from uuid import uuid4

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from tests.helpers import document_with, logged_in, nodes, rpns, texts, through_htmx
from worksheets.sheets import create_sheet


def post_cell(web, sheet, level, field, value, expected, **headers):
    cell = {"level": level, "node": nodes(sheet, level)[0].id, "field": field}
    form = cell | {"edit": uuid4(), "value": value, "expected": expected, "since": sheet.revision}
    return through_htmx(web, f"/sheets/{sheet.pk}/edits/", form, **headers)


def risks_in(markup):
    cells = re.findall(r'id="rpn-([\w-]+)" hx-swap-oob="innerHTML">(.*?)</div>', markup)
    return {node: re.sub("<.*?>", "", inside) for node, inside in cells}


def test_a_rating_comes_back_as_each_changed_rpn_with_its_band(web, mower):
    first, second, _third = (str(cause.id) for cause in nodes(mower, "cause"))
    answer = post_cell(web, mower, "effect", "severity", "10", "7")
    assert risks_in(answer.markup) == {first: "100 High", second: "210 Critical"}
    assert answer.templates[-1].name == "worksheets/editor/update.html"
    assert rpns(mower)[:2] == [100, 210]


def test_an_emptied_rating_empties_its_rpn(web, mower):
    answer = post_cell(web, mower, "cause", "occurrence", "", "5")
    assert list(risks_in(answer.markup).values()) == [""]


@pytest.mark.parametrize("typed", ["11", "0", "2.5", "five", "\x00"])
def test_the_form_refuses_a_bad_rating(web, mower, typed):
    refused = post_cell(web, mower, "cause", "occurrence", typed, "5").result["refused"]
    assert refused["message"].endswith("is not a rating. Enter a whole number from 1 to 10.")
    assert rpns(mower)[0] == 70


def test_a_stale_cell_is_refused_with_its_present_value(web, mower):
    refused = post_cell(web, mower, "part", "text", "Mine", "Long ago").result["refused"]
    assert (refused["reason"], refused["present"]) == ("conflict", "Mower drive")
    assert texts(mower, "part") == ["Mower drive"]


def test_text_cannot_break_out_of_the_result(web, mower):
    text = '</script><div id="people" hx-swap-oob="true">'
    answer = post_cell(web, mower, "part", "text", text, "Mower drive")
    assert (answer.result["update"]["values"][0][2], answer.markup.strip()) == (text, "")


def test_a_batch_travels_as_json_in_a_field(web, mower):
    step = {"action": "set", "level": "cause", "field": "occurrence", "value": 1}
    edits = [{"id": uuid4(), "steps": [step | {"id": one.id}]} for one in nodes(mower, "cause")]
    form = {"edits": json.dumps(edits, default=str), "since": 0}
    answer = through_htmx(web, f"/sheets/{mower.pk}/edits/", form)
    assert sorted(risks_in(answer.markup).values()) == ["10 Low", "14 Low", "49 Low"]


@pytest.mark.parametrize("form", [{}, {"edits": "["}, {"edits": "[1]"}, {"level": "nowhere"}])
def test_a_broken_form_changes_nothing_and_says_why(web, mower, form):
    answer = through_htmx(web, f"/sheets/{mower.pk}/edits/", form)
    assert (answer.result["refused"] if answer.result else answer.json())["message"]
    assert not mower.changes.exists()


def test_a_poll_brings_the_same_fragments_as_a_save(web, mower, editor):
    saved = post_cell(logged_in(editor), mower, "cause", "occurrence", "9", "5")
    polled = through_htmx(web, f"/sheets/{mower.pk}/poll/", {"revision": 0}, "get")
    assert list(risks_in(polled.markup).values()) == ["126 High"]
    assert risks_in(polled.markup) == risks_in(saved.markup)


def test_a_save_costs_the_same_in_any_size_of_sheet(web, student):
    def cost(causes):
        document = document_with(*[{"occurrence": 2, "detection": 2}] * causes)
        sheet = create_sheet(document=document, owner=student)
        with CaptureQueriesContext(connection) as queries:
            answer = post_cell(web, sheet, "cause", "occurrence", "3", "2")
        return len(queries), len(answer.content)

    cost(1)
    assert cost(2) == cost(200)


def test_an_ended_login_is_401_and_not_the_login_page(mower, web, editor):
    stale_token = Client(enforce_csrf_checks=True)
    stale_token.force_login(mower.owner)
    for client, headers in (
        (logged_in(None), {}),
        (stale_token, {}),
        (logged_in(editor), {"X-FMEA-User": str(mower.owner_id)}),
    ):
        answer = post_cell(client, mower, "part", "text", "New", "Mower drive", **headers)
        assert answer.status_code == 401
    assert texts(mower, "part") == ["Mower drive"]
