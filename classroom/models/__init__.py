"""Database models, one module for each job. Those for LTI are in `classroom.lti.models`."""

from classroom.models.assignments import Assignment, Extension, Seat, Team
from classroom.models.courses import Course, CourseComponent, PasswordLink, RosterEntry, WrongCode
from classroom.models.exercises import Exercise, PracticeStory, StoryWork
from classroom.models.fields import NAME_LIMIT, USER
from classroom.models.grading import CourseRemark, GivenRemark, GradeChange, Remark
from classroom.models.submissions import (
    Attachment,
    Authorship,
    Fingerprint,
    OriginalFile,
    SketchValue,
    Snapshot,
    Submission,
)
from classroom.models.transfers import Bundle, BundleFile, Intake, IntakeFile
from classroom.models.votes import Ballot, RatingVote

__all__ = [
    "NAME_LIMIT",
    "USER",
    "Assignment",
    "Attachment",
    "Authorship",
    "Ballot",
    "Bundle",
    "BundleFile",
    "Course",
    "CourseComponent",
    "CourseRemark",
    "Exercise",
    "Extension",
    "Fingerprint",
    "GivenRemark",
    "GradeChange",
    "Intake",
    "IntakeFile",
    "OriginalFile",
    "PasswordLink",
    "PracticeStory",
    "RatingVote",
    "Remark",
    "RosterEntry",
    "Seat",
    "SketchValue",
    "Snapshot",
    "StoryWork",
    "Submission",
    "Team",
    "WrongCode",
]
