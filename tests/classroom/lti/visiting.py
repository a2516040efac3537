"""What a browser does between Moodle and us, with Django's test client."""

import html
import re
from urllib.parse import parse_qsl, urlsplit

from django.test import Client
from django.utils import timezone

from classroom.lti.models import Activity, Identity
from classroom.lti.sender import work_once
from classroom.models import Assignment

NEW = {"create": "", "kind": "fmea", "title": "Homework", "due": "2040-01-01", "points": "5"}


def token_form(moodle, client, sub, **options):
    sent = client.post("/lti/login/", moodle.start(sub, **options))
    assert sent.url.startswith(f"{moodle.url}/auth?")
    return moodle.authorize(dict(parse_qsl(urlsplit(sent.url).query)))


def launch(moodle, sub, *, headers=None, **options):
    """The response has the browser as `client`."""
    client = Client()
    return client.post("/lti/launch/", token_form(moodle, client, sub, **options), headers=headers)


def field(page, name):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', page.text)[1])


def deep_link(moodle, sub="t1", course="7", **choice):
    """With no choice, a new assignment."""
    ticket = field(launch(moodle, sub, course=course, link=None), "ticket")
    form = choice if "assignment" in choice else NEW | choice
    picked = Client(enforce_csrf_checks=True).post("/lti/pick/", form | {"ticket": ticket})
    moodle.accept_item(course, {"JWT": field(picked, "JWT")})
    return Assignment.objects.latest("pk")


def user_of(sub):
    return Identity.objects.get(subject=sub).user


def is_logged_in(client):
    return client.get("/courses/").status_code == 200


def work_now():
    """A round of the server's background work, with no wait after a failure."""
    Activity.objects.update(not_before=timezone.now())
    work_once()
