import time

import jwt
import pytest
from django.test import Client

from classroom import courses
from classroom.lti.models import Context, Platform
from classroom.lti.platforms import add_platform, set_active
from classroom.models import Assignment, Course, RosterEntry
from classroom.submissions.handing_in import hand_in
from fmea_site.accounts.models import User
from tests.classroom.lti.moodle import CLIENT_ID, LTI, ROLE
from tests.classroom.lti.visiting import (
    NEW,
    deep_link,
    field,
    is_logged_in,
    launch,
    token_form,
    user_of,
    work_now,
)
from tests.classroom.scene import Scene
from tests.helpers import PASSWORD, logged_in, make_user
from worksheets.sheets import start_from_example

FRAMED = {"Sec-Fetch-Dest": "iframe"}


def assert_refused(response, words):
    assert response.status_code == 400
    assert words in response.text
    assert not is_logged_in(response.client)


def test_a_first_launch_makes_the_account_and_lands_on_the_assignment(moodle):
    assignment = deep_link(moodle)
    locale = {f"{LTI}launch_presentation": {"locale": "sr_lt"}}
    response = launch(moodle, "s1", claims=locale)
    assert response.url == assignment.get_absolute_url()
    assert 'lang="sr-latn"' in response.client.get(response.url).text
    [entry] = assignment.course.roster.all()
    assert (str(entry), entry.student_number, entry.group) == ("Студент Један", "s1/2026", "#12")
    assert entry.user.username == "student.jedan"
    assert not entry.user.has_usable_password()


@pytest.mark.parametrize(("kind", "stored"), [("fmea", "fmea"), ("rbd", "rbd"), ("lift", "story")])
def test_any_kind_can_be_created_and_then_picked_again(moodle, kind, stored):
    assignment = deep_link(moodle, kind=kind)
    assert assignment.kind == stored
    assert deep_link(moodle, assignment=assignment.pk) == assignment
    landed = launch(moodle, "s1", link="2")
    assert landed.client.get(landed.url).context["assignment"] == assignment


@pytest.mark.parametrize(("points", "maximum"), [("5", 5), ("2.5", 100), ("250", 100), ("0", None)])
def test_the_maximum_is_one_that_moodle_takes(moodle, points, maximum):
    deep_link(moodle, points=points)
    assert moodle.items["7", "1"].get("lineItem", {}).get("scoreMaximum") == maximum


def test_the_picker_keeps_what_was_typed_and_may_stand_only_in_moodles_frame(moodle):
    page = launch(moodle, "t1", link=None)
    assert page["Content-Security-Policy"].endswith(f"frame-ancestors {moodle.url}")
    assert "X-Frame-Options" not in page
    again = Client().post("/lti/pick/", NEW | {"points": "x", "ticket": field(page, "ticket")})
    assert "is not valid" in again.text
    assert 'value="Homework"' in again.text
    assert_refused(launch(moodle, "s1", link=None), "Only a teacher")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"key": "forged"}, "does not come from"),
        ({"lasts": -61}, "expired"),
        ({"claims": {"aud": "another"}}, "another tool"),
        ({"claims": {"aud": [CLIENT_ID, "another"], "azp": "another"}}, "another tool"),
        ({"claims": {"iss": "https://other.example"}}, "does not come from"),
        ({"claims": {f"{LTI}deployment_id": "2"}}, "deployment is not registered"),
        ({"claims": {f"{LTI}message_type": "Other"}}, "not supported"),
        ({"claims": {f"{LTI}version": "1.1"}}, "not supported"),
        ({"claims": {"sub": ""}}, "who you are"),
        ({"claims": {"sub": "a\0"}}, "who you are"),
        ({"claims": {f"{LTI}context": "7"}}, "who you are"),
    ],
)
def test_a_bad_launch_logs_nobody_in(moodle, options, words):
    assert_refused(launch(moodle, "s1", **options), words)
    assert not User.objects.exists()


