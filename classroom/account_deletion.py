"""Remove a deleted account from its courses."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from classroom.courses import remove_instructor
from classroom.lti.roster import dismiss_teacher
from classroom.models import (
    Authorship,
    Bundle,
    Course,
    Intake,
    PracticeStory,
    Remark,
    RosterEntry,
    WrongCode,
)
from fmea_common.errors import Refusal


@transaction.atomic
def leave_courses(*, user: Any) -> None:
    """Hand-ins and grades are the course's record, so they stay, under the student's name."""
    for course in Course.objects.filter(instructors=user):
        if course.instructors.count() > 1:
            remove_instructor(course=course, user=user)
        elif hasattr(course, "lti"):
            dismiss_teacher(course, user)
        elif course.roster.exists():
            message = _(
                "“%(name)s” has students and no other instructor. Add another instructor first."
            )
            raise Refusal(message % {"name": course})
        else:
            course.delete()
    entries = RosterEntry.objects.filter(user=user)
    entries.exclude(pk__in=Authorship.objects.values("entry")).delete()
    own = {"own_email": user.email, "own_student_number": user.student_number}
    entries.update(user=None, own_name=user.get_full_name(), **own)
    user.lti_identities.all().delete()
    WrongCode.objects.filter(user=user).delete()
    for model in (Remark, Bundle, Intake, PracticeStory):
        model.objects.filter(owner=user).delete()
