import re
from urllib.parse import urlsplit

import pytest
from django.core.management import call_command

from classroom.lti import connection
from classroom.lti.connection import LimitedSession, PlatformError, origin_of
from classroom.lti.models import Platform
from fmea_common.errors import Refusal
from tests.classroom.lti.visiting import launch
from tests.helpers import logged_in, make_user
from tests.server import run


@pytest.fixture
def admin(db):
    return logged_in(make_user("admin", is_superuser=True))


@pytest.fixture
def register(unregistered, admin, client):
    page = admin.post("/lti/platforms/", {"action": "link"}).text
    path = urlsplit(re.search(r'id="link" value="([^"]+)"', page)[1]).path
    query = {
        "openid_configuration": f"{unregistered.url}/configuration",
        "registration_token": "once",
    }
    return lambda own=path: client.get(own, query)


def test_a_link_registers_a_platform_once(unregistered, register):
    assert "has been used" in register("/lti/register/guessed/").text
    assert unregistered.requests == []
    assert "is registered" in register().text
    assert unregistered.registered["redirect_uris"] == ["http://testserver/lti/launch/"]
    assert launch(unregistered, "s1").status_code == 302
    assert "has been used" in register().text


def test_a_site_that_claims_another_issuer_is_refused_and_the_link_stays(unregistered, register):
    claimed = unregistered.openid_configuration() | {"issuer": "https://moodle.example"}
    for answer, words in (((200, claimed), "another site"), ((200, []), "could not be read")):
        unregistered.overrides["/configuration"] = answer
        assert words in register().text
    assert not Platform.objects.exists()
    unregistered.overrides.clear()
    assert "is registered" in register().text


def test_the_command_adds_a_platform_and_further_deployments(unregistered):
    for deployment in ("1", "2"):
        call_command("addplatform", **unregistered.details | {"deployment_id": deployment})
    assert Platform.objects.get().deployments == ["1", "2"]
    with pytest.raises(Refusal, match=r"--keys-url: .* must be an HTTPS"):
        call_command("addplatform", **unregistered.details | {"keys_url": "http://moodle.example/"})


def test_the_key_is_made_on_first_use_and_can_be_replaced(admin, client):
    [first] = client.get("/lti/keys/").json()["keys"]
    assert set(first) == {"kty", "kid", "n", "e", "alg", "use"}
    assert client.get("/lti/keys/").json()["keys"] == [first]
    admin.post("/lti/platforms/", {"action": "key"})
    assert client.get("/lti/keys/").json()["keys"][0]["kid"] != first["kid"]


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("https://Moodle.example:443/a?b", "https://moodle.example"),
        ("http://127.0.0.1:8091/a", "http://127.0.0.1:8091"),
        ("http://[::1]:81/", "http://[::1]:81"),
        ("http://moodle.example/", None),
        ("https://moodle.example@other.example/", None),
        ("https://moodle.example;script-src/", None),
        ("https://moodle.example:x/", None),
        ("file:///etc", None),
    ],
)
def test_an_address_is_https_or_on_loopback(url, origin):
    assert origin_of(url) == origin


def test_requests_stay_with_the_platform_and_within_limits(unregistered, monkeypatch):
    moodle, session = unregistered, LimitedSession([unregistered.url])
    alias = moodle.url.replace("localhost", "127.0.0.1")  # the same mock, under another name
    moodle.overrides |= {
        "/moved": (302, "", {"Location": f"{alias}/certs"}),
        "/big": (200, ["x" * 2000]),
    }
    monkeypatch.setattr(connection, "MAX_RESPONSE_BYTES", 1000)
    refused = {
        f"{alias}/certs": "address",
        f"{moodle.url}/moved": "302",
        f"{moodle.url}/big": "garbled",
    }
    for url, reason in refused.items():
        with pytest.raises(PlatformError) as error:
            session.json_from(url)
        assert error.value.reason == reason
    assert moodle.requests == ["/moved", "/big"]


@pytest.mark.slow
def test_the_key_survives_backup_and_restore(tmp_path):
    show = "from classroom.lti.connection import public_keys; print(public_keys())"
    folders, backup = [tmp_path / "old", tmp_path / "new"], tmp_path / "site.fmea-backup"
    for folder in folders:
        folder.mkdir()
    assert run(folders[0], "migrate").returncode == 0
    before = run(folders[0], "shell", "-v0", "-c", show).stdout
    assert run(folders[0], "backup", backup).returncode == 0
    assert run(folders[1], "restore", backup).returncode == 0
    assert "RS256" in before
    assert run(folders[1], "shell", "-v0", "-c", show).stdout == before
