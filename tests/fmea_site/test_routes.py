"""Every route and method, tried by everyone. A new one fails here until it is given an entry."""

from uuid import uuid4

import pytest
from django.apps import apps
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from fmea_site.accounts.tokens import make_token
from scales.library import create_set
from scales.scale_set import built_in
from tests.helpers import document_with, edit, logged_in, make_user, nodes, sheet_data
from worksheets.hierarchy import LEVELS, SHEET
from worksheets.sharing import make_link, share
from worksheets.sheets import create_sheet, delete_sheet
from worksheets.steps import Delete, Restore

# The least that one must be, in rising order. PRIVATE is the owner's, and no part of the sheet.
PUBLIC, ACCOUNT, VIEWER, EDITOR, OWNER, PRIVATE = range(6)
SCALES = built_in("classroom").model_dump(mode="json")

PAGES = {
    "health": {"get": PUBLIC},
    "set_language": {"post": PUBLIC},
    "account_login": {"get": PUBLIC},
    "account_signup": {"get": PUBLIC},
    "account_inactive": {"get": PUBLIC},
    "account_logout": {"get": ACCOUNT},
    "account_profile": {"get": ACCOUNT, "post": ACCOUNT},
    "account_change_password": {"get": ACCOUNT},
    "account_set_password": {"get": ACCOUNT},
    "account_new_token": {"post": ACCOUNT},
    "account_withdraw_token": {"post": PRIVATE},
    "scales:list": {"get": ACCOUNT},
    "scales:detail": {"get": PRIVATE},
    "scales:copy": {"post": PRIVATE},
    "scales:edit": {"get": PRIVATE, "post": PRIVATE},
    "scales:delete": {"post": PRIVATE},
    "worksheets:list": {"get": ACCOUNT},
    "worksheets:guide": {"get": ACCOUNT},
    "worksheets:create": {"post": ACCOUNT},
    "worksheets:join": {"get": ACCOUNT, "post": ACCOUNT},
    "worksheets:editor": {"get": VIEWER},
    "worksheets:edits": {"post": EDITOR},
    "worksheets:poll": {"get": VIEWER, "post": VIEWER},
    "worksheets:comments": {"get": VIEWER, "post": VIEWER},
    "worksheets:download": {"get": VIEWER},
    "worksheets:scales": {"get": VIEWER, "post": EDITOR},
    "worksheets:checklist": {"get": VIEWER},
    "worksheets:overview": {"get": VIEWER},
    "worksheets:measures": {"get": VIEWER},
    "worksheets:sheet_guide": {"get": VIEWER},
    "worksheets:history": {"get": VIEWER},
    "worksheets:cell_history": {"get": VIEWER},
    "worksheets:restore_branch": {"post": EDITOR},
    "worksheets:version": {"get": VIEWER},
    "worksheets:restore_version": {"post": EDITOR},
    "worksheets:members": {"get": VIEWER},
    "worksheets:change_member": {"post": OWNER},
    "worksheets:change_link": {"post": OWNER},
    "worksheets:leave": {"post": VIEWER},
    "worksheets:rename": {"post": EDITOR},
    "worksheets:duplicate": {"post": VIEWER},
    "worksheets:delete": {"post": OWNER},
    "worksheets:restore": {"post": OWNER},
    "api:docs": {"get": ACCOUNT},
    "api:nowhere": {},
}
API = {
    "api:schema": {"get": ACCOUNT},
    "api:sheet-list": {"get": ACCOUNT, "post": ACCOUNT},
    "api:sheet-detail": {"get": VIEWER, "patch": EDITOR, "delete": OWNER},
    "api:sheet-restore": {"post": OWNER},
    "api:sheet-file": {"get": VIEWER},
    "api:change-list": {"get": VIEWER},
    "api:member-list": {"get": VIEWER, "post": OWNER},
    "api:member-detail": {"patch": OWNER, "delete": OWNER},
    "api:scale-set-list": {"get": ACCOUNT, "post": ACCOUNT},
    "api:scale-set-detail": {"get": PRIVATE, "put": PRIVATE, "delete": PRIVATE},
}
for each in SHEET.descendants:
    API[f"api:{each.name}-list"] = {"get": VIEWER, "post": EDITOR}
    API[f"api:{each.name}-detail"] = {"get": VIEWER, "patch": EDITOR, "delete": EDITOR}
    API[f"api:{each.name}-restore"] = {"post": EDITOR}
ROUTES = PAGES | API


