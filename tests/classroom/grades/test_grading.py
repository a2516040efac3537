import io
from datetime import timedelta
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from classroom import assignments
from fmea_site.demo.hand_ins import sheet_about
from tests.classroom.scene import Scene
from tests.helpers import edit, logged_in, nodes, set_first, workbook
from worksheets.domain.steps import Delete
from worksheets.sheets import create_sheet


def again(scene, entry, sheet, **options):
    set_first(sheet, "part", "text", f"Version after {sheet.revision}")
    return scene.hand_in(entry, sheet, **options)


def test_the_latest_counts_until_it_is_graded_and_a_later_one_only_when_picked(scene, me, mower):
    scene.hand_in(me, mower)
    second = again(scene, me, mower)
    assert scene.standing(me).counting.submission == second
    scene.review(second, "points", "3")
    third = again(scene, me, mower)
    scene.review(third, "points", "5")
    assert scene.standing(me).counting.points == 3
    assert scene.standing(me).has_newer is True
    assert "Newer version" in scene.web.get(scene.url).text
    scene.web.post(f"/hand-ins/{third.pk}/pick/")
    assert scene.standing(me).counting.points == 5
    assert scene.standing(me).has_newer is False


@pytest.mark.parametrize(
    ("details", "days", "final"),
    [
        ({}, 0, "4.5"),
        ({}, 1, "3.5"),
        ({}, 60, "0"),
        ({"whole_weeks_only": True}, 6, "4.5"),
        ({"late_penalty": Decimal("0.5")}, 8, "3.5"),
    ],
)
def test_the_late_penalty(student, details, days, final):
    scene = Scene(**details)
    me = scene.enrol(student)
    scene.review(scene.hand_in(me, days_late=days), "points", "4,5")
    assert scene.standing(me).counting.final_points == Decimal(final)


@pytest.mark.parametrize("typed", ["5,01", "-1", "abc", "NaN", "1e0", "4.555"])
def test_points_out_of_range_are_refused(scene, me, typed):
    submission = scene.hand_in(me)
    assert (
        "Enter a number from 0 to 5" in scene.review(submission, "points", typed).json()["message"]
    )
    assert (submission.points, submission.grade_changes.count()) == (None, 0)


def test_an_extension_is_for_one_student_or_for_the_team(scene, me, mower, editor):
    mate = scene.enrol(editor)
    scene.hand_in(me, mower, days_late=3)
    later = {"action": "extend", "due": f"{scene.assignment.due + timedelta(days=5):%Y-%m-%d}"}
    for body, weeks in (
        (later, [0, 1]),
        (later | {"whole_team": "on"}, [0, 0]),
        ({"action": "withdraw"}, [1, 1]),
    ):
        scene.web.post(f"{scene.url}students/{me.pk}/", body)
        assert [scene.standing(one).counting.weeks_late for one in (me, mate)] == weeks


def test_one_members_grade_is_adjusted_and_each_change_is_recorded(scene, me, mower, editor):
    mate = scene.enrol(editor)
    submission = scene.hand_in(me, mower)
    for name, value in (
        ("points", "4"),
        ("points", "4,5"),
        (f"adjustment:{mate.pk}", "−1,5"),
        ("feedback", "Go"),
        ("feedback", "Good"),
    ):
        scene.review(submission, name, value)
    assert scene.review(submission, f"adjustment:{mate.pk}", "1").status_code == 400
    assert [scene.standing(one).counting.final_points for one in (me, mate)] == [Decimal("4.5"), 3]
    assert [(one.what, one.old, one.new) for one in submission.grade_changes.reverse()] == [
        ("points", "", "4"),
        ("points", "4", "4.5"),
        ("adjustment", "0", "-1.5"),
        ("feedback", "", "Good"),
    ]


def test_the_rubric_suggests_points_from_the_checklist_and_the_instructors_ticks(student):
    scene = Scene(rubric_data={"weights": {"functions": 5}, "own": [["Neat", 5]]})
    sheet = create_sheet(document=sheet_about("Desk fan", ""), owner=student)
    submission = scene.hand_in(scene.enrol(student), sheet)
    assert submission.passed == [
        "parts",
        "ratings",
        "action",
        "high_risks",
        "rerated",
        "acceptable",
    ]
    assert scene.web.get(submission.get_absolute_url()).context["suggested"] == "1.5"  # 6 of 20
    assert scene.review(submission, "tick:own:Neat", "true").json()["texts"]["suggested"] == "2.75"
    assert submission.points is None  # this older kind of rubric only suggests


def everything_a_student_sees(user, scene, submission):
    api = (f"/api/v1/submissions/{submission.pk}/", f"/api/v1{scene.url}submissions/")
    pages = (
        "/",
        scene.course.get_absolute_url(),
        scene.url,
        f"{scene.url}hand-in/",
        submission.get_absolute_url(),
    )
    web = logged_in(user)
    answers = {url: web.get(url) for url in (*api, *pages)}
    # An error page would give nothing away either.
    assert [url for url, answer in answers.items() if answer.status_code != 200] == []
    return " ".join(answer.text for answer in answers.values())


