import json
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.helpers import column, content, document_with, nodes, ratings, rpns, set_first, workbook
from worksheets.models import Sheet
from worksheets.sheets import create_sheet
from worksheets.storage import load_document


def save(web, sheet, *edits, since=0, user=None):
    body = {
        "user": user or sheet.owner_id,
        "since": since,
        "edits": [{"id": uuid4(), "steps": [step]} for step in edits],
    }
    return web.post(f"/sheets/{sheet.pk}/edits/", body, "application/json")


def setting(level, node, field, value, **more):
    return {"action": "set", "level": level, "id": node.id, "field": field, "value": value, **more}


def test_a_save_answers_with_only_the_cells_that_changed(web, mower):
    effect = nodes(mower, "effect")[0]
    update = save(web, mower, setting("effect", effect, "severity", 10)).json()["update"]
    assert update["values"] == [[str(effect.id), "severity", 10]]
    results = [update["results"].pop(str(cause.id)) for cause in effect.causes]
    assert [(one["rpn"], one["band"]) for one in results] == [(100, "high"), (210, "critical")]
    assert not update["results"]


def test_a_save_also_brings_what_another_tab_changed(web, mower):
    set_first(mower, "part", "text", "From elsewhere")
    update = save(web, mower, setting("cause", nodes(mower, "cause")[0], "text", "Mine")).json()[
        "update"
    ]
    assert [value for _id, _field, value in update["values"]] == ["From elsewhere", "Mine"]


def test_a_batch_stops_at_the_first_refusal(web, mower):
    first, second, third = nodes(mower, "cause")
    answer = save(
        web,
        mower,
        setting("cause", first, "occurrence", 1),
        setting("cause", second, "occurrence", 1, expected=8),
        setting("cause", third, "occurrence", 1),
    ).json()
    assert answer["applied"] == 1
    assert answer["refused"]["reason"] == "conflict"
    assert answer["refused"]["present"] == 3
    assert rpns(mower)[:3] == [14, 147, 70]


@pytest.mark.parametrize(
    "body", [b"", b"\xff", b"[]", b'{"user": 1, "since": 0, "edits": [{"id": 1}]}']
)
def test_a_malformed_save_gets_a_message(web, mower, body):
    response = web.post(f"/sheets/{mower.pk}/edits/", body, "application/json")
    assert response.status_code == 400
    assert bool(response.json()["message"]) is True


def test_a_tab_left_open_by_someone_else_cannot_save_in_my_name(web, mower, outsider):
    step = setting("cause", nodes(mower, "cause")[0], "occurrence", 1)
    assert save(web, mower, step, user=outsider.pk).status_code == 401
    assert rpns(mower)[0] == 70


@pytest.mark.parametrize(
    "action",
    [
        "",
        "download/xlsx/",
        "download/csv/",
        "download/json/",
        "overview/",
        "measures/",
        "checklist/",
        "save",
        "list",
    ],
)
def test_the_number_of_queries_does_not_grow_with_the_sheet(web, student, action):
    cause = {"occurrence": 2, "detection": 3, "controls": [{}], "rounds": [{"measures": [{}]}]}
    counts = []
    for size in (1, 60):
        sheet = create_sheet(document=document_with(*[cause] * size), owner=student)
        step = setting("cause", nodes(sheet, "cause")[0], "occurrence", 9)
        with CaptureQueriesContext(connection) as queries:
            url = "/" if action == "list" else f"/sheets/{sheet.pk}/{action}"
            response = save(web, sheet, step) if action == "save" else web.get(url)
        assert response.status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_start_page_shows_the_highest_risk_before_and_after(web, student, mower):
    rerated = {"occurrence": 7, "detection": 5, "rounds": [ratings(1, 8, 5), ratings(1, None, 1)]}
    create_sheet(document=document_with(rerated), owner=student)
    summaries = web.get("/").context["summaries"]
    assert [(one.rpn, one.band.key, one.final_rpn) for one in summaries] == [
        (280, "critical", 40),
        (147, "high", 147),
    ]


def test_an_example_starts_in_the_users_language_and_says_when_it_is_illustrative(web):
    page = web.post(
        "/sheets/new/", {"example": "fan"}, follow=True, headers={"Accept-Language": "sr-Latn"}
    )
    assert Sheet.objects.get().title == "Održavanje ventilatora"
    assert "tri ocene su ilustrativni: na vežbama" in page.text


def test_rename_duplicate_delete_and_restore(web, mower):
    web.post(f"/sheets/{mower.pk}/rename/", {"title": "Mine"})
    web.post(f"/sheets/{mower.pk}/duplicate/")
    copy = Sheet.objects.get(title="Mine (copy)")
    assert content(load_document(copy))["parts"] == content(load_document(mower))["parts"]
    assert "“Mine” has been deleted." in web.post(f"/sheets/{mower.pk}/delete/", follow=True).text
    assert web.get(f"/sheets/{mower.pk}/").status_code == 404
    web.post(f"/sheets/{mower.pk}/restore/")
    assert web.get(f"/sheets/{mower.pk}/").status_code == 200


def test_a_download_names_its_author_and_has_a_safe_file_name(web, mower):
    set_first(mower, "sheet", "title", '../"Косилица"\r\nX: y')
    response = web.get(f"/sheets/{mower.pk}/download/xlsx/?language=sr")
    assert response["Content-Disposition"].endswith(
        "''FMEA%20%D0%9A%D0%BE%D1%81%D0%B8%D0%BB%D0%B8%D1%86%D0%B0%20X%20y.xlsx"
    )
    page = workbook(response.content, data_only=True).active
    assert page["A2"].value == "Аутори: Student One (12/2026)"
    assert column(page, "J")[:3] == [70, 147, 70]


def test_a_json_download_holds_the_whole_scale_set_and_the_authors(web, mower):
    data = json.loads(web.get(f"/sheets/{mower.pk}/download/json/").content)
    assert data["authors"] == [{"name": "Student One", "student_number": "12/2026"}]
    assert data["scales"]["occurrence"][0]["from"] == 1


@pytest.mark.parametrize(
    "url",
    [
        "/",
        "/sheets/{}/",
        *(f"/sheets/{{}}/{view}/" for view in ("scales", "overview", "checklist")),
    ],
)
def test_typed_markup_stays_text(web, mower, url):
    set_first(mower, "cause", "text", "</title></svg><img src=x>")
    set_first(mower, "sheet", "title", "</script><img src=x>")
    response = web.get(url.format(mower.pk))
    assert "<img src=x>" not in response.text
    assert "&lt;img src=x&gt;" in response.text
    assert "default-src 'self'" in response["Content-Security-Policy"]