def all_routes(patterns=None, namespace="", parameters=()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        own = (*parameters, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from all_routes(pattern.url_patterns, inner, own)
        else:
            yield f"{namespace}{pattern.name}", (own, pattern.callback)


def test_every_route_and_every_method_of_the_api_has_an_entry():
    routes = dict(all_routes())
    assert set(routes) == set(ROUTES)
    for name, methods in API.items():
        view = routes[name][1].cls
        assert {
            one for one in ("get", "post", "put", "patch", "delete") if hasattr(view, one)
        } == set(methods)


class World:
    """A sheet with a node of every level, and someone in every role."""

    def __init__(self, owner):
        cause = {"controls": [{}], "rounds": [{"measures": [{}]}]}
        self.sheet = create_sheet(document=document_with(cause), owner=owner)
        self.people = [None, *map(make_user, ("outsider", "viewer", "editor")), owner]
        for user, role in zip(
            (*self.people[2:4], make_user("other")), ("viewer", "editor", "viewer"), strict=True
        ):
            share(sheet=self.sheet, user=user, role=role)
        self.ids = {name: nodes(self.sheet, name)[0].id for name in LEVELS}
        for step in (Delete, Restore):
            edit(self.sheet, step(level="cause", id=self.ids["cause"]))
        make_token(user=owner)
        own_set = create_set(scales=built_in("classroom"), owner=owner).pk
        self.parameters = {
            "sheet_id": self.sheet.pk,
            "extension": "csv",
            "key": own_set,
            "set_id": own_set,
            "token": make_link(sheet=self.sheet, role="viewer").token,
            "token_id": owner.tokens.get().pk,
            "node_id": self.ids["cause"],
            "field": "text",
            "revision": 1,
            "username": "other",
        }

    def request(self, name, method, user):
        level = LEVELS.get(name.removeprefix("api:").partition("-")[0], SHEET)
        values = self.parameters | {"id": self.ids[level.name]}
        url = reverse(name, kwargs={key: values[key] for key in dict(all_routes())[name][0]})
        send = getattr(logged_in(user), method)
        if method == "get":
            return send(url, {"sheet": self.sheet.pk})
        bodies = {
            "worksheets:edits": {"user": user and user.pk, "since": 0, "edits": []},
            "worksheets:poll": {"tab": uuid4()},
            "worksheets:comments": {"action": "add", "id": uuid4(), "text": "Hello"},
            "api:sheet-list": sheet_data(),
            "api:sheet-detail": {"title": "Changed"},
            "api:member-list": {"username": "outsider"},
            "api:member-detail": {"role": "editor"},
            "api:scale-set-list": SCALES,
            "api:scale-set-detail": SCALES | {"threshold": 5},
        }
        if name in bodies or name in API:
            parent = {"parent": self.ids[level.parent.name]} if level.parent else {}
            return send(url, bodies.get(name, parent), "application/json")
        return send(
            url, {"set": "improved", "title": "Changed", "username": "other", "role": "editor"}
        )


def stored():
    models = [
        model for app in ("scales", "worksheets") for model in apps.get_app_config(app).get_models()
    ]
    return [
        list(model.objects.order_by("pk").values())
        for model in (*models, apps.get_model("accounts.Token"))
    ]


@pytest.mark.parametrize("name", [name for name in ROUTES if ROUTES[name]])
def test_only_those_with_the_right_get_in_and_a_refusal_changes_nothing(name, student):
    world = World(student)
    if name in ("worksheets:restore", "api:sheet-restore"):
        delete_sheet(sheet=world.sheet)
    before = stored()
    for method, least in ROUTES[name].items():
        for rank, user in enumerate(world.people):
            with transaction.atomic():
                response = world.request(name, method, user)
                to_login = response.get("Location", "").startswith("/accounts/login/")
                answer = (
                    "login"
                    if to_login
                    else "in"
                    if response.status_code < 400
                    else response.status_code
                )
                if rank >= min(least, OWNER):
                    expected = "in"
                elif user is None:
                    expected = 401 if name in API else "login"
                else:
                    expected = 404 if rank == ACCOUNT or least == PRIVATE else 403
                assert answer == expected, (method, user)
                assert expected == "in" or stored() == before
                transaction.set_rollback(True)


@pytest.mark.parametrize(
    ("accepted", "word"),
    [("sr-RS,en;q=0.5", "Пријава"), ("sr-Latn-RS", "Prijava"), ("de", "Log in")],
)
def test_the_browser_chooses_the_language_until_the_switch_does(client, db, accepted, word):
    headers = {"Accept-Language": accepted}
    assert f"<h2>{word}</h2>" in client.get("/accounts/login/", headers=headers).text
    client.post("/language/", {"language": "sr"})
    assert "<h2>Пријава</h2>" in client.get("/accounts/login/", headers=headers).text
