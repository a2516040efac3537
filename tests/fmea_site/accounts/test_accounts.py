import pytest
from django.test import Client

from fmea_site.accounts.models import User
from tests.helpers import PASSWORD

SIGNUP = {
    "username": "student3",
    "full_name": "Student Three",
    "student_number": "3/2026",
    "email": "student3@example.org",
    "password1": PASSWORD,
}


def log_in(name, password=PASSWORD):
    client = Client()
    response = client.post("/accounts/login/", {"login": name, "password": password})
    return client.get("/").status_code == 200, response.text


def test_signing_up_logs_in_and_sends_no_mail(client, db, mailoutbox):
    assert "You have no sheets yet" in client.post("/accounts/signup/", SIGNUP, follow=True).text
    user = User.objects.get()
    assert user.full_name == "Student Three"
    assert user.student_number == "3/2026"
    assert user.is_instructor is False
    assert mailoutbox == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"username": "STUDENT1"}, "This username is taken"),
        ({"email": "Student1@example.org"}, "Another account has this email"),
        ({"password1": "short"}, "too short"),
        ({"full_name": "a\x00"}, "Null characters"),
    ],
)
def test_a_refused_signup_says_why(client, student, change, message):
    assert message in client.post("/accounts/signup/", SIGNUP | change).text
    assert User.objects.count() == 1


@pytest.mark.slow
def test_a_whole_lab_can_sign_up_and_mistype_from_one_address(db):
    for number in range(100):
        name = f"student{number}"
        Client().post(
            "/accounts/signup/", SIGNUP | {"username": name, "email": f"{name}@example.org"}
        )
        assert not log_in(name, "wrong")[0]
        assert log_in(name)[0]


def test_guessing_locks_only_that_account(student, outsider):
    for _ in range(10):
        log_in("student1", "wrong")
    assert "Too many wrong passwords" in log_in("student1")[1]
    assert log_in("outsider@example.org")[0]


def test_changing_the_password(web):
    new = {
        "oldpassword": PASSWORD,
        "password1": "another-long-one",
        "password2": "another-long-one",
    }
    assert (
        "Your password has been changed"
        in web.post("/accounts/password/change/", new, follow=True).text
    )
    assert log_in("student1")[0] is False
    assert log_in("student1", "another-long-one")[0] is True


def test_a_new_email_address_replaces_the_old_one(client, outsider):
    client.post("/accounts/signup/", SIGNUP)
    assert "Another account" in client.post("/accounts/", SIGNUP | {"email": outsider.email}).text
    client.post("/accounts/", SIGNUP | {"email": "new@example.org"})
    assert log_in(SIGNUP["email"])[0] is False
    assert log_in("new@example.org")[0] is True


def test_logging_out(web):
    web.post("/accounts/logout/")
    assert web.get("/").url == "/accounts/login/?next=/"


def test_without_the_demo_there_is_no_entry_without_a_password(client, student):
    page = client.get("/accounts/login/").text
    assert "<h2>Log in</h2>" in page
    assert "Try the demo" not in page
    assert client.post("/demo/enter/", {"username": "student1"}).status_code == 404
