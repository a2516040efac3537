import json
import time
from datetime import timedelta

import pytest
from django.db import connection as database
from django.utils import timezone

from classroom import assignments, courses
from classroom.grades import grading
from classroom.lti import roster
from classroom.lti.connection import PlatformError
from classroom.lti.models import Delivery
from classroom.submissions.handing_in import hand_in
from classroom.submissions.no_hand_in import give_points
from tests.classroom.lti.visiting import deep_link, launch, user_of, work_now
from tests.server import fetch, serving
from worksheets.collaboration.sharing import share
from worksheets.sheets import start_from_example

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def assignment(moodle):
    made = deep_link(moodle)
    launch(moodle, "t1")
    work_now()
    return made


def entry_of(assignment, sub):
    return assignment.course.roster.get(lti__subject=sub)


def grade(assignment, sub, points):
    entry, teacher = entry_of(assignment, sub), user_of("t1")
    return give_points(assignment=assignment, entry=entry, points=points, by=teacher)


def release(assignment, released=True):
    assignments.set_released(assignment=assignment, released=released)
    work_now()


def class_table(moodle, assignment):
    return launch(moodle, "t1").client.get(assignment.get_absolute_url()).text


def test_the_roster_comes_from_moodle_page_by_page(moodle, assignment):
    moodle.enrol("a1", "Assistant One", "assistant")
    for number in range(60):
        moodle.enrol(f"p{number}", "")
    roster.read_roster(context=assignment.course.lti)
    launch(moodle, "a1")
    launch(moodle, "s2")
    work_now()
    names = [str(one) for one in courses.roster_of(assignment.course)]
    assert len(names) == 62
    assert {"Student O'Two & Co", "Студент Један", "p7/2026"} <= set(names)
    assert entry_of(assignment, "s2").user == user_of("s2")


def test_groups_come_with_a_launch_and_can_be_named(moodle, assignment):
    launch(moodle, "s2")
    url = f"/lti/courses/{assignment.course_id}/roster/"
    launch(moodle, "t1").client.post(url, {"group:12": "Alfa"})
    launch(moodle, "s1")
    assert [entry_of(assignment, sub).group for sub in ("s1", "s2")] == ["Alfa", "Alfa, #13"]


def test_someone_who_left_is_marked_and_gets_their_grade_on_returning(moodle, assignment):
    grade(assignment, "s1", "4")
    moodle.people["7", "s1"].suspended = True
    launch(moodle, "t1")
    release(assignment)
    assert "Left the Moodle course" in class_table(moodle, assignment)
    assert Delivery.objects.get().reason == "left"
    moodle.people["7", "s1"].suspended = False
    work_now()
    assert moodle.grade_of("s1") == 4
    assert "Left the Moodle course" not in class_table(moodle, assignment)


def test_a_roster_that_cannot_be_read_marks_nobody(moodle, assignment):
    for answer in ((200, {}), (200, {"members": [{}]}), (500, "")):
        moodle.overrides["/members/7"] = answer
        with pytest.raises(PlatformError):
            roster.read_roster(context=assignment.course.lti)
    assert not assignment.course.lti.members.filter(has_left=True).exists()


def test_a_teams_grade_goes_out_on_release_and_on_each_change(moodle, assignment):
    assignments.change_assignment(assignment=assignment, team_size=2)
    for sub in ("s1", "s2"):
        launch(moodle, sub)
    teacher, sheet = (
        user_of("t1"),
        start_from_example(key="mower", language="en", owner=user_of("s1")),
    )
    share(sheet=sheet, user=user_of("s2"), role="editor")
    late = assignment.due + timedelta(days=1)
    handed = hand_in(assignment=assignment, entry=entry_of(assignment, "s1"), sheet=sheet, at=late)
    grading.set_points(submission=handed, points=4, by=teacher)
    grading.set_feedback(submission=handed, text="Добро <b>", by=teacher)
    work_now()
    assert moodle.grades == {}
    release(assignment)
    assert [moodle.grade_of(sub) for sub in ("s1", "s2")] == [3, 3]
    changes = [  # all within a second or two, which Moodle would refuse with the clock's own time
        (
            lambda: grading.adjust(
                submission=handed, entry=entry_of(assignment, "s2"), points=-1, by=teacher
            ),
            [3, 2],
        ),
        (lambda: assignments.extend(assignment=assignment, to=handed.team, due=late), [4, 3]),
        (lambda: assignments.extend(assignment=assignment, to=handed.team, due=None), [3, 2]),
        (lambda: assignments.change_assignment(assignment=assignment, points=10), [1.5, 1]),
    ]
    for change, grades in changes:
        change()
        work_now()
        assert [moodle.grade_of(sub) for sub in ("s1", "s2")] == grades
    assert moodle.grades["7", "1", "s2"]["feedback"] == "Добро <b>"
    assert class_table(moodle, assignment).count("✓ Sent") == 2
    sent = moodle.requests.count("/items/7/1/scores")
    work_now()
    assert moodle.requests.count("/items/7/1/scores") == sent


