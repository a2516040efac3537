from datetime import timedelta

import pytest
from django.utils import timezone

from classroom import assignments, teams
from classroom.models import Submission
from fmea_common.errors import Refusal
from scales.scale_set import built_in
from tests.classroom.scene import Scene
from tests.helpers import FIVE_POINT, column, logged_in, set_first, workbook
from worksheets.collaboration.sharing import remove_member, share
from worksheets.domain.rows import rows_of
from worksheets.edits.apply import apply_scales
from worksheets.models import Sheet
from worksheets.sheets import delete_sheet, start_from_example


def team_names(scene, entry):
    team = scene.standing(entry).team
    return [one.user.username for one in teams.members_of(team)] if team else []


def test_starting_twice_makes_one_sheet(web, scene, me):
    assert web.post(f"{scene.url}start/").url == web.post(f"{scene.url}start/").url
    assert (Sheet.objects.count(), scene.standing(me).state) == (1, "working")


def test_sharing_forms_a_team_of_the_courses_editors_up_to_its_size(scene, me, mower, outsider):
    teams.attach(assignment=scene.assignment, entry=me, sheet=mower)
    reader, second, third = map(scene.enrol, ("reader", "second", "third"))
    for user, role in (
        (outsider, "editor"),
        (reader.user, "viewer"),
        (second.user, "editor"),
        (third.user, "editor"),
    ):
        share(sheet=mower, user=user, role=role)
    assert team_names(scene, me) == ["student1", "second"]
    with pytest.raises(Refusal, match="team is full"):
        scene.hand_in(third, mower)
    remove_member(sheet=mower, user=second.user, by=second.user)
    assert team_names(scene, me) == ["student1", "third"]


def test_handing_in_says_why_an_editor_is_not_on_the_team(scene, me, mower, editor, web):
    def page():
        return web.get(f"{scene.url}hand-in/").text

    teams.attach(assignment=scene.assignment, entry=me, sheet=mower)
    assert "gets no grade for it. They must join the course first." in page()
    scene.enrol(editor)
    assert "gets no grade" not in page()
    other = scene.enrol("other")
    teams.start(assignment=scene.assignment, entry=other, language="en")
    share(sheet=mower, user=other.user, role="editor")
    assert "The team is full." in page()
    assignments.change_assignment(assignment=scene.assignment, team_size=3)
    assert "They must click “Join that team”" in page()


def test_an_editor_who_joins_the_course_later_joins_the_team(scene, me, mower, editor):
    teams.attach(assignment=scene.assignment, entry=me, sheet=mower)
    assert team_names(scene, scene.enrol(editor)) == ["student1", "student2"]


def test_sharing_pulls_nobody_out_of_their_team_but_they_can_come_over(scene, me, mower):
    other = scene.enrol("other")
    teams.start(assignment=scene.assignment, entry=other, language="en")
    teams.attach(assignment=scene.assignment, entry=me, sheet=mower)
    share(sheet=mower, user=other.user, role="editor")
    assert team_names(scene, me) == ["student1"]
    assert "Join that team" in logged_in(other.user).get(scene.url).text
    logged_in(other.user).post(f"{scene.url}attach/", {"sheet": mower.pk})
    assert sorted(team_names(scene, me)) == ["other", "student1"]


def test_the_instructor_moves_someone_in_and_out(web, scene, me, mower):
    team, other = (
        teams.attach(assignment=scene.assignment, entry=me, sheet=mower),
        scene.enrol("other"),
    )
    for target, names in ((team.pk, ["student1", "other"]), ("", ["student1"])):
        scene.web.post(f"{scene.url}students/{other.pk}/", {"action": "move", "team": target})
        set_first(mower, "part", "text", "x")
        share(sheet=mower, user=other.user, role="editor")
        assert team_names(scene, me) == names


def test_attaching_locks_the_scales_and_lets_instructors_read_until_another_sheet_is_used(
    web, student, mower
):
    scene = Scene(scales_json=built_in("improved").model_dump_json())
    me = scene.enrol(student)
    teams.attach(assignment=scene.assignment, entry=me, sheet=mower)
    assert mower.scales == built_in("improved")
    with pytest.raises(Refusal, match="assignment sets"):
        apply_scales(sheet=Sheet.objects.get(), scales=built_in("classroom"), by=student)
    assert (
        "cannot be changed here"
        in web.post(
            f"/sheets/{mower.pk}/members/change/", {"username": "teacher", "role": "none"}
        ).text
    )
    assert scene.web.get(f"/sheets/{mower.pk}/").status_code == 200
    assert scene.web.get("/").context["summaries"] == []
    teams.attach(
        assignment=scene.assignment,
        entry=me,
        sheet=start_from_example(key="atm", language="en", owner=student),
    )
    mower.refresh_from_db()
    assert mower.scales_locked is False
    assert scene.web.get(f"/sheets/{mower.pk}/").status_code == 404


def test_a_sheet_whose_ratings_do_not_fit_is_refused_with_its_cells(web, student, mower):
    scene = Scene(scales_json=FIVE_POINT.model_dump_json())
    scene.enrol(student)
    assert (
        "Severity R2: 7" in web.post(f"{scene.url}attach/", {"sheet": mower.pk}, follow=True).text
    )
    assert (scene.assignment.teams.count(), mower.memberships.count()) == (0, 0)


def test_the_page_says_what_is_missing_and_what_lateness_costs_and_a_double_click_hands_in_once(
    web, student, mower
):
    scene = Scene(due=timezone.now() - timedelta(days=8))
    teams.attach(assignment=scene.assignment, entry=scene.enrol(student), sheet=mower)
    page = web.get(f"{scene.url}hand-in/").text
    assert all(
        words in page for words in ("2 weeks late", "RPN 147 needs a measure", "Hand in anyway")
    )
    assert web.post(f"{scene.url}hand-in/").url == web.post(f"{scene.url}hand-in/").url
    assert Submission.objects.count() == 1


def test_nothing_done_later_changes_a_hand_in_or_its_grade(web, scene, me, mower, editor):
    mate = scene.enrol(editor)
    submission = scene.hand_in(me, mower)
    scene.review(submission, "points", "4")
    frozen = submission.document
    set_first(mower, "cause", "occurrence", 9)
    remove_member(sheet=mower, user=editor, by=editor)
    assignments.change_assignment(
        assignment=scene.assignment,
        scales_json=FIVE_POINT.model_dump_json(),
        checklist_settings={"parts": 1},
    )
    delete_sheet(sheet=mower)
    mower.delete()
    editor.delete()
    for entry in (me, mate):
        counting = scene.standing(entry).counting
        assert (counting.submission.document, counting.final_points) == (frozen, 4)
    assert [row.risk.rpn for row in rows_of(frozen)][:3] == [70, 147, 70]
    assert "Too few parts (needed: 2)" in scene.web.get(submission.get_absolute_url()).text
    excel = workbook(
        web.get(f"/hand-ins/{submission.pk}/download/xlsx/").content, data_only=True
    ).active
    assert column(excel, "J")[0] == 70
    assert excel["A2"].value == "Authors: Student One (12/2026), Student Two"
    assert "Student Two" in scene.web.get(submission.get_absolute_url()).text
