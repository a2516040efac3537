import csv
import io

from django.db import connection
from django.test.utils import CaptureQueriesContext

from classroom import assignments
from classroom.stories import attempts
from tests.classroom.scene import Scene, story_details
from tests.helpers import logged_in, make_user, workbook


def url_of(scene):
    return f"/courses/{scene.course.pk}/grades/"


def exported(scene):
    text = scene.web.get(f"{url_of(scene)}csv/").content.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


def add_assignment(scene, title):
    assignments.create_assignment(course=scene.course, title=title, due=scene.assignment.due)


def test_the_gradebook_has_a_row_for_each_student_and_keeps_text_as_text(scene, me):
    scene.enrol("idle", full_name="=1+1")
    scene.review(scene.hand_in(me, days_late=1), "points", "4,5")
    url = url_of(scene)
    text = scene.web.get(f"{url}csv/", headers={"Accept-Language": "sr"}).content.decode(
        "utf-8-sig"
    )
    assert list(csv.reader(io.StringIO(text)))[1:] == [
        ["'=1+1", "idle@example.org", "", "", "", "", "0"],
        ["Student One", "student1@example.org", "12/2026", "4.5", "1", "3.5", "3.5"],
    ]
    page = workbook(scene.web.get(f"{url}xlsx/").content).active
    assert (page["A3"].value, page["A3"].data_type, page["F4"].value) == ("=1+1", "s", 3.5)


def test_the_total_is_blank_until_some_work_is_graded(scene, submission):
    assert exported(scene)[1][-1] == ""
    assert workbook(scene.web.get(f"{url_of(scene)}xlsx/").content).active["G3"].value is None
    scene.review(submission, "points", "0")
    assert exported(scene)[1][-1] == "0"


def test_a_lesson_for_no_points_leaves_the_total_blank(scene, me, submission):
    lesson = assignments.create_assignment(
        course=scene.course, title="Lesson", due=scene.assignment.due, **story_details(points=0)
    )
    attempts.hand_in_rows(exercise=attempts.exercise_for(assignment=lesson, entry=me))
    assert exported(scene)[1][-2:] == ["0", ""]
    page = scene.web.get(url_of(scene)).text
    assert ">Handed in</a>" in page and ">0</a>" not in page


def test_lab_groups_come_as_text_after_the_released_columns(scene, me):
    before = exported(scene)
    scene.course.roster.update(group="=A1")
    assert exported(scene) == [[*before[0], "Lab group"], [*before[1], "'=A1"]]
    cell = workbook(scene.web.get(f"{url_of(scene)}xlsx/").content).active["H3"]
    assert (cell.value, cell.data_type) == ("=A1", "s")


def test_no_two_columns_share_a_heading(scene):
    for title in ("FMEA", "FMEA (2)", "Total"):
        add_assignment(scene, title)
    [header] = exported(scene)
    assert header[5::3] == ["FMEA", "FMEA (3)", "FMEA (2)", "Total (2)"]
    assert len(set(header)) == len(header)


def test_the_page_shows_final_points_and_leads_to_each_hand_in(scene, me):
    graded, waiting = scene.hand_in(me, days_late=1), scene.hand_in(scene.enrol("other"))
    scene.review(graded, "points", "4.5")
    scene.course.roster.update(group="<Lab>")
    assert f'href="{url_of(scene)}"' in scene.web.get(scene.course.get_absolute_url()).text
    page = scene.web.get(url_of(scene)).text
    assert f'href="{graded.get_absolute_url()}">3.5<' in page
    assert f'href="{waiting.get_absolute_url()}">To grade<' in page
    assert "&lt;Lab&gt;" in page


def test_only_the_courses_instructors_see_the_page(scene, me, client):
    stranger = Scene(make_user("stranger", is_instructor=True))
    assert stranger.web.get(url_of(scene)).status_code == 404
    assert logged_in(make_user("outsider")).get(url_of(scene)).status_code == 404
    assert logged_in(me.user).get(url_of(scene)).status_code == 403
    assert client.get(url_of(scene)).url.startswith("/accounts/login/")


def test_the_page_takes_the_same_queries_for_any_class(scene):
    counts = []
    for names in ("a", "bcd"):
        for name in names:
            scene.review(scene.hand_in(scene.enrol(name)), "points", "3")
        with CaptureQueriesContext(connection) as queries:
            assert scene.web.get(url_of(scene)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