def test_grades_and_feedback_are_hidden_until_released_and_a_teammates_stay_hidden(
    scene, me, mower, student, editor
):
    mate = scene.enrol(editor)
    submission = scene.hand_in(me, mower)
    for name, value in (
        ("points", "4.37"),
        ("feedback", "Wise words"),
        ("row:2", "<Row remark>"),
        (f"adjustment:{mate.pk}", "-1.08"),
    ):
        scene.review(submission, name, value)
    secrets = ("4.37 /", ":4.37", "Wise words", "&lt;Row remark&gt;", "Graded")
    seen = everything_a_student_sees(student, scene, submission)
    assert [one for one in secrets if one in seen] == []
    scene.web.post(f"{scene.url}release/")
    seen = everything_a_student_sees(student, scene, submission)
    assert [one for one in secrets if one not in seen] == []
    assert ":3.29" not in seen
    assert ":3.29" in logged_in(editor).get(f"/api/v1/submissions/{submission.pk}/").text


def test_returned_work_shows_its_feedback_but_no_points_and_its_revision_counts_on_time(
    student, mower
):
    scene = Scene(due=timezone.now() - timedelta(days=2))
    me = scene.enrol(student)
    first = scene.hand_in(me, mower)
    for name, value in (("points", "1.37"), ("feedback", "Add measures")):
        scene.review(first, name, value)
    scene.web.post(
        f"/hand-ins/{first.pk}/return/", {"due": f"{timezone.now() + timedelta(days=7):%Y-%m-%d}"}
    )
    seen = everything_a_student_sees(student, scene, first)
    assert "Add measures" in seen
    assert ":1.37" not in seen
    assert "1.37 /" not in seen
    assert (scene.standing(me).state, scene.standing(me).graded) == ("returned", None)
    second = again(scene, me, mower)
    standing = scene.standing(me)
    assert standing.counting.submission == second
    assert [one.weeks_late for one in standing.versions] == [1, 0]


def test_the_review_shows_what_changed_and_who_did_it(scene, me, mower, editor):
    scene.enrol(editor)
    scene.hand_in(me, mower)
    set_first(mower, "cause", "occurrence", 9, editor)
    edit(mower, Delete(level="mode", id=nodes(mower, "mode")[-1].id))
    submission = scene.hand_in(me, mower)
    changes = scene.web.get(submission.get_absolute_url()).context["changes"]
    assert [(one.what, one.stretches) for one in changes] == [
        ("Occurrence R1", [("del", "5"), ("ins", "9")]),
        ("Deleted: Failure mode", [("del", "The clutch slips")]),
    ]
    assert [one.contribution["ratings"] for one in submission.authorships.all()] == [0, 1]


def test_the_class_table_takes_the_same_queries_for_any_class(scene):
    counts = []
    for names in ("a", "bcdef"):
        for name in names:
            entry = scene.enrol(name)
            scene.review(scene.hand_in(entry), "points", "3")
            assignments.extend(
                assignment=scene.assignment, to=entry, due=timezone.now() + timedelta(days=9)
            )
            scene.enrol(f"idle-{name}")
        with CaptureQueriesContext(connection) as queries:
            assert f"idle-{names[-1]}" in scene.web.get(scene.url).text
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_zip_is_made_in_steps_and_holds_every_version_under_safe_names(scene, me, mower):
    first, second = scene.hand_in(me, mower), again(scene, me, mower)
    third = scene.hand_in(scene.enrol("odd", full_name="../../Ђак"))
    scene.web.post(f"{scene.url}zip/")
    assert scene.web.get(f"{scene.url}zip/download/").status_code == 302
    steps = [scene.web.post(f"{scene.url}zip/step/").json() for _ in range(6)]
    assert steps[-1] == {"done": 6, "total": 6}
    archive = ZipFile(io.BytesIO(scene.web.get(f"{scene.url}zip/download/").getvalue()))
    stems = (
        f"Other versions/FMEA Student One ({first.pk})",
        f"FMEA Student One ({second.pk})",
        f"FMEA Ђак ({third.pk})",
    )
    assert set(archive.namelist()) == {
        f"{stem}.{extension}" for stem in stems for extension in ("xlsx", "pdf")
    }
    assert [workbook(archive.read(f"{stem}.xlsx")).active["B6"].value for stem in stems[:2]] == [
        "Mower drive",
        "Version after 0",
    ]


def test_with_names_hidden_the_review_names_nobody(scene, me, sheet, editor):
    copier = scene.enrol("copier", full_name="Student Nine")
    scene.hand_in(
        copier, create_sheet(document=sheet_about("Bicycle brake", "Other."), owner=copier.user)
    )
    url = scene.hand_in(me, sheet).get_absolute_url()
    assert all(name in scene.web.get(url).text for name in ("Student One", "Student Nine"))
    page = scene.web.post(f"{url}names/", follow=True).text
    assert (
        "Student One" not in page and "Student Nine" not in page and 'data-kind="similar"' in page
    )


def test_a_student_is_told_that_the_instructor_has_an_older_version(
    scene, me, submission, sheet, web
):
    def told():
        pane = web.get(f"/sheets/{sheet.pk}/checklist/", headers={"HX-Request": "true"})
        return [
            "since you handed it in" in one.text for one in (web.get("/"), web.get(scene.url), pane)
        ]

    assert told() == [False] * 3
    set_first(sheet, "part", "text", "Later")
    assert told() == [True] * 3
    scene.hand_in(me, sheet)
    assert told() == [False] * 3
