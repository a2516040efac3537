"""Keep a course's roster and lab groups in step with Moodle's."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone
from pylti1p3.names_roles import NamesRolesProvisioningService

from classroom import courses, teams
from classroom.lti.claims import ListedMember
from classroom.lti.connection import Connector, PlatformError, translated_errors
from classroom.lti.models import Context, Identity, Member, Platform
from classroom.models import NAME_LIMIT, Course
from fmea_common.validation import excerpt

MAX_PAGES, MAX_MEMBERS = 100, 10_000


def read_roster(*, context: Context) -> None:
    """Raises PlatformError, and then changes nothing: half a list would mark the rest as gone."""
    url: str | None = context.members_url
    service = NamesRolesProvisioningService(Connector(context.platform), {})
    listed: list[ListedMember] = []
    with translated_errors():
        for _page in range(MAX_PAGES):
            answer: Any = service.get_nrps_data(url)
            listed += [ListedMember.model_validate(one) for one in answer["body"]["members"]]
            if not (url := answer["next_page_url"]) or len(listed) > MAX_MEMBERS:
                break
    if url:
        raise PlatformError("garbled")
    _store(context, [one for one in listed if one.status == "Active"])


@transaction.atomic
def _store(context: Context, listed: Sequence[ListedMember]) -> None:
    Platform.objects.select_for_update(no_key=True).only("pk").get(pk=context.platform_id)
    course, members = context.course, {one.subject: one for one in context.members.all()}
    for person in listed:
        member = members.setdefault(person.user_id, Member(context=context, subject=person.user_id))
        is_missing = not (member.entry_id or member.is_teacher or person.is_teacher)
        if is_missing:
            member.entry = course.roster.create(
                own_name=person.full_name
                or person.lis_person_sourcedid
                or f"#{person.user_id[:50]}",
                own_email=person.email,
                own_student_number=person.lis_person_sourcedid[:40],
            )
        if is_missing or member.has_left or not member.was_listed:
            member.was_listed, member.has_left = True, False
            member.save()
    present = {person.user_id for person in listed}
    for member in members.values():
        # A site's manager launches as a teacher, and is on no roster.
        if member.subject in present or member.has_left or member.is_teacher > member.was_listed:
            continue
        member.has_left = True
        member.save(update_fields=["has_left"])
        found = Identity.objects.filter(issuer=context.platform.issuer, subject=member.subject)
        if member.is_teacher and (identity := found.first()):
            dismiss_teacher(course, identity.user)
    now = timezone.now()
    Context.objects.filter(pk=context.pk).update(roster_due=None, roster_read_at=now)
    context.activities.update(compare_at=now)


def dismiss_teacher(course: Course, user: Any) -> None:
    """Even the last one, because Moodle can send another."""
    course.instructors.remove(user.pk)
    teams.refresh_reviewers(course)


def groups_of(context: Context) -> list[tuple[str, str, list[Member]]]:
    """Each group's id, its name if it was given one, and its members."""
    members = list(context.members.exclude(entry=None).select_related("entry__user"))
    ids = sorted({group for one in members for group in one.groups}, key=lambda id_: id_.zfill(40))
    return [
        (id_, context.group_names.get(id_, ""), [one for one in members if id_ in one.groups])
        for id_ in ids
    ]


def apply_groups(member: Member) -> None:
    names = (member.context.group_names.get(one) or f"#{one}" for one in member.groups)
    if member.entry:
        courses.set_group(entry=member.entry, group=", ".join(names))


@transaction.atomic
def name_groups(*, context: Context, names: Mapping[str, str]) -> None:
    for id_, old, members in groups_of(context):
        if (name := excerpt(names.get(id_, old), NAME_LIMIT)) != old:
            context.group_names[id_] = name
            for member in members:
                apply_groups(member)
    context.save(update_fields=["group_names"])
