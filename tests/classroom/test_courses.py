import html
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.test import Client
from django.utils import timezone

from classroom import assignments, courses
from classroom.forms.sheet_assignment import SheetAssignmentForm
from classroom.models import Course, PasswordLink
from tests.classroom.scene import Scene
from tests.helpers import PASSWORD, logged_in, make_user, texts
from worksheets.models import Sheet
from worksheets.sheets import start_from_example


def join(web, code):
    return web.post("/courses/join/", {"code": code}, follow=True).text


def act(scene, action):
    response = scene.web.post(f"/courses/{scene.course.pk}/action/", {"action": action})
    scene.course.refresh_from_db()
    return response


def test_an_administrator_makes_an_instructor_who_can_then_create_a_course(web, student):
    details = {"name": "Mine", "time_zone": "Europe/Belgrade"}
    assert web.post("/courses/new/", details).status_code == 403
    logged_in(make_user("admin", is_superuser=True)).post(
        "/accounts/instructors/", {"username": "student1"}
    )
    web.post("/courses/new/", details)
    assert list(Course.objects.get().instructors.all()) == [student]


def test_a_code_may_be_typed_loosely_and_in_cyrillic(web, scene):
    courses.change_course(course=scene.course, join_code="ABCD2345")
    join(web, " абцд-2345 ")
    assert [str(entry) for entry in courses.roster_of(scene.course)] == ["Student One"]


def test_a_renewed_code_replaces_the_old_and_a_closed_one_admits_nobody(web, scene):
    old = scene.course.join_code
    act(scene, "renew")
    assert "No course has this code" in join(web, old)
    act(scene, "close")
    assert "closed to new students" in join(web, scene.course.join_code)
    assert not scene.course.roster.exists()


def test_guessing_codes_is_limited_for_each_account(web, scene, outsider):
    for _ in range(10):
        web.get("/c/WRONG/")
    assert "Too many incorrect codes" in join(web, scene.course.join_code)
    join(logged_in(outsider), scene.course.join_code)
    assert scene.course.roster.get().user == outsider


def test_following_the_link_enrols_nobody_who_has_an_account_until_they_confirm(scene, student):
    client, link = Client(), f"/c/{scene.course.join_code}/"
    assert client.get(link).url == f"/accounts/signup/?next={link}"
    page = client.post(
        "/accounts/login/", {"login": "student1", "password": PASSWORD, "next": link}, follow=True
    )
    assert "Maintenance" in page.text
    assert scene.course.roster.count() == 0


def test_someone_taken_off_keeps_their_hand_in_and_cannot_rejoin_alone(web, scene, me):
    submission, url = scene.hand_in(me), f"/courses/{scene.course.pk}/roster/{me.pk}/"
    scene.web.post(url, {"action": "remove"})
    assert "removed from this course" in join(web, scene.course.join_code)
    assert web.get(submission.get_absolute_url()).status_code == 404
    scene.web.post(url, {"action": "restore"})
    assert web.get(submission.get_absolute_url()).status_code == 200
    assert scene.standing(me).counting.submission == submission


def test_a_co_instructor_can_read_the_sheets_until_removed(scene, me, mower):
    scene.hand_in(me, mower)
    colleague, url = (
        make_user("colleague", is_instructor=True),
        f"/courses/{scene.course.pk}/instructors/",
    )
    assert "not an instructor" in scene.web.post(url, {"username": "student1"}, follow=True).text
    for change, status in (({}, 200), ({"remove": ""}, 404)):
        scene.web.post(url, {"username": "colleague"} | change)
        assert logged_in(colleague).get(f"/sheets/{mower.pk}/").status_code == status
    assert (
        "at least one instructor"
        in scene.web.post(url, {"username": "teacher", "remove": ""}, follow=True).text
    )


def give_link(scene, entry):
    return scene.web.post(
        f"/courses/{scene.course.pk}/roster/{entry.pk}/", {"action": "password"}
    ).context["link"]


def reset(link, password):
    Client().post(link, {"new_password1": password, "new_password2": password})


def test_a_password_link_works_once_and_is_recorded(web, scene, me, student):
    earlier, link = give_link(scene, me), give_link(scene, me)
    for url, password in (
        (earlier, "from-the-old-link"),
        (link, "the-first-new-one"),
        (link, "the-second-one"),
    ):
        reset(url, password)
    student.refresh_from_db()
    assert student.check_password("the-first-new-one")
    assert web.get("/").status_code == 302
    assert PasswordLink.objects.exclude(used_at=None).get().given_by == scene.teacher


