"""The REST API for courses, assignments, hand-ins and grades."""

# These names were released when this package was one module.
from classroom.api.views import (
    AssignmentDetail,
    AssignmentExercise,
    AssignmentList,
    AssignmentRelease,
    CourseDetail,
    CourseJoin,
    CourseList,
    CourseView,
    SubmissionDetail,
    SubmissionGrade,
    SubmissionList,
    SubmissionPick,
    urlpatterns,
    whole_submission,
)

__all__ = [
    "AssignmentDetail",
    "AssignmentExercise",
    "AssignmentList",
    "AssignmentRelease",
    "CourseDetail",
    "CourseJoin",
    "CourseList",
    "CourseView",
    "SubmissionDetail",
    "SubmissionGrade",
    "SubmissionList",
    "SubmissionPick",
    "urlpatterns",
    "whole_submission",
]
