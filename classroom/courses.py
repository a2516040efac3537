"""Services for courses, their instructors and their rosters."""

import re
from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from classroom import teams
from classroom.access import is_instructor
from classroom.lti.models import Member
from classroom.models import (
    NAME_LIMIT,
    Assignment,
    Authorship,
    Course,
    Exercise,
    Extension,
    GradeChange,
    RosterEntry,
    Seat,
    WrongCode,
)
from classroom.moodle.matching import Match, Person, match_people
from fmea_common.errors import Refusal, TooManyTries, invalid
from fmea_common.language import folded, to_latin
from fmea_common.validation import excerpt

# Readable from the back row, and all on a Serbian keyboard in either script.
_CODE_LETTERS = "ABCDEFGHJKMNPRSTUVZ23456789"
YEAR = timedelta(weeks=52)  # which keeps the weekday
GUESSES, GUESSING_TIME = 10, timedelta(minutes=10)


def new_code() -> str:
    return get_random_string(8, _CODE_LETTERS)


def roster_of(course: Course) -> list[RosterEntry]:
    entries = course.roster.filter(removed=False).select_related("user")
    return sorted(entries, key=lambda entry: (folded(str(entry)), entry.pk))


@transaction.atomic
def create_course(*, by: AbstractBaseUser, **details: Any) -> Course:
    if not is_instructor(by):
        raise PermissionDenied
    course = Course.objects.create(join_code=new_code(), **details)
    course.instructors.add(by.pk)
    return course


def change_course(*, course: Course, **details: Any) -> None:
    Course.objects.filter(pk=course.pk).update(**details)


def renew_code(*, course: Course) -> None:
    change_course(course=course, join_code=new_code(), joining_open=True)


@transaction.atomic
def copy_course(*, course: Course, by: AbstractBaseUser) -> Course:
    """With its assignments 52 weeks later, on the same weekdays, and with no students."""
    name = (_("%(name)s (copy)") % {"name": course.name})[:NAME_LIMIT]
    copy = create_course(by=by, name=name, time_zone=course.time_zone)
    copy.instructors.add(*course.instructors.all())
    for assignment in course.assignments.all():
        copy_assignment(assignment=assignment, into=copy, years=1)
    copy_teaching_aids(course=course, into=copy)
    return copy


def copy_assignment(*, assignment: Assignment, into: Course, years: int) -> Assignment:
    copy, zone = Assignment.objects.get(pk=assignment.pk), ZoneInfo(assignment.course.time_zone)
    copy.pk, copy.course, copy.released = None, into, False
    copy.due = copy.due.astimezone(zone) + years * YEAR
    copy.opens = copy.opens and copy.opens.astimezone(zone) + years * YEAR
    copy.save(force_insert=True)
    return copy


def copy_teaching_aids(*, course: Course, into: Course) -> None:
    for remark in course.remarks.all():
        into.remarks.get_or_create(text=remark.text, points=remark.points)
    for one in course.components.all():
        into.components.get_or_create(name=one.name, defaults={"part_json": one.part_json})


@transaction.atomic
def add_instructor(*, course: Course, user: AbstractBaseUser) -> None:
    if not is_instructor(user):
        raise invalid("username", _("This is not an instructor’s account."))
    course.instructors.add(user.pk)
    teams.refresh_reviewers(course)


@transaction.atomic
def remove_instructor(*, course: Course, user: AbstractBaseUser) -> None:
    Course.objects.select_for_update().get(pk=course.pk)  # or two could each remove the other
    course.instructors.remove(user.pk)
    if not course.instructors.exists():
        raise Refusal(_("A course needs at least one instructor."))
    teams.refresh_reviewers(course)


def find_course(code: str) -> Course | None:
    """Whoever calls this must limit how often."""
    return Course.objects.filter(join_code=re.sub("[^A-Z0-9]", "", to_latin(code).upper())).first()


def course_with_code(*, code: str, user: AbstractBaseUser) -> Course:
    """Wrong codes are counted for each account, because a whole lab shares one address."""
    guesses = WrongCode.objects.filter(user_id=user.pk)
    guesses.filter(at__lt=timezone.now() - GUESSING_TIME).delete()
    if guesses.count() >= GUESSES:
        raise TooManyTries(_("Too many incorrect codes. Try again in ten minutes."))
    course = find_course(code)
    if course is None:
        WrongCode.objects.create(user_id=user.pk)
        raise invalid("code", _("No course has this code. Check it, or ask your instructor."))
    return course


