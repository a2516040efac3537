"""A course with one assignment, and short ways to act in it."""

from datetime import timedelta

from django.utils import timezone

from classroom import assignments, courses
from classroom.grades.student_status import standing_of
from classroom.stories.story import built_in_story
from classroom.submissions.handing_in import hand_in
from tests.helpers import logged_in, make_user
from worksheets.sheets import start_from_example


def story_details(story="mower", **details):
    story = built_in_story(story) if isinstance(story, str) else story
    own = {"kind": "story", "story_json": story.model_dump_json(), "team_size": 1}
    return own | {"is_lesson": True} | details


class Scene:
    def __init__(self, teacher=None, **details):
        self.teacher = teacher or make_user("teacher", is_instructor=True)
        self.course = courses.create_course(by=self.teacher, name="Maintenance")
        details = {
            "title": "FMEA",
            "due": timezone.now() + timedelta(days=3),
            "team_size": 2,
        } | details
        self.assignment = assignments.create_assignment(course=self.course, **details)
        self.url = f"/assignments/{self.assignment.pk}/"
        self.web = logged_in(self.teacher)

    def enrol(self, user, **details):
        user = make_user(user, **details) if isinstance(user, str) else user
        courses.join_course(course=self.course, user=user)
        return self.course.roster.get(user=user)

    def hand_in(self, entry, sheet=None, days_late=None):
        sheet = sheet or start_from_example(key="mower", language="en", owner=entry.user)
        at = None if days_late is None else self.assignment.due + timedelta(days=days_late)
        return hand_in(assignment=self.assignment, entry=entry, sheet=sheet, at=at)

    def standing(self, entry):
        self.assignment.refresh_from_db()
        return standing_of(self.assignment, entry)

    def review(self, submission, name, value):
        response = self.web.post(f"/hand-ins/{submission.pk}/save/", {"name": name, "value": value})
        submission.refresh_from_db()
        return response
