"""Services that grant and revoke access to a sheet."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib.auth import get_user_model
from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal, invalid
from fmea_common.validation import excerpt
from worksheets.collaboration.presence import remove_user
from worksheets.collaboration.roles import INVITED, Role
from worksheets.models import CommentsRead, Invitation, Membership, Sheet, Upload
from worksheets.storage import lock

# Sent with `sheet` when its people have changed, once its lock is released.
members_changed = Signal()


@contextmanager
def _changing_members(sheet: Sheet, user: AbstractBaseUser) -> Iterator[None]:
    with transaction.atomic():
        lock(sheet)  # so that ownership cannot pass to or from this user halfway through
        if sheet.memberships.filter(user_id=user.pk, role=Role.REVIEWER).exists():
            raise Refusal(
                _("An instructor’s access comes from the course, and cannot be changed here.")
            )
        yield
    members_changed.send(Sheet, sheet=sheet)


def people_of(sheet: Sheet) -> list[tuple[Any, Role]]:
    """The owner first, and then the members as they joined."""
    members = sheet.memberships.select_related("user")
    return [(sheet.owner, Role.OWNER), *((one.user, Role(one.role)) for one in members)]


def _invited_role(role: object) -> Role:
    if role not in INVITED:
        message = _("This must be one of: %(values)s.") % {"values": ", ".join(INVITED)}
        raise invalid("role", message)
    return Role(str(role))


def user_named(username: str) -> Any:
    name = excerpt(username, 150)
    user = get_user_model().objects.filter(username__iexact=name, is_active=True).first()
    if user is None:
        message = _("There is no account with the username “%(name)s”.") % {"name": excerpt(name)}
        raise invalid("username", message)
    return user


def share(*, sheet: Sheet, user: AbstractBaseUser, role: object) -> None:
    """Add a member, or change their role."""
    with _changing_members(sheet, user):
        if user.pk == sheet.owner_id:
            raise invalid("username", _("This person owns the sheet."))
        defaults = {"role": _invited_role(role)}
        Membership.objects.update_or_create(sheet=sheet, user_id=user.pk, defaults=defaults)


def remove_member(*, sheet: Sheet, user: AbstractBaseUser, by: AbstractBaseUser) -> None:
    """Removing someone else also withdraws the links, or they could come straight back."""
    with _changing_members(sheet, user):
        if user.pk == sheet.owner_id:
            raise Refusal(_("An owner cannot leave. Make someone else the owner first."))
        removed, _counts = sheet.memberships.filter(user_id=user.pk).delete()
        if removed and by.pk != user.pk:
            sheet.invitations.all().delete()
        remove_user(sheet_id=sheet.pk, user=user)


def pass_ownership(*, sheet: Sheet, to: AbstractBaseUser) -> None:
    """The former owner stays on as an editor."""
    with _changing_members(sheet, to):
        if not sheet.memberships.filter(user_id=to.pk).delete()[0]:
            raise Refusal(_("Only a member can become the owner."))
        Membership.objects.create(sheet=sheet, user_id=sheet.owner_id, role=Role.EDITOR)
        sheet.owner_id = to.pk
        sheet.save(update_fields=["owner"])


@transaction.atomic
def leave_sheets(*, user: AbstractBaseUser) -> None:
    """For an account that is deleted. Its sheets pass to their first editor, or go with it."""
    for sheet in Sheet.objects.filter(owner_id=user.pk):
        if heir := sheet.memberships.filter(role=Role.EDITOR).first():
            pass_ownership(sheet=sheet, to=heir.user)
        else:
            sheet.delete()
    for membership in Membership.objects.filter(user_id=user.pk).select_related("sheet"):
        membership.delete()
        remove_user(sheet_id=membership.sheet_id, user=user)
        members_changed.send(Sheet, sheet=membership.sheet)
    CommentsRead.objects.filter(user_id=user.pk).delete()
    Upload.objects.filter(owner_id=user.pk).delete()


def make_link(*, sheet: Sheet, role: object) -> Invitation:
    defaults = {"token": secrets.token_urlsafe(18)}
    return sheet.invitations.get_or_create(role=_invited_role(role), defaults=defaults)[0]


def withdraw_link(*, sheet: Sheet, role: object) -> None:
    """Those who have joined by it stay."""
    sheet.invitations.filter(role=_invited_role(role)).delete()


def join(*, invitation: Invitation, user: AbstractBaseUser) -> None:
    """A link changes no role that someone has already, except to make a viewer an editor."""
    sheet = invitation.sheet
    settled = sheet.memberships.filter(user_id=user.pk).exclude(role=Role.VIEWER).exists()
    if user.pk != sheet.owner_id and not settled:
        share(sheet=sheet, user=user, role=invitation.role)
