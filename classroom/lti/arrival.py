"""What a verified launch makes, as needed: the account, the course and the roster entry."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import count
from typing import Any

from django.contrib.auth import get_user_model
from django.db import transaction
from django.utils import timezone
from django.utils.timezone import get_default_timezone_name
from django.utils.translation import gettext as _

from classroom import courses, teams
from classroom.lti import activities, roster
from classroom.lti.claims import DEEP_LINK, Launch
from classroom.lti.connection import origin_of
from classroom.lti.models import Activity, Context, Identity, Member, Platform
from classroom.models import Course
from fmea_common.errors import Refusal
from fmea_common.language import folded

_ROSTER_FRESH_FOR = timedelta(hours=1)


@dataclass(frozen=True)
class Arrival:
    user: Any
    is_new: bool
    context: Context
    activity: Activity | None  # none in deep linking


@transaction.atomic
def arrive(*, platform: Platform, launch: Launch) -> Arrival:
    if launch.message_type == DEEP_LINK and not launch.is_teacher:
        raise Refusal(_("Only a teacher can choose an assignment."))
    # A class clicks at the same moment, and must get one course.
    Platform.objects.select_for_update(no_key=True).only("pk").get(pk=platform.pk)
    user, is_new = _account(platform, launch)
    context = _context(platform, launch)
    member, _new = context.members.get_or_create(subject=launch.sub)
    (_admit_teacher if launch.is_teacher else _admit_student)(member, user, launch)
    member.is_teacher, member.has_left = launch.is_teacher, False
    member.save()
    activity = None
    if launch.message_type != DEEP_LINK:
        activity = activities.activity_for(context=context, launch=launch, user=user)
    return Arrival(user, is_new, context, activity)


def _account(platform: Platform, launch: Launch) -> tuple[Any, bool]:
    users: Any = get_user_model().objects
    identity = Identity.objects.filter(issuer=platform.issuer, subject=launch.sub).first()
    if identity is None:
        email = launch.email.lower()
        user = users.create_user(
            _free_username(launch),
            email="" if users.filter(email__iexact=email).exists() else email,
            full_name=launch.full_name,
            student_number=launch.lis.person_sourcedid[:40],
        )
        Identity.objects.create(
            issuer=platform.issuer, subject=launch.sub, user=user, name=launch.full_name
        )
        return user, True
    if not identity.user.is_active:
        raise Refusal(_("Your account here is switched off. Ask the site’s administrator."))
    if identity.made_account and launch.full_name not in ("", identity.name):
        identity.name = identity.user.full_name = launch.full_name
        identity.save(update_fields=["name"])
        identity.user.save(update_fields=["full_name"])
    return identity.user, False


def _free_username(launch: Launch) -> str:
    """Teammates type it to share a sheet, so it follows the name."""
    words = [word for word in folded(launch.full_name).split() if word.isascii()]
    stem = ".".join(words if len(words) > 1 else ["moodle", *words])[:60]
    similar = get_user_model().objects.filter(username__istartswith=stem)
    taken = {name.lower() for name in similar.values_list("username", flat=True)}
    names = (stem + (str(number) if number > 1 else "") for number in count(1))
    return next(name for name in names if name not in taken)


def _context(platform: Platform, launch: Launch) -> Context:
    """Its course is closed to the join code, since Moodle says who is in it."""
    ids = {"deployment": launch.deployment, "context_id": launch.context.id}
    context = platform.contexts.filter(**ids).first()
    if context is None:
        course = Course.objects.create(
            name=launch.context.title or launch.context.label or "Moodle",
            time_zone=get_default_timezone_name(),
            join_code=courses.new_code(),
            joining_open=False,
        )
        context = platform.contexts.create(course=course, language=launch.serbian or "en", **ids)
    if origin_of(url := launch.roster.context_memberships_url):
        context.members_url, now, read_at = url, timezone.now(), context.roster_read_at
        if launch.is_teacher or not read_at or now - read_at > _ROSTER_FRESH_FOR:
            context.roster_due = now
        context.save(update_fields=["members_url", "roster_due"])
    return context


def _admit_teacher(member: Member, user: Any, launch: Launch) -> None:
    """Moodle's roster lists a non-editing teacher as a student, so they may have an entry."""
    course = member.context.course
    if not course.instructors.filter(pk=user.pk).exists():
        course.instructors.add(user.pk)
        teams.refresh_reviewers(course)
    if member.entry and not member.entry.removed:
        courses.set_removed(entry=member.entry, removed=True)
        if not member.entry.user_id and not member.entry.has_work:
            member.entry.delete()
            member.entry = None


def _admit_student(member: Member, user: Any, launch: Launch) -> None:
    course, entry = member.context.course, member.entry
    if member.is_teacher:  # they have lost that role, or have switched to a student's view
        roster.dismiss_teacher(course, user)
    own = course.roster.filter(user=user).first()
    if entry and own and entry != own and not entry.user_id:
        courses.merge_entries(entry=entry, into=own)
    if own is None:
        own = entry if entry and not entry.user_id else course.roster.model(course=course)
        own.user, own.own_name, own.own_email = user, user.get_full_name(), launch.email
        own.save()
        teams.seat_newcomer(own)
    if own.removed and member.is_teacher:
        courses.set_removed(entry=own, removed=False)
    elif own.removed:
        raise Refusal(_("You were removed from this course. Ask your instructor."))
    if entry != own or member.has_left:
        Member.objects.filter(entry=own).exclude(pk=member.pk).update(entry=None)
        member.context.activities.update(compare_at=timezone.now())
    member.entry = own
    if launch.groups is not None and launch.groups != member.groups:
        member.groups = launch.groups
        roster.apply_groups(member)
