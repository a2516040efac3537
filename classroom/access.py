"""Permission checks for courses. An outsider gets 404, and a student without the right 403."""

from typing import TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from classroom.models import Assignment, Course, RosterEntry, Submission

# The caller's roster entry, or None for one of the course's instructors.
Me = RosterEntry | None
Thing = TypeVar("Thing")


def is_instructor(user: AbstractBaseUser) -> bool:
    return bool(getattr(user, "is_instructor", False) or getattr(user, "is_superuser", False))


def courses_of(user: AbstractBaseUser) -> QuerySet[Course]:
    enrolled = RosterEntry.objects.filter(user_id=user.pk, removed=False).values("course")
    return Course.objects.filter(Q(instructors=user.pk) | Q(pk__in=enrolled)).distinct()


def _me_in(user: AbstractBaseUser, course: Course) -> Me:
    if course.instructors.filter(pk=user.pk).exists():
        return None
    return get_object_or_404(course.roster.select_related("user"), user_id=user.pk, removed=False)


def course_for(user: AbstractBaseUser, course_id: int) -> tuple[Course, Me]:
    course = get_object_or_404(Course, pk=course_id)
    return course, _me_in(user, course)


def assignment_for(user: AbstractBaseUser, assignment_id: int) -> tuple[Assignment, Me]:
    assignment = get_object_or_404(Assignment.objects.select_related("course"), pk=assignment_id)
    me = _me_in(user, assignment.course)
    if me and not assignment.is_open:
        raise Http404
    return assignment, me


def submission_for(user: AbstractBaseUser, submission_id: int) -> tuple[Submission, Me]:
    found = Submission.objects.select_related("assignment__course")
    submission = get_object_or_404(found, pk=submission_id)
    me = _me_in(user, submission.assignment.course)
    if me and not submission.authorships.filter(entry=me).exists():
        raise Http404
    return submission, me


def taught(found: tuple[Thing, Me]) -> Thing:
    thing, me = found
    if me:
        raise PermissionDenied
    return thing


def attended(found: tuple[Thing, Me]) -> tuple[Thing, RosterEntry]:
    thing, me = found
    if me is None:
        raise PermissionDenied
    return thing, me
