"""REST API views for courses, assignments, hand-ins and grades."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.http import Http404
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response

from classroom import assignments, courses, exercises
from classroom.access import (
    Me,
    assignment_for,
    attended,
    course_for,
    courses_of,
    submission_for,
    taught,
)
from classroom.api import schemas, stories
from classroom.grades import grading
from classroom.grades.breakdown import suggestion_for
from classroom.grades.points import ZERO
from classroom.grades.student_status import Version, authors_standings, standings
from classroom.models import Assignment, Course, Submission
from classroom.submissions.flags import flags_on
from classroom.submissions.handing_in import hand_in
from fmea_common.validation import validate
from reliability.exercise.answers import read_answer
from reliability.formats.json_file import diagram_data
from worksheets.access import sheet_for
from worksheets.api.base import View
from worksheets.api.patching import Stale, stale_response
from worksheets.api.schemas import PAGE, Error, documented, page_of
from worksheets.api.schemas import Stale as StaleSchema
from worksheets.collaboration.roles import EDITORS
from worksheets.exports.json_file import with_results


def _assignment(assignment: Assignment) -> dict[str, Any]:
    values = {name: getattr(assignment, name) for name in schemas.ShownAssignment.model_fields}
    return schemas.ShownAssignment(**values | {"course": assignment.course_id}).model_dump(
        mode="json"
    )


def _submission(versions: Sequence[Version], assignment: Assignment, me: Me) -> dict[str, Any]:
    """A student sees their own grade once it is released, and never a teammate's."""
    submission = versions[0].submission

    def outcome(version: Version) -> dict[str, Any]:
        shown = me is None or (
            version.entry == me and assignment.released and not submission.is_returned
        )
        grade = {"points": version.points, "final_points": version.final_points}
        return {"weeks_late": version.weeks_late, **(grade if shown else dict.fromkeys(grade))}

    if me:
        overall = outcome(next(one for one in versions if one.entry == me))
    else:  # the team's, before any member's adjustment
        points, earliest = submission.points, min(versions, key=lambda one: one.weeks_late)
        final = None if points is None else max(points - earliest.penalty, ZERO)
        overall = {"weeks_late": earliest.weeks_late, "points": points, "final_points": final}
    told = me is None or grading.feedback_is_shown(submission)
    return schemas.ListedSubmission(
        id=submission.pk,
        assignment=assignment.pk,
        submitted_at=submission.submitted_at,
        feedback=grading.whole_feedback(submission) if told else None,
        members=[schemas.ShownAuthor(name=str(one.entry), **outcome(one)) for one in versions],
        **overall,
    ).model_dump(mode="json")


def _listed(submission: Submission, me: Me) -> dict[str, Any]:
    versions = [one.version_of(submission) for one in authors_standings(submission)]
    return _submission(versions, submission.assignment, me)


def whole_submission(
    submission: Submission, me: Me, viewer: AbstractBaseUser | None = None
) -> dict[str, Any]:
    """An instructor who is given as `viewer` also gets the flags and the suggested points."""
    if me is None and viewer:
        flags = [{"kind": one.kind, "message": one.message} for one in flags_on(submission, viewer)]
        points = suggestion_for(submission)
        aids = {"flags": flags, "suggested_points": None if points is None else float(points)}
        return whole_submission(submission, me) | aids
    if not submission.has_sheet:
        return _listed(submission, me)
    if submission.assignment.kind == "story":
        return _listed(submission, me) | stories.handed_in(submission, me)
    if submission.assignment.kind == "rbd":
        work = exercises.handed_in_of(submission)
        answer = work.answer.as_data() | {"value": work.answer.value}
        return _listed(submission, me) | answer | {"diagram": diagram_data(work.diagram)}
    return _listed(submission, me) | {"document": with_results(submission.document)}


