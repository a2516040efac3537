from datetime import timedelta

import pytest
from django.utils import timezone

from tests.helpers import logged_in, make_user


def post(user, path, body=None):
    return logged_in(user).post(f"/api/v1/{path}", body or {}, "application/json")


def test_from_a_new_course_to_a_released_grade(student, mower):
    teacher = make_user("teacher", is_instructor=True)
    course = post(teacher, "courses/", {"name": "Maintenance"}).json()
    assert post(student, "courses/join/", {"code": course["join_code"]}).json()["join_code"] is None
    due = (timezone.now() - timedelta(days=8)).isoformat()
    details = {"course": course["id"], "kind": "fmea", "title": "FMEA", "due": due, "points": 5}
    assignment = post(teacher, "assignments/", details).json()["id"]
    handed_in = post(student, f"assignments/{assignment}/submissions/", {"sheet": mower.pk})
    url = f"submissions/{handed_in.json()['id']}/"
    assert (handed_in.status_code, handed_in.json()["document"]["scales"]["top"]) == (201, 10)

    def seen_by(user):
        shown = logged_in(user).get(f"/api/v1/{url}").json()
        return [shown[key] for key in ("weeks_late", "points", "final_points", "feedback")]

    assert post(teacher, f"{url}grade/", {"points": 4.5, "feedback": "Good"}).status_code == 200
    refused = post(teacher, f"{url}grade/", {"points": 6, "feedback": "Lost"})
    assert refused.status_code == 400  # an accepted grade has "points" too
    assert "points" in refused.json()
    assert (seen_by(teacher), seen_by(student)) == ([2, 4.5, 2.5, "Good"], [2, None, None, None])
    assert post(teacher, f"assignments/{assignment}/release/").status_code == 200
    assert seen_by(student) == [2, 4.5, 2.5, "Good"]


@pytest.mark.parametrize(
    "change",
    [
        {"due": "soon"},
        {"due": "0001-01-01T00:00Z"},
        {"points": -1},
        {"kind": "essay"},
        {"title": " "},
        {"team_size": 0},
    ],
)
def test_a_bad_assignment_names_its_field(scene, change):
    response = post(
        scene.teacher,
        "assignments/",
        {"course": scene.course.pk, "title": "A", "due": "2027-03-29T23:59"} | change,
    )
    assert response.status_code == 400
    assert change.keys() <= response.json().keys()


def test_nobody_hands_in_a_sheet_that_they_may_not_edit(scene, mower, viewer, outsider):
    statuses = []
    for user in (viewer, outsider):
        scene.enrol(user)
        statuses.append(post(user, f"{scene.url[1:]}submissions/", {"sheet": mower.pk}).status_code)
    assert (statuses, scene.assignment.submissions.count()) == ([403, 404], 0)


def test_guessing_codes_ends_in_429(student):
    statuses = [post(student, "courses/join/", {"code": "WRONG"}).status_code for _ in range(11)]
    assert statuses == [400] * 10 + [429]