@transaction.atomic
def join_course(*, course: Course, user: Any) -> None:
    if course.instructors.filter(pk=user.pk).exists():
        return
    entry = course.roster.filter(user=user).first()
    if entry and entry.removed:
        raise invalid("code", _("You were removed from this course. Ask your instructor."))
    if entry is None and (course.archived or not course.joining_open):
        raise invalid("code", _("This course is closed to new students. Ask your instructor."))
    own = {
        "own_name": user.get_full_name(),
        "own_email": user.email,
        "own_student_number": user.student_number,
    }
    if entry is None:
        _take_over(course, user)
    entry, _new = course.roster.get_or_create(user=user, defaults=own)
    teams.seat_newcomer(entry)


def _lock_roster(course: Course) -> None:
    Course.objects.select_for_update(no_key=True).only("pk").get(pk=course.pk)


def _take_over(course: Course, user: Any) -> None:
    """Emails are not verified, so an address alone gives nobody hand-ins or a place in a team."""
    if not user.email:
        return
    waiting = course.roster.filter(user=None, removed=False, own_email__iexact=user.email, lti=None)
    entry = waiting.exclude(pk__in=Authorship.objects.values("entry")).order_by("pk").first()
    if entry and waiting.filter(pk=entry.pk).update(user=user):
        Seat.objects.filter(entry=entry).delete()


def compare_roster(
    course: Course, people: Sequence[Person]
) -> tuple[dict[RosterEntry, Person], list[tuple[Person, Match]]]:
    """Who is on both lists, and who is only in Moodle's. That lists the instructors too."""
    staff = {one.email.casefold() for one in course.instructors.all()} - {""}
    theirs = list(
        {
            one.email.casefold() or index: one
            for index, one in enumerate(people)
            if one.name or one.email
        }.values()
    )
    ours = roster_of(course)
    matches = match_people(theirs, [Person(str(one), one.email) for one in ours])
    pairs = list(zip(theirs, matches, strict=True))
    return (
        {ours[match.index]: one for one, match in pairs if match.index is not None},
        [pair for pair in pairs if pair[1].index is None and pair[0].email.casefold() not in staff],
    )


def newcomers(course: Course, missing: Sequence[tuple[Person, Match]]) -> list[Person]:
    """Not those who may be here under a shared name, nor those who were taken off the course."""
    people = [one for one, match in missing if match.how == "none"]
    removed = course.roster.filter(removed=True).select_related("user")
    matches = match_people(people, [Person(str(one), one.email) for one in removed])
    return [one for one, match in zip(people, matches, strict=True) if match.how == "none"]


@transaction.atomic
def fill_roster(*, course: Course, people: Sequence[Person]) -> tuple[int, int]:
    """From Moodle's participants. Returns how many were added, and how many changed group."""
    _lock_roster(course)  # so that a double click adds everyone once
    found, missing = compare_roster(course, people)
    moved = []
    for entry, person in found.items():
        if person.group is not None and person.group != entry.group:
            entry.group = person.group
            moved.append(entry)
    RosterEntry.objects.bulk_update(moved, ["group"])
    added = RosterEntry.objects.bulk_create(
        RosterEntry(
            course=course,
            own_name=(one.name or one.email)[:NAME_LIMIT],
            own_email=one.email,
            group=one.group or "",
        )
        for one in newcomers(course, missing)
    )
    return len(added), len(moved)


def set_group(*, entry: RosterEntry, group: str) -> None:
    entry.group = excerpt(group, NAME_LIMIT)
    entry.save(update_fields=["group"])


@transaction.atomic
def set_removed(*, entry: RosterEntry, removed: bool) -> None:
    """Their hand-ins and grades are kept, and come back with them."""
    entry.removed = removed
    entry.save(update_fields=["removed"])
    if removed:
        Seat.objects.filter(entry=entry).delete()
    else:
        teams.seat_newcomer(entry)


@transaction.atomic
def merge_entries(*, entry: RosterEntry, into: RosterEntry) -> None:
    """Someone whose work came as files has joined since, and their account takes it over."""
    if entry.user_id or not into.user_id:
        raise Refusal(
            _("You can only merge a student without an account into a student with an account.")
        )
    if entry.group and not into.group:
        set_group(entry=into, group=entry.group)
    if not Member.objects.filter(entry=into).exists():
        Member.objects.filter(entry=entry).update(entry=into)
    theirs = Authorship.objects.filter(entry=into).values("submission")
    Authorship.objects.filter(entry=entry, submission__in=theirs).delete()
    for model in (Authorship, Extension, GradeChange):
        model.objects.filter(entry=entry).update(entry=into)
    if Exercise.objects.filter(entry=entry).exists():
        set_removed(entry=entry, removed=True)  # a diagram, once given, is kept
    else:
        entry.delete()
