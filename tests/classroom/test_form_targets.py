"""Back, a reload or a new login can open with GET an address that only takes a form."""

import pytest
from django.urls import reverse

from classroom.models import Submission
from tests.classroom.scene import Scene, story_details
from tests.fmea_site.test_routes import URLS
from tests.release.interface import methods_of

# Only scripts post to these, so they never stand in the address bar.
IN_THE_BACKGROUND = {
    *("draft", "story_cell", "check_story", "practice_cell", "check_practice"),
    *("save_review", "intake_step", "bundle_step"),
}


@pytest.mark.parametrize(
    ("details", "path"), [({"kind": "rbd", "team_size": 1}, "answer"), (story_details(), "story")]
)
def test_reloading_a_refused_hand_in_leads_to_the_exercise(student, web, details, path):
    scene = Scene(**details)
    scene.enrol(student)
    page = web.get(f"{scene.url}{path}/hand-in/", follow=True)
    assert (page.redirect_chain, page.status_code) == ([(scene.url, 302)], 200)
    assert not Submission.objects.exists()


def test_every_form_leads_back_to_a_page(scene, me):
    ids = {
        "course_id": scene.course.pk,
        "assignment_id": scene.assignment.pk,
        "submission_id": scene.hand_in(me).pk,
        "entry_id": me.pk,
    }
    statuses = {}
    for route, (parameters, view) in URLS.items():
        app, _colon, name = route.partition(":")
        is_form = methods_of(view) == ["post"] and name not in IN_THE_BACKGROUND
        if app in ("classroom", "lti") and is_form:
            url = reverse(route, args=[ids[one] for one in parameters])
            statuses[route] = scene.web.get(url, follow=True).status_code
    assert len(statuses) > 15
    assert statuses == dict.fromkeys(statuses, 200)


@pytest.mark.parametrize("path", ["/lti/open/", "/lti/pick/"])
def test_going_back_into_a_launch_says_that_it_has_expired(client, db, path):
    assert "This launch has expired" in client.get(path).text