@pytest.mark.parametrize("flag", ["is_instructor", "is_superuser", "is_staff"])
def test_a_password_link_never_works_on_an_instructor_or_administrator(scene, me, student, flag):
    link = give_link(scene, me)
    type(student).objects.filter(pk=student.pk).update(**{flag: True})
    reset(link, "taken-over-now")
    scene.web.post(f"/courses/{scene.course.pk}/roster/{me.pk}/", {"action": "password"})
    student.refresh_from_db()
    assert student.check_password(PASSWORD) is True
    assert PasswordLink.objects.count() == 1


def test_a_copy_has_next_years_assignments_and_no_students(db):
    scene = Scene(due=datetime(2027, 3, 27, 22, 59, tzinfo=UTC))
    scene.enrol("someone")
    act(scene, "copy")
    copy = Course.objects.exclude(pk=scene.course.pk).get()
    assert f"{timezone.localtime(copy.assignments.get().due):%F %R}" == "2028-03-25 23:59"
    assert not copy.roster.exists()


def test_an_archived_course_takes_no_work(web, scene, me):
    act(scene, "archive")
    assert "archived" in web.post(f"{scene.url}start/", follow=True).text
    assert not Sheet.objects.exists()


def edit_assignment(scene, **changes):
    form = SheetAssignmentForm(None, assignment=scene.assignment, user=scene.teacher)
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    data = {name: value for name, value in (shown | changes).items() if value is not False}
    response = scene.web.post(f"{scene.url}edit/", data)
    scene.assignment.refresh_from_db()
    return response


def test_the_form_takes_serbian_dates_and_commas_and_its_settings_reach_the_sheet(web, scene, me):
    starter = start_from_example(key="atm", language="en", owner=scene.teacher)
    changes = {
        "due": "5.3.2027",
        "due_time": "",
        "points": "7,5",
        "scales": "improved",
        "starter": starter.pk,
    }
    edit_assignment(scene, **changes, parts=1, rule_explanation=False, own_0="Neat", weight_0=5)
    assignment = scene.assignment
    assert assignment.due == datetime(2027, 3, 5, 22, 59, tzinfo=UTC)
    assert assignment.points == Decimal("7.5")
    assert assignment.rubric.own == (("Neat", 5),)
    web.post(f"{scene.url}start/")
    sheet = scene.standing(me).team.sheet
    assert (texts(sheet, "part"), sheet.scales.name["en"]) == (["Cash machine"], "Improved method")
    checks = web.get(f"/sheets/{sheet.pk}/checklist/").context["checks"]
    assert checks[0].passed is True
    assert len(checks) == 10


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"due": "31.2.2027"}, "valid date"),
        ({"due": "9999-12-31"}, "valid date"),
        ({"points": "-1"}, "is not valid"),
        ({"points": "3"}, "already has 4 points"),
        ({"opens": "2100-01-01"}, "must open before"),
    ],
)
def test_a_refused_assignment_keeps_what_was_typed_and_changes_nothing(scene, me, changes, message):
    scene.review(scene.hand_in(me), "points", "4")
    page = edit_assignment(scene, instructions="Typed with care", **changes).text
    assert message in page
    assert "Typed with care" in page
    assert scene.assignment.instructions == ""


def test_an_assignment_is_hidden_until_it_opens(web, student):
    scene = Scene(opens=timezone.now() + timedelta(days=1), title="Secret task")
    scene.enrol(student)
    assert web.get(scene.url).status_code == 404
    lists = ("/", scene.course.get_absolute_url(), "/api/v1/assignments/")
    assert [url for url in lists if "Secret task" in web.get(url).text] == []
    assignments.change_assignment(assignment=scene.assignment, opens=timezone.now())
    assert [url for url in (scene.url, *lists) if "Secret task" not in web.get(url).text] == []


@pytest.mark.parametrize("page", ["assignment", "course"])
def test_a_form_opened_before_a_colleagues_change_does_not_undo_it(scene, page):
    url, model, name = {
        "assignment": (f"{scene.url}edit/", scene.assignment, "title"),
        "course": (f"{scene.course.get_absolute_url()}settings/", scene.course, "name"),
    }[page]

    def as_shown(response):
        form = response.context["form"]
        shown = {one.name: one.value() for one in form if one.value() not in (None, False)}
        last_seen = re.search('name="last_seen" value="(.*?)"', response.text)[1]
        return shown | {"last_seen": html.unescape(last_seen)}

    first, second = (as_shown(scene.web.get(url)) for _ in range(2))
    assert scene.web.post(url, first | {name: "Theirs"}).status_code == 302
    refused = scene.web.post(url, second | {name: "Mine"})
    message = "This was changed elsewhere to “Theirs”. Save again to replace it."
    assert refused.context["form"].errors == {name: [message]}
    model.refresh_from_db()
    assert getattr(model, name) == "Theirs"
    assert scene.web.post(url, as_shown(refused)).status_code == 302
    model.refresh_from_db()
    assert getattr(model, name) == "Mine"
