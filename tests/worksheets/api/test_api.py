import pytest
from django.test import Client

from fmea_site.accounts.models import Token
from fmea_site.accounts.tokens import make_token
from tests.helpers import FIVE_POINT, column, nodes, rpns, sheet_data, texts, workbook
from worksheets.sheets import duplicate_sheet
from worksheets.storage import load_document

CAUSE = "parts[0].functions[0].modes[0].effects[0].causes[0]"


@pytest.fixture
def api(student):
    client = Client(
        enforce_csrf_checks=True, headers={"Authorization": f"Token {make_token(user=student)}"}
    )

    def call(method, path, body=None, **more):
        sent = () if body is None else (body, "application/json")
        return getattr(client, method)(f"/api/v1/{path}", *sent, **more)

    return call


def test_a_posted_sheet_comes_back_with_ids_and_results_and_can_be_posted_again(api):
    created = api("post", "sheets/", sheet_data({"occurrence": 7, "detection": 5}))
    sheet = created.json()
    cause = sheet["parts"][0]["functions"][0]["modes"][0]["effects"][0]["causes"][0]
    assert created.status_code == 201
    assert sheet["revision"] == 0
    assert cause["rpn"] == 280
    assert cause["band"] == "critical"
    assert api("get", f"sheets/{sheet['id']}/").json() == sheet
    assert api("post", "sheets/", sheet).json()["parts"][0]["id"] != sheet["parts"][0]["id"]
    assert api("get", "sheets/").json()["count"] == 2


def test_files_come_whatever_the_client_accepts(api, mower):
    excel = api("get", f"sheets/{mower.pk}/xlsx/")
    assert column(workbook(excel.content, data_only=True).active, "J")[:3] == [70, 147, 70]
    assert api(
        "get", f"sheets/{mower.pk}/pdf/", headers={"Accept": "application/pdf"}
    ).content.startswith(b"%PDF")


def test_a_patch_is_in_the_history_and_a_stale_one_gets_the_present_values(api, mower):
    url = f"causes/{nodes(mower, 'cause')[0].id}/"
    body = {"occurrence": 4, "expected": {"occurrence": 5}}
    assert api("patch", url, body).json().items() >= {"occurrence": 4, "rpn": 56}.items()
    for stale in (body, {"text": "New", "expected": {"occurrence": 5}}):
        response = api("patch", url, stale)
        assert response.status_code == 409
        assert response.json()["occurrence"] == 4
        assert response.json()["conflicts"] == ["occurrence"]
    [logged] = api("get", f"sheets/{mower.pk}/changes/").json()["results"]
    assert (logged["author"], logged["old"], logged["new"]) == ("student1", 5, 4)


def test_nodes_are_added_listed_moved_deleted_and_restored(api, mower):
    cause = nodes(mower, "cause")[0]
    added = api(
        "post", "rounds/", {"parent": cause.id, "measures": [{"efficiency": 2, "cost": 5}]}
    ).json()
    assert added["measures"][0]["ppa"] == 700
    listed = api("get", f"causes/?sheet={mower.pk}").json()["results"]
    assert [one["rpn"] for one in listed] == [70, 147, 70]
    assert (
        api(
            "patch", f"causes/{cause.id}/", {"parent": listed[2]["parent"], "after": "first"}
        ).json()["rpn"]
        == 50
    )
    assert api("delete", f"causes/{cause.id}/").status_code == 204
    assert api("patch", f"rounds/{added['id']}/", {"severity": 1}).status_code == 404
    api("post", f"causes/{cause.id}/restore/")
    assert rpns(mower)[:3] == [147, 50, 70]


def test_every_error_names_its_field_and_changes_nothing(api, mower, student):
    other = duplicate_sheet(sheet=mower, owner=student)
    before, cause = load_document(mower), f"causes/{nodes(mower, 'cause')[0].id}/"
    for method, path, body, field in [
        ("patch", cause, {"text": "New", "occurrence": 11}, "occurrence"),
        ("patch", cause, {"occurence": 1}, "occurence"),
        ("patch", cause, {"expected": {"colour": 1}}, "expected.colour"),
        ("patch", cause, {"text": "New", "parent": nodes(other, "effect")[0].id}, "parent"),
        ("patch", cause, {"after": nodes(other, "cause")[0].id}, "after"),
        ("patch", cause, {"after": "soon"}, "after"),
        ("patch", cause, [], "detail"),
        ("patch", cause, "{", "detail"),
        ("patch", f"sheets/{mower.pk}/", {"language": "de"}, "language"),
        ("patch", f"sheets/{mower.pk}/", {"scales": FIVE_POINT.model_dump()}, "scales"),
        ("post", "causes/", {"text": "Orphan"}, "parent"),
        ("post", "sheets/", sheet_data({"detection": "\ud800"}), f"{CAUSE}.detection"),
        (
            "post",
            f"sheets/{mower.pk}/members/",
            {"username": "nobody", "role": "editor"},
            "username",
        ),
        ("post", f"sheets/{mower.pk}/members/", {"username": "student1", "role": "owner"}, "role"),
        ("post", "scale-sets/", FIVE_POINT.model_dump() | {"top": 4}, "cost[4].from"),
        ("get", "causes/", None, "sheet"),
    ]:
        response = api(method, path, body)
        assert response.status_code == 400, response.json()
        assert field in response.json(), response.json()
    mower.refresh_from_db()
    assert (load_document(mower), mower.revision) == (before, 0)


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [("get", "nowhere/", 404), ("put", "sheets/", 405), ("get", "sheets/?page=9", 404)],
)
def test_other_errors_are_json_in_the_users_language(api, method, path, status):
    response = api(method, path, headers={"Accept-Language": "sr"})
    assert response.status_code == status
    assert response.json()["detail"].isascii() is False


def test_scale_sets_can_be_sent_back_changed_but_not_the_built_in_ones(api):
    classroom = api("get", "scale-sets/classroom/").json()
    own = api("post", "scale-sets/", classroom).json()
    api("put", f"scale-sets/{own['id']}/", own | {"threshold": 80})
    assert [one["threshold"] for one in api("get", "scale-sets/").json()["results"]] == [
        100,
        100,
        80,
    ]
    assert api("put", "scale-sets/classroom/", own).status_code == 403


def test_a_token_is_shown_once_stored_hashed_and_can_be_withdrawn(web, client):
    key = web.post("/accounts/tokens/", {"name": "Script"}).context["key"]
    headers = {"Authorization": f"Token {key}"}
    page = web.get("/accounts/").text
    assert f"/accounts/tokens/{Token.objects.get().pk}/withdraw/" in page
    assert key not in page + str(list(Token.objects.values()))
    assert client.get("/api/v1/sheets/", headers=headers).status_code == 200
    web.post(f"/accounts/tokens/{Token.objects.get().pk}/withdraw/")
    assert client.get("/api/v1/sheets/", headers=headers).status_code == 401


def test_the_browsers_login_needs_the_csrf_token(mower, student):
    client = Client(enforce_csrf_checks=True)
    client.force_login(student)
    response = client.patch(
        f"/api/v1/parts/{nodes(mower, 'part')[0].id}/", {"text": "x"}, "application/json"
    )
    assert (response.status_code, texts(mower, "part")) == (403, ["Mower drive"])
    assert "CSRF" in response.json()["detail"]