def test_only_taking_a_grade_back_erases_it(moodle, assignment):
    submission, teacher = grade(assignment, "s1", "4"), user_of("t1")
    release(assignment)
    release(assignment, False)
    release(assignment)
    grading.return_for_revision(
        submission=submission, due=timezone.now() + timedelta(1), by=teacher
    )
    work_now()
    assert moodle.grade_of("s1") == 4
    assert ("7", "1", "s2") not in moodle.grades
    grading.set_points(submission=submission, points=None, by=teacher)
    work_now()
    assert moodle.grade_of("s1") is None


def test_a_refused_grade_says_why_and_holds_up_no_other(moodle, assignment):
    for sub in ("s1", "s2"):
        grade(assignment, sub, "4")
    moodle.people["7", "s1"].role = "assistant"
    release(assignment)
    assert moodle.grade_of("s2") == 4
    assert "Moodle cannot grade this person" in class_table(moodle, assignment)
    moodle.people["7", "s1"].role = "student"
    launch(moodle, "t1").client.post(f"/lti/assignments/{assignment.pk}/send/")
    work_now()
    assert moodle.grade_of("s1") == 4


def test_a_platform_that_is_down_only_delays_grades(moodle, assignment):
    grade(assignment, "s1", "4")
    moodle.is_down = True
    release(assignment)
    assert "Waiting" in class_table(moodle, assignment)
    moodle.is_down, moodle.key = False, "second"  # which also ends the token that we hold
    work_now()
    assert moodle.grade_of("s1") == 4


def test_a_line_item_on_another_host_is_never_called(moodle, assignment):
    alias = moodle.url.replace("localhost", "127.0.0.1")  # the same mock, under another name
    claim = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
    launch(moodle, "s1", claims={claim: {"lineitem": f"{alias}/items/7/1?type_id=1"}})
    grade(assignment, "s1", "4")
    release(assignment)
    assert Delivery.objects.get().reason == "address"
    assert moodle.grades == {}


def wait_for(condition):
    deadline = time.monotonic() + 150
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


@pytest.mark.slow
@pytest.mark.skipif(database.vendor != "sqlite", reason="the server opens the test's SQLite file")
def test_300_grades_arrive_although_moodle_fails_and_our_server_is_killed(
    moodle, assignment, settings, tmp_path
):
    subs = [f"p{number}" for number in range(300)]
    for sub in subs:
        moodle.enrol(sub, f"Student {sub}")
    roster.read_roster(context=assignment.course.lti)
    submissions = {sub: grade(assignment, sub, "3") for sub in subs}
    assignments.set_released(assignment=assignment, released=True)
    moodle.scores_until_down, data = 130, {"FMEA_DATA_DIR": str(settings.DATA_DIR)}
    with serving(tmp_path, "--workers=1", **data) as server:
        assert json.load(fetch(f"{server.url}/lti/keys/")) == moodle.tool_keys()
        wait_for(lambda: moodle.is_down)
    assert len(moodle.grades) == 130
    for sub in subs[::7]:
        grading.set_points(submission=submissions[sub], points=5, by=user_of("t1"))
    moodle.scores_until_down, moodle.is_down = None, False
    with serving(tmp_path, "--workers=1", **data):
        expected = {sub: 5 if sub in subs[::7] else 3 for sub in subs}
        wait_for(lambda: {sub: moodle.grade_of(sub) for sub in subs} == expected)
        wait_for(lambda: not Delivery.objects.exclude(state=Delivery.SENT).exists())
