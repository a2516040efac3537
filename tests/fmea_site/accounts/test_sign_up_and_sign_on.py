"""Sign-up by code, a password by mail, and single sign-on, against local servers."""

import email
import email.policy
import re

import oidc_provider_mock
import pytest
import requests
from aiosmtpd.controller import Controller
from django.test import Client

from classroom.courses import change_course
from fmea_site import environment
from fmea_site.accounts.models import User
from tests.classroom.scene import Scene
from tests.fmea_site.accounts.test_accounts import SIGNUP, log_in
from tests.server import free_port


def test_with_a_code_only_those_who_have_one_sign_up_and_they_join(client, db, settings):
    settings.SIGNUP, course = "code", Scene().course
    assert (
        "No course has this code" in client.post("/accounts/signup/", SIGNUP | {"code": "X"}).text
    )
    assert f'value="{course.join_code}"' in client.get(f"/c/{course.join_code}/", follow=True).text
    change_course(course=course, joining_open=False)
    form = SIGNUP | {"code": course.join_code.lower()}
    assert "closed to new students" in client.post("/accounts/signup/", form).text
    change_course(course=course, joining_open=True)
    client.post("/accounts/signup/", form)
    assert str(course.roster.get()) == "Student Three"


def test_sign_up_can_be_closed(client, db, settings):
    assert "Make an account" in client.get("/accounts/login/").text
    settings.SIGNUP = "closed"
    assert "Sign-up is closed" in client.post("/accounts/signup/", SIGNUP).text
    assert "Make an account" not in client.get("/accounts/login/").text
    assert not User.objects.exists()


@pytest.fixture
def inbox(settings, monkeypatch):
    class Inbox(list):
        async def handle_DATA(self, server, session, envelope):
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    server = Controller(Inbox(), hostname="127.0.0.1", port=free_port())
    server.start()
    monkeypatch.setenv("FMEA_MAIL_URL", f"smtp://127.0.0.1:{server.port}")
    monkeypatch.setenv("FMEA_MAIL_FROM", "FMEA <fmea@example.org>")
    settings.MAIL = environment.mail()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    for name, value in settings.MAIL.items():
        setattr(settings, name, value)
    yield server.handler
    server.stop()


def test_a_mailed_link_sets_a_password_once(client, student, inbox):
    def ask(address):
        form, serbian = {"email": address}, {"Accept-Language": "sr"}
        return client.post("/accounts/password/reset/", form, follow=True, headers=serbian)

    assert all("послали смо" in ask(one).text for one in ("nobody@example.org", student.email))
    [mail] = inbox
    assert mail["To"] == student.email
    assert "лозинку" in mail.get_content()
    link = re.search(r"http://testserver(\S+)", mail.get_content())[1]
    client.post(
        client.get(link).url, dict.fromkeys(("new_password1", "new_password2"), "a-new-long-one")
    )
    assert log_in("student1", "a-new-long-one")[0]
    assert "has been used" in Client().get(link, follow=True).text
    assert [ask(student.email).status_code for _ in range(3)] == [200, 200, 429]


@pytest.fixture
def provider(settings, monkeypatch, db):
    claims = {"name": "Student Nine", "email": "nine@example.org", "preferred_username": "student1"}
    people = [
        oidc_provider_mock.User(sub="nine", claims=claims),
        oidc_provider_mock.User(sub="one", claims={"email": "student1@example.org"}),
    ]
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    monkeypatch.setenv("no_proxy", "*")
    with oidc_provider_mock.run_server_in_thread(user_claims=people) as server:
        monkeypatch.setenv("FMEA_OIDC_ISSUER", f"http://localhost:{server.server_port}")
        monkeypatch.setenv("FMEA_OIDC_CLIENT_ID", "fmea")
        monkeypatch.setenv("FMEA_OIDC_CLIENT_SECRET", "secret")
        settings.SIGN_ON, settings.SIGNUP = environment.single_sign_on(), "closed"
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [settings.SIGN_ON]}}
        yield server


def sign_on(client, answer, **form):
    start = client.post("/accounts/oidc/sso/login/", form)["Refresh"].removeprefix("0; url=")
    back = requests.post(start, answer, allow_redirects=False, timeout=10).headers["Location"]
    return client.get(back, follow=True).text


def test_single_sign_on_makes_an_account_once(provider, student):
    for _ in range(2):
        assert "Student Nine" in sign_on(Client(), {"sub": "nine"})
    nine = User.objects.exclude(pk=student.pk).get()
    assert nine.email == "nine@example.org"
    assert nine.has_usable_password() is False
    assert nine.is_instructor is False


def test_a_shared_address_opens_no_account_until_its_owner_connects_it(provider, web):
    assert "your email address already exists" in sign_on(Client(), {"sub": "one"})
    assert "Connected." in sign_on(web, {"sub": "one"}, process="connect")
    assert "Student One" in sign_on(Client(), {"sub": "one"})
    sign_on(Client(), {"sub": "nine"})
    assert "connected to another account" in sign_on(web, {"sub": "nine"}, process="connect")


def test_a_refusal_a_stray_answer_and_a_provider_that_is_down_get_a_message(
    provider, client, settings
):
    assert "did not work" in sign_on(client, {"action": "deny"})
    assert (
        "did not work"
        in client.get("/accounts/oidc/sso/login/callback/?code=x&state=y", follow=True).text
    )
    settings.SIGN_ON["settings"]["server_url"] = f"http://localhost:{free_port()}"
    assert "did not work" in client.post("/accounts/oidc/sso/login/", follow=True).text
    assert not User.objects.exists()
