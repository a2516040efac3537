"""Every route, tried by everyone. A new route fails here until it is given an entry."""

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from scales.library import create_set
from scales.models import CustomScaleSet
from scales.scale_set import built_in
from worksheets.models import Sheet
from worksheets.sheets import delete_sheet

PUBLIC, ANY_ACCOUNT, OWNER = "public", "any account", "owner"

ROUTES = {
    "health": ("get", PUBLIC),
    "set_language": ("post", PUBLIC),
    "account_login": ("get", PUBLIC),
    "account_signup": ("get", PUBLIC),
    "account_inactive": ("get", PUBLIC),
    "account_logout": ("get", ANY_ACCOUNT),
    "account_profile": ("get", ANY_ACCOUNT),
    "account_change_password": ("get", ANY_ACCOUNT),
    "account_set_password": ("get", ANY_ACCOUNT),
    "scales:list": ("get", ANY_ACCOUNT),
    "scales:detail": ("get", OWNER),
    "scales:copy": ("post", OWNER),
    "scales:edit": ("post", OWNER),
    "scales:delete": ("post", OWNER),
    "worksheets:list": ("get", ANY_ACCOUNT),
    "worksheets:create": ("post", ANY_ACCOUNT),
    "worksheets:editor": ("get", OWNER),
    "worksheets:edits": ("post", OWNER),
    "worksheets:download": ("get", OWNER),
    "worksheets:scales": ("get", OWNER),
    "worksheets:checklist": ("get", OWNER),
    "worksheets:overview": ("get", OWNER),
    "worksheets:measures": ("get", OWNER),
    "worksheets:sheet_guide": ("get", OWNER),
    "worksheets:guide": ("get", ANY_ACCOUNT),
    "worksheets:rename": ("post", OWNER),
    "worksheets:duplicate": ("post", OWNER),
    "worksheets:delete": ("post", OWNER),
    "worksheets:restore": ("post", OWNER),
}


def all_routes(patterns=None, namespace="", parameters=()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        own = (*parameters, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from all_routes(pattern.url_patterns, inner, own)
        else:
            yield f"{namespace}{pattern.name}", own


def test_every_route_has_an_entry():
    assert set(dict(all_routes())) == set(ROUTES)


def stored():
    return list(Sheet.objects.values()), list(CustomScaleSet.objects.values())


@pytest.mark.parametrize("name", ROUTES)
def test_only_those_with_the_right_get_in(name, mower, student, outsider):
    method, who = ROUTES[name]
    own_set = create_set(scales=built_in("classroom"), owner=student)
    values = {"sheet_id": mower.pk, "extension": "xlsx", "key": own_set.pk, "set_id": own_set.pk}
    url = reverse(name, kwargs={key: values[key] for key in dict(all_routes())[name]})
    if name == "worksheets:restore":
        delete_sheet(sheet=mower)

    def answer(user):
        client = Client()
        if user:
            client.force_login(user)
        body = {"user": user and user.pk, "since": 0, "edits": []}
        sent = (body, "application/json") if name == "worksheets:edits" else ()
        response = getattr(client, method)(url, *sent)
        if response.get("Location", "").startswith("/accounts/login/"):
            return "login"
        return "in" if response.status_code < 400 else response.status_code

    before = stored()
    assert answer(None) == ("in" if who == PUBLIC else "login")
    assert answer(outsider) == (404 if who == OWNER else "in")
    assert who == ANY_ACCOUNT or stored() == before
    assert answer(student) == "in"


@pytest.mark.parametrize(
    ("accepted", "word"),
    [("sr-RS,en;q=0.5", "Пријава"), ("sr-Latn-RS", "Prijava"), ("de", "Log in")],
)
def test_the_browser_chooses_the_language_until_the_switch_does(client, db, accepted, word):
    headers = {"Accept-Language": accepted}
    assert f"<h2>{word}</h2>" in client.get("/accounts/login/", headers=headers).text
    client.post("/language/", {"language": "sr"})
    assert "<h2>Пријава</h2>" in client.get("/accounts/login/", headers=headers).text
