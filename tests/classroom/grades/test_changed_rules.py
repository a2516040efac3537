"""Changing an assignment after hand-ins changes no grade silently."""

from decimal import Decimal

import pytest

from classroom import assignments
from classroom.grades.breakdown import grade_lines
from classroom.models import Submission
from scales.scale_set import built_in


def test_changed_rules_change_no_grade_until_the_hand_ins_are_checked_again(scene, me, submission):
    scene.review(submission, "score:sense", "1")
    form = scene.web.get(f"{scene.url}edit/").context["form"]
    values = {one.name: one.value() for one in form if one.value() not in (None, False)}
    assert scene.web.post(f"{scene.url}edit/", values)["Location"] == scene.url
    changed = scene.web.post(f"{scene.url}edit/", values | {"words": 1, "points": 10}, follow=True)
    assert "3.5 → <b>8</b>" in changed.text
    assert "checked by earlier rules" in scene.web.get(scene.url).text
    scene.review(submission, "score:texts", "0")
    assert submission.points == Decimal("3.5")
    assert [one.most for one in grade_lines(scene.standing(me).counting)] == [1] * 5
    scene.review(submission, "score:texts", "")
    scene.web.post(f"{scene.url}check-again/")
    submission.refresh_from_db()
    assert (submission.points, submission.grade_changes.first().new) == (8, "8")
    assert "checked by earlier rules" not in scene.web.get(scene.url).text


def test_the_editor_and_the_hand_in_page_agree_after_the_bands_change(
    scene, submission, sheet, web
):
    strict = built_in("classroom").model_copy(update={"threshold": 10})
    assignments.change_assignment(assignment=scene.assignment, scales_json=strict.model_dump_json())
    checks = web.get(f"/sheets/{sheet.pk}/checklist/").context["checks"]
    missing = web.get(f"{scene.url}hand-in/").context["missing"]
    assert (
        "acceptable"
        in [one.rule for one in missing]
        == [one.rule for one in checks if not one.passed]
    )
    assert "since you handed it in" not in web.get(scene.url).text
    scene.web.post(f"{scene.url}check-again/")
    assert "acceptable" not in Submission.objects.get().passed


@pytest.mark.parametrize(
    ("change", "shift"),
    [({"late_penalty": 2}, "3 / 5 → 2 / 5"), ({"points": 10}, "3 / 5 → 3 / 10")],
)
def test_the_form_lists_the_grades_that_it_would_change_before_it_saves(scene, me, change, shift):
    scene.review(scene.hand_in(me, days_late=1), "points", "4")
    url = f"{scene.url}edit/"
    form = scene.web.get(url).context["form"]
    values = {one.name: one.value() for one in form if one.value() not in (None, False)}
    values |= {"last_seen": form.last_seen(), **change}
    warned = scene.web.post(url, values)
    assert f"Student One: {shift}" in warned.text
    assert (scene.standing(me).graded.final_points, scene.assignment.points) == (3, 5)
    saved = scene.web.post(url, values | {"shifts_shown": warned.context["shifts_shown"]})
    assert saved.status_code == 302