@pytest.mark.parametrize("algorithm", ["none", "HS256", "junk"])
def test_a_token_without_the_platforms_signature_is_refused(moodle, client, algorithm):
    form = token_form(moodle, client, "s1")
    claims = jwt.decode(form["id_token"], options={"verify_signature": False})
    key = None if algorithm == "none" else "k" * 32
    token = "a.b.c" if algorithm == "junk" else jwt.encode(claims, key, algorithm)
    assert_refused(client.post("/lti/launch/", form | {"id_token": token}), "does not come from")


def test_a_launch_works_once_and_only_in_the_browser_that_began_it(moodle, client):
    form, other = token_form(moodle, client, "s1"), Client()
    assert_refused(other.post("/lti/launch/", form), "cookie")
    own = token_form(moodle, other, "s2")
    assert_refused(other.post("/lti/launch/", own | {"id_token": form["id_token"]}), "expired")
    other.cookies.update(client.cookies)
    assert client.post("/lti/launch/", form).status_code == 302
    assert_refused(other.post("/lti/launch/", form), "used already")


def test_a_clock_that_is_a_little_ahead_is_no_fault(moodle):
    assert launch(moodle, "s1", claims={"nbf": int(time.time()) + 30}).status_code == 302
    assert launch(moodle, "s1", lasts=-30).status_code == 302


def test_launches_follow_a_new_key_and_go_on_while_the_platform_is_down(moodle):
    launch(moodle, "s1")
    moodle.key = "second"
    assert launch(moodle, "s1").status_code == 302
    moodle.is_down = True
    Platform.objects.update(keys_checked_at=None)
    assert launch(moodle, "s1").status_code == 302


def test_an_unknown_or_switched_off_platform_is_refused(moodle, client):
    assert_refused(client.get("/lti/login/", moodle.start("s1") | {"iss": "x"}), "not registered")
    form = token_form(moodle, client, "s1")
    set_active(platform=Platform.objects.get(), is_active=False)
    assert_refused(client.post("/lti/launch/", form), "expired")


def test_a_teacher_is_an_instructor_of_that_course_only(moodle):
    elsewhere = Scene()
    roles = [
        f"{ROLE}Instructor",
        "http://purl.imsglobal.org/vocab/lis/v2/system/person#Administrator",
    ]
    web = launch(moodle, "t1", claims={f"{LTI}roles": roles}).client
    user, course = user_of("t1"), Context.objects.get().course
    assert list(course.instructors.all()) == [user]
    assert not (user.is_instructor or user.is_superuser or user.is_staff)
    assert web.get(elsewhere.url).status_code == 404
    assert web.post("/courses/new/", {"name": "X", "time_zone": "UTC"}).status_code == 403
    launch(moodle, "s1")
    action = f"/courses/{course.pk}/roster/{course.roster.get().pk}/"
    assert "logs in through Moodle" in web.post(action, {"action": "password"}, follow=True).text
    site_wide = ["http://purl.imsglobal.org/vocab/lis/v2/institution/person#Instructor"]
    launch(moodle, "s2", claims={f"{LTI}roles": site_wide})
    assert list(course.instructors.all()) == [user]


def test_rights_follow_the_role_in_the_latest_launch(moodle):
    assignment = deep_link(moodle)
    for role, page in (("student", "standing"), ("teacher", "lines")) * 2:
        moodle.people["7", "t1"].role = role
        assert page in launch(moodle, "t1").client.get(assignment.get_absolute_url()).context
    assert courses.roster_of(assignment.course) == []


def test_an_account_that_became_an_administrators_must_give_its_password(moodle):
    launch(moodle, "t1")
    User.objects.update(is_superuser=True)
    response = launch(moodle, "t1")
    assert response.url.startswith("/accounts/login/")
    assert not is_logged_in(response.client)


def test_a_framed_launch_offers_a_window_that_opens_once(moodle):
    assignment = deep_link(moodle)
    form = {"ticket": field(launch(moodle, "s1", headers=FRAMED), "ticket")}
    assert_refused(Client().post("/lti/open/", form, headers={"Origin": moodle.url}), "expired")
    window, ours = Client(), {"Origin": "http://testserver"}
    for _click in range(2):
        assert window.post("/lti/open/", form, headers=ours).url == assignment.get_absolute_url()
    assert is_logged_in(window)
    assert_refused(Client().post("/lti/open/", form, headers=ours), "used already")


