"""One-time password reset links for students, which need no mail server."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.access import is_instructor
from classroom.models import Course, PasswordLink, RosterEntry
from fmea_common.errors import Refusal

VALID_FOR = timedelta(days=2)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _is_only_a_student(user: Any) -> bool:
    if user is None or is_instructor(user) or user.is_staff:
        return False
    return not Course.objects.filter(instructors=user).exists()


@transaction.atomic
def give_link(*, entry: RosterEntry, by: AbstractBaseUser) -> str:
    """Returns its token. Earlier links for this student stop working."""
    if not _is_only_a_student(entry.user):
        raise Refusal(_("A password link works only for a student’s account."))
    # Or Moodle's teachers could reach their students' other courses.
    if hasattr(entry.course, "lti") and not is_instructor(by):
        raise Refusal(_("This student logs in through Moodle."))
    token, now = secrets.token_urlsafe(24), timezone.now()
    entry.password_links.filter(expires_at__gt=now).update(expires_at=now)
    entry.password_links.create(
        given_by_id=by.pk, digest=_digest(token), expires_at=now + VALID_FOR
    )
    return token


def usable_link(token: str) -> PasswordLink:
    """The account is looked at again, since it may have become an instructor's meanwhile."""
    fresh = PasswordLink.objects.filter(used_at=None, expires_at__gt=timezone.now())
    link = fresh.filter(digest=_digest(token), entry__removed=False).first()
    if link is None or not _is_only_a_student(link.entry.user):
        raise Refusal(
            _("This link has been used or has expired. Ask your instructor for a new one.")
        )
    return link


@transaction.atomic
def use_link(*, token: str, password: str) -> None:
    link = usable_link(token)
    user = link.entry.user
    if user and PasswordLink.objects.filter(pk=link.pk, used_at=None).update(
        used_at=timezone.now()
    ):
        user.set_password(password)
        user.save(update_fields=["password"])
