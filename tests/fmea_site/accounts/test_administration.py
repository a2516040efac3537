"""Django's admin, downloading one's data, and deleting an account."""

import io
import json
from uuid import uuid4
from zipfile import ZipFile

import pytest
from django.core.management import call_command

from classroom import assignments
from classroom.grades import grading
from fmea_site.accounts.models import User
from fmea_site.accounts.tokens import make_token
from reliability.examples import examples
from reliability.models import StoredDiagram
from reliability.storage import create_diagram
from tests.classroom.scene import Scene
from tests.fmea_site.accounts.test_accounts import log_in
from tests.helpers import PASSWORD, logged_in, make_user, rpns, set_first
from worksheets.collaboration.comments import add_comment
from worksheets.models import Sheet
from worksheets.sheets import start_from_example


@pytest.fixture
def admin(db):
    call_command("adduser", "admin", "--admin", stdout=io.StringIO())
    return logged_in(User.objects.get(username="admin"))


@pytest.fixture
def graded(student, mower, editor):
    scene = Scene()
    scene.mine, scene.mate = scene.enrol(student), scene.enrol(editor)
    set_first(mower, "cause", "text", "Mine")
    add_comment(sheet=mower, by=student, comment_id=uuid4(), text="A remark")
    scene.submission = scene.hand_in(scene.mine, mower)
    grading.set_points(submission=scene.submission, points=4, by=scene.teacher)
    return scene


def test_only_an_administrator_reaches_the_admin_and_only_accounts_and_courses(
    admin, web, client, student
):
    course = Scene().course
    account = f"accounts/user/{student.pk}"
    pages = [
        "",
        "accounts/user/",
        "accounts/user/add/",
        f"{account}/change/",
        f"{account}/password/",
        f"{account}/delete/",
        "classroom/course/",
        f"classroom/course/{course.pk}/change/",
    ]
    for url in (f"/admin/{page}" for page in pages):
        assert admin.get(url).status_code == 200
        assert web.get(url).status_code == 404
        assert web.post(url).status_code == 404
        assert client.get(url, follow=True).request["PATH_INFO"] == "/accounts/login/"
    assert admin.get("/admin/worksheets/sheet/").status_code == 404
    assert admin.post(f"/admin/classroom/course/{course.pk}/delete/").status_code == 403
    client.post("/admin/login/", {"username": "student1", "password": PASSWORD})
    assert client.get("/").status_code == 302


def test_a_courses_new_instructor_can_review_and_the_old_one_cannot(admin, graded, mower):
    other = make_user("other", is_instructor=True)
    admin.post(
        f"/admin/classroom/course/{graded.course.pk}/change/",
        {"name": "New", "instructors": [other.pk]},
    )
    url = f"/sheets/{mower.pk}/"
    assert (logged_in(other).get(url).status_code, graded.web.get(url).status_code) == (200, 404)


def test_the_admin_deletes_by_the_same_rules(admin, graded, student, mower, editor):
    def delete(user):
        return admin.post(
            f"/admin/accounts/user/{user.pk}/delete/", {"post": "yes"}, follow=True
        ).text

    assert "no other instructor" in delete(graded.teacher)
    assert "only administrator" in delete(User.objects.get(username="admin"))
    delete(student)
    assert Sheet.objects.get(pk=mower.pk).owner == editor
    assert "student2" in admin.get("/admin/accounts/user/").text
    assert "student1" not in admin.get("/admin/").text + admin.get("/admin/accounts/user/").text


def test_my_data_has_my_work_and_a_grade_only_once_it_is_released(web, graded, student, outsider):
    create_diagram(diagram=examples()["five"], owner=student)
    start_from_example(key="fan", language="en", owner=outsider)

    def files():
        archive = ZipFile(io.BytesIO(b"".join(web.get("/accounts/data/").streaming_content)))
        return [
            (name.partition("/")[0], json.loads(archive.read(name))) for name in archive.namelist()
        ]

    mine = dict(files())
    assert len(mine) == len(files())
    assert mine["account.json"]["courses"] == ["Maintenance"]
    assert mine["sheets"]["title"] == "Lawn mower drive"
    assert (mine["comments.json"][0]["text"], mine["edits.json"][0]["new"]) == ("A remark", "Mine")
    assert (mine["diagrams"]["format"], mine["hand-ins"]["points"]) == ("fmea-rbd", None)
    assignments.set_released(assignment=graded.assignment, released=True)
    assert dict(files())["hand-ins"]["points"] == 4


def test_a_deleted_account_leaves_the_teams_sheet_and_the_grades(
    web, graded, student, mower, editor
):
    before, token = rpns(mower), make_token(user=student)
    start_from_example(key="fan", language="en", owner=student)
    shared = create_diagram(diagram=examples()["five"], owner=student, sheet=mower)
    create_diagram(diagram=examples()["five"], owner=student)
    other_tab = logged_in(student)
    assert "not your current password" in web.post("/accounts/delete/", {"proof": "x"}).text
    assert (
        "account has been deleted"
        in web.post("/accounts/delete/", {"proof": PASSWORD}, follow=True).text
    )

    assert not log_in("student1")[0] and other_tab.get("/").status_code == 302
    assert (
        web.get("/api/v1/sheets/", headers={"Authorization": f"Token {token}"}).status_code == 401
    )
    assert not User.objects.filter(email=student.email).exists()
    sheet, mate = Sheet.objects.get(), logged_in(editor)
    assert sheet.owner == editor
    assert rpns(sheet) == before
    assert list(StoredDiagram.objects.all()) == [shared]
    for page in ("history/", "comments/"):
        text = mate.get(f"/sheets/{sheet.pk}/{page}").text
        assert "Deleted account" in text and "Student One" not in text
    assert (
        "Student One,student1@example.org,12/2026,4"
        in graded.web.get(f"/courses/{graded.course.pk}/grades/csv/").text
    )
    assert [one.entry for one in graded.hand_in(graded.mate, sheet).authorships.all()] == [
        graded.mate
    ]