class CourseView(View):
    def shown(self, course: Course) -> dict[str, Any]:
        teaches = course.instructors.filter(pk=self.user.pk).exists()
        values = {name: getattr(course, name) for name in schemas.ShownCourse.model_fields}
        return values if teaches else values | {"join_code": None}


class CourseList(CourseView):
    @documented("list_courses", {200: page_of(schemas.ShownCourse)}, parameters=[PAGE])
    def get(self, request: Request) -> Response:
        return self.paged(courses_of(self.user), self.shown)

    @documented("add_course", {201: schemas.ShownCourse}, schemas.NewCourse)
    def post(self, request: Request) -> Response:
        details = validate(schemas.NewCourse, self.body).model_dump()
        return Response(self.shown(courses.create_course(by=self.user, **details)), 201)


class CourseDetail(CourseView):
    @documented("get_course", {200: schemas.ShownCourse})
    def get(self, request: Request, course_id: int) -> Response:
        return Response(self.shown(course_for(self.user, course_id)[0]))


class CourseJoin(CourseView):
    @documented("join_course", {200: schemas.ShownCourse, 429: Error}, schemas.Joining)
    def post(self, request: Request) -> Response:
        course = courses.course_with_code(
            code=validate(schemas.Joining, self.body).code, user=self.user
        )
        courses.join_course(course=course, user=self.user)
        return Response(self.shown(course))


class AssignmentList(View):
    @documented("list_assignments", {200: page_of(schemas.ShownAssignment)}, parameters=[PAGE])
    def get(self, request: Request) -> Response:
        teaching = set(Course.objects.filter(instructors=self.user.pk).values_list("pk", flat=True))
        found = Assignment.objects.filter(course__in=courses_of(self.user))
        return self.paged(
            [one for one in found if one.is_open or one.course_id in teaching], _assignment
        )

    @documented("add_assignment", {201: schemas.ShownAssignment}, schemas.NewAssignment)
    def post(self, request: Request) -> Response:
        details = dict(validate(schemas.NewAssignment, self.body))
        course = taught(course_for(self.user, details.pop("course")))
        source = details.pop("story"), details.pop("key")
        details["story_json"] = stories.story_json(details["kind"], *source)
        for name in ("opens", "due"):
            if details[name] and details[name].tzinfo is None:
                details[name] = details[name].replace(tzinfo=ZoneInfo(course.time_zone))
        return Response(_assignment(assignments.create_assignment(course=course, **details)), 201)


class AssignmentDetail(View):
    @documented("get_assignment", {200: schemas.ShownAssignment})
    def get(self, request: Request, assignment_id: int) -> Response:
        return Response(_assignment(assignment_for(self.user, assignment_id)[0]))


class AssignmentExercise(View):
    @documented("get_exercise", {200: schemas.ShownExercise})
    def get(self, request: Request, assignment_id: int) -> Response:
        """The caller's own diagram or story, without the answer."""
        assignment, me = attended(assignment_for(self.user, assignment_id))
        if assignment.kind == "story":
            return Response(stories.exercise(assignment, me))
        if assignment.kind != "rbd":
            raise Http404
        return Response(
            diagram_data(exercises.exercise_for(assignment=assignment, entry=me).diagram)
        )


class AssignmentRelease(View):
    @documented("release_grades", {200: schemas.ShownAssignment})
    def post(self, request: Request, assignment_id: int) -> Response:
        assignment = taught(assignment_for(self.user, assignment_id))
        assignments.set_released(assignment=assignment, released=True)
        return Response(_assignment(assignment))


