"""Notice what may have changed a grade, so that it is compared with Moodle's at once."""

from typing import Any

from django.db import transaction
from django.db.models.signals import post_delete, post_save
from django.utils import timezone

from classroom.lti.models import Activity
from classroom.models import (
    Assignment,
    Authorship,
    CourseRemark,
    Extension,
    GivenRemark,
    RosterEntry,
    Submission,
)

# From an activity to the changed row: a lookup, and the row's attribute that it must equal.
_PATHS: dict[type, tuple[str, str]] = {
    Assignment: ("assignment", "pk"),
    Submission: ("assignment", "assignment_id"),
    Extension: ("assignment", "assignment_id"),
    Authorship: ("assignment__submissions", "submission_id"),
    GivenRemark: ("assignment__submissions", "submission_id"),
    CourseRemark: ("assignment__course", "course_id"),
    RosterEntry: ("assignment__course", "course_id"),
}
_NO_GRADE = frozenset({"opened_by", "opened_at", "seen_grade", "group"})


def _notice(sender: type, instance: Any, update_fields: Any = None, **signal: Any) -> None:
    if update_fields and _NO_GRADE.issuperset(update_fields):
        return
    lookup, attribute = _PATHS[sender]
    affected = Activity.objects.filter(
        assignment__released=True, **{lookup: getattr(instance, attribute)}
    )

    def mark() -> None:
        if affected.exists():  # spares SQLite's write lock
            affected.update(compare_at=timezone.now())

    # After the commit, so that it adds no lock to the change's own.
    transaction.on_commit(mark, robust=True)


def watch_grades() -> None:
    for model in _PATHS:
        post_save.connect(_notice, model)
    for model in (Extension, GivenRemark):
        post_delete.connect(_notice, model)
