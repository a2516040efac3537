"""The verbs that give and take away access to a sheet."""

import secrets
from typing import Any

from django.contrib.auth import get_user_model
from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils.translation import gettext as _

from scales.errors import Invalid, Problem, Refusal
from scales.validation import excerpt
from worksheets.models import Invitation, Membership, Sheet
from worksheets.presence import remove_user
from worksheets.roles import INVITED, Role
from worksheets.storage import lock


def people_of(sheet: Sheet) -> list[tuple[Any, Role]]:
    """The owner first, and then the members as they joined."""
    members = sheet.memberships.select_related("user")
    return [(sheet.owner, Role.OWNER), *((one.user, Role(one.role)) for one in members)]


def _invited_role(role: object) -> Role:
    if role not in INVITED:
        message = _("This must be one of: %(values)s.") % {"values": ", ".join(INVITED)}
        raise Invalid([Problem(("role",), message)])
    return Role(str(role))


def user_named(username: str) -> Any:
    name = excerpt(username, 150)
    user = get_user_model().objects.filter(username__iexact=name, is_active=True).first()
    if user is None:
        message = _("There is no account with the username “%(name)s”.") % {"name": excerpt(name)}
        raise Invalid([Problem(("username",), message)])
    return user


@transaction.atomic
def share(*, sheet: Sheet, user: AbstractBaseUser, role: object) -> None:
    """Add a member, or change their role."""
    lock(sheet)  # so that ownership cannot pass to this user halfway through
    if user.pk == sheet.owner_id:
        raise Invalid([Problem(("username",), _("This person owns the sheet."))])
    defaults = {"role": _invited_role(role)}
    Membership.objects.update_or_create(sheet=sheet, user_id=user.pk, defaults=defaults)


@transaction.atomic
def remove_member(*, sheet: Sheet, user: AbstractBaseUser, by: AbstractBaseUser) -> None:
    """Removing someone else also withdraws the links, or they could come straight back."""
    lock(sheet)
    if user.pk == sheet.owner_id:
        raise Refusal(_("An owner cannot leave. Make someone else the owner first."))
    removed, _counts = sheet.memberships.filter(user_id=user.pk).delete()
    if removed and by.pk != user.pk:
        sheet.invitations.all().delete()
    remove_user(sheet_id=sheet.pk, user=user)


@transaction.atomic
def pass_ownership(*, sheet: Sheet, to: AbstractBaseUser) -> None:
    """The former owner stays on as an editor."""
    lock(sheet)
    if not sheet.memberships.filter(user_id=to.pk).delete()[0]:
        raise Refusal(_("Only a member can become the owner."))
    Membership.objects.create(sheet=sheet, user_id=sheet.owner_id, role=Role.EDITOR)
    sheet.owner_id = to.pk
    sheet.save(update_fields=["owner"])


def make_link(*, sheet: Sheet, role: object) -> Invitation:
    defaults = {"token": secrets.token_urlsafe(18)}
    return sheet.invitations.get_or_create(role=_invited_role(role), defaults=defaults)[0]


def withdraw_link(*, sheet: Sheet, role: object) -> None:
    """Those who have joined by it stay."""
    sheet.invitations.filter(role=_invited_role(role)).delete()


@transaction.atomic
def join(*, invitation: Invitation, user: AbstractBaseUser) -> None:
    """A link never lowers the role that someone has already."""
    sheet = invitation.sheet
    lock(sheet)
    edits = sheet.memberships.filter(user_id=user.pk, role=Role.EDITOR).exists()
    if user.pk != sheet.owner_id and not edits:
        share(sheet=sheet, user=user, role=invitation.role)