class SubmissionList(View):
    @documented("list_submissions", {200: page_of(schemas.ListedSubmission)}, parameters=[PAGE])
    def get(self, request: Request, assignment_id: int) -> Response:
        """Every version, oldest first: the class's, or a student's own."""
        assignment, me = assignment_for(self.user, assignment_id)
        if me:
            mine = assignment.submissions.filter(authorships__entry=me)
            return self.paged(mine, lambda one: _listed(one, me))
        by_id = defaultdict(list)
        for version in (version for one in standings(assignment) for version in one.versions):
            by_id[version.submission.pk].append(version)
        return self.paged(sorted(by_id), lambda pk: _submission(by_id[pk], assignment, None))

    @documented("hand_in", {201: schemas.ShownSubmission}, schemas.Work)
    def post(self, request: Request, assignment_id: int) -> Response:
        """If nothing has changed since the team's last hand-in, the answer is that one."""
        assignment, me = attended(assignment_for(self.user, assignment_id))
        if assignment.kind == "story":
            return Response(whole_submission(stories.hand_in(assignment, me, self.body), me), 201)
        if assignment.kind == "rbd":
            with transaction.atomic():
                exercise = exercises.exercise_for(assignment=assignment, entry=me)
                answer = read_answer(dict(validate(schemas.Answering, self.body)), exercise.diagram)
                submission = exercises.hand_in_answer(exercise=exercise, answer=answer)
            return Response(whole_submission(submission, me), 201)
        sheet = sheet_for(self.user, validate(schemas.HandingIn, self.body).sheet, EDITORS)
        return Response(
            whole_submission(hand_in(assignment=assignment, entry=me, sheet=sheet), me), 201
        )


class SubmissionDetail(View):
    @documented("get_submission", {200: schemas.ShownSubmission})
    def get(self, request: Request, submission_id: int) -> Response:
        return Response(whole_submission(*submission_for(self.user, submission_id), self.user))


class SubmissionGrade(View):
    @documented("grade", {200: schemas.ShownSubmission, 409: StaleSchema}, schemas.Grading)
    def post(self, request: Request, submission_id: int) -> Response:
        submission = taught(submission_for(self.user, submission_id))
        asked = validate(schemas.Grading, self.body)
        with transaction.atomic():
            grading.lock(submission)
            present = _listed(submission, None)
            expected = asked.expected.model_dump(exclude_unset=True) if asked.expected else {}
            if differing := [name for name, value in expected.items() if present[name] != value]:
                return stale_response(Stale(differing), present)
            if "points" in asked.model_fields_set:
                grading.set_points(submission=submission, points=asked.points, by=self.user)
            if "feedback" in asked.model_fields_set:
                grading.set_feedback(submission=submission, text=asked.feedback, by=self.user)
        return Response(whole_submission(submission, None, self.user))


class SubmissionPick(View):
    @documented("pick", {200: schemas.ShownSubmission})
    def post(self, request: Request, submission_id: int) -> Response:
        """Make this the version that counts."""
        submission = taught(submission_for(self.user, submission_id))
        grading.pick(submission=submission, by=self.user)
        return Response(whole_submission(submission, None, self.user))


_ASSIGNMENT, _SUBMISSION = "assignments/<int:assignment_id>/", "submissions/<int:submission_id>/"
urlpatterns = [
    path("courses/", CourseList.as_view(), name="course-list"),
    path("courses/join/", CourseJoin.as_view(), name="course-join"),
    path("courses/<int:course_id>/", CourseDetail.as_view(), name="course-detail"),
    path("assignments/", AssignmentList.as_view(), name="assignment-list"),
    path(_ASSIGNMENT, AssignmentDetail.as_view(), name="assignment-detail"),
    path(f"{_ASSIGNMENT}exercise/", AssignmentExercise.as_view(), name="assignment-exercise"),
    path(f"{_ASSIGNMENT}release/", AssignmentRelease.as_view(), name="assignment-release"),
    path(f"{_ASSIGNMENT}submissions/", SubmissionList.as_view(), name="submission-list"),
    path(_SUBMISSION, SubmissionDetail.as_view(), name="submission-detail"),
    path(f"{_SUBMISSION}grade/", SubmissionGrade.as_view(), name="submission-grade"),
    path(f"{_SUBMISSION}pick/", SubmissionPick.as_view(), name="submission-pick"),
]