def test_an_activity_with_no_assignment_asks_its_teacher(moodle):
    course_page = launch(moodle, "s1").url
    teacher = launch(moodle, "t1")
    chosen = teacher.client.post(teacher.url, NEW)
    assert course_page == Course.objects.get().get_absolute_url()
    assert launch(moodle, "s1").url == chosen.url


def test_a_copied_course_gets_a_copy_and_no_hand_ins(moodle):
    old = deep_link(moodle, due="2020-03-02")
    launch(moodle, "s1")
    sheet = start_from_example(key="mower", language="en", owner=user_of("s1"))
    hand_in(assignment=old, entry=old.course.roster.get(), sheet=sheet)
    moodle.items["8", "1"], moodle.history["8"] = moodle.items["7", "1"], "7"
    for sub in ("n1", "n2"):
        moodle.enrol(sub, "New Student", course="8")
        landed = launch(moodle, sub, course="8")
    copy = Assignment.objects.exclude(pk=old.pk).get()
    assert landed.url == copy.get_absolute_url()
    assert (copy.title, copy.due.weekday(), copy.course.name) == ("Homework", 0, "Course 8")
    assert copy.due.timestamp() > time.time()
    assert not copy.submissions.exists()
    assert landed.client.get(old.get_absolute_url()).status_code == 404


def test_another_courses_assignment_is_copied_only_for_its_own_teacher(moodle):
    theirs = deep_link(moodle)
    moodle.items["9", "1"] = moodle.items["7", "1"]
    moodle.enrol("t2", "Teacher Two", "teacher", course="9")
    stranger = launch(moodle, "t2", course="9")
    stranger.client.post(stranger.url, {"assignment": theirs.pk})
    assert Assignment.objects.count() == 1
    moodle.enrol("t1", "Teacher One", "teacher", course="9")
    launch(moodle, "t1", course="9")
    assert Assignment.objects.count() == 2


def test_an_email_address_joins_nothing(moodle):
    older = make_user("s1")
    launch(moodle, "s1")
    assert user_of("s1") != older
    assert RosterEntry.objects.get().email == "s1@example.org"
    work_now()
    course = Course.objects.get()
    course.joining_open = True
    courses.join_course(course=course, user=make_user("s2"))
    assert course.roster.get(lti__subject="s2").user is None


def join(web, username):
    login_page = web.post("/accounts/join/ask/").url
    web.post(login_page, {"login": username, "password": PASSWORD})
    return web.post("/accounts/join/", {"join": ""}, follow=True)


@pytest.mark.parametrize("was_enrolled", [False, True])
def test_logging_in_to_an_older_account_joins_the_two(moodle, student, was_enrolled):
    assignment = deep_link(moodle)
    web = launch(moodle, "s1").client
    made = user_of("s1")
    sheet = start_from_example(key="mower", language="en", owner=made)
    submission = hand_in(assignment=assignment, entry=assignment.course.roster.get(), sheet=sheet)
    if was_enrolled:
        assignment.course.roster.create(user=student, own_name="Student One")
    assert "The accounts are joined" in join(web, "student1").text
    web = launch(moodle, "s1").client
    assert user_of("s1") == student
    assert assignment.course.roster.get().lti.subject == "s1"
    assert web.get(submission.get_absolute_url()).status_code == 200
    assert web.get(f"/sheets/{sheet.pk}/").status_code == 200
    assert not User.objects.get(pk=made.pk).is_active


def test_an_administrators_account_cannot_be_joined(moodle):
    make_user("admin", is_superuser=True)
    assert "cannot be joined" in join(launch(moodle, "t1").client, "admin").text
    assert not user_of("t1").is_superuser


def test_nobody_sees_any_of_it_without_a_platform(unregistered, client):
    admin = logged_in(make_user("admin", is_superuser=True))
    assert "Moodle" not in client.get("/accounts/login/").text + admin.get("/accounts/").text
    add_platform(**unregistered.details)
    assert "Moodle" in client.get("/accounts/login/").text
    assert "/lti/platforms/" in admin.get("/accounts/").text
