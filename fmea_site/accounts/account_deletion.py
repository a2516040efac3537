"""Delete an account, and keep its team's sheets and its course grades."""

import secrets

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.contrib.admin.models import LogEntry
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.account_deletion import leave_courses
from fmea_common.errors import Refusal
from fmea_site.accounts.models import Token, User
from reliability.models import StoredDiagram
from scales.models import CustomScaleSet
from worksheets.collaboration.sharing import leave_sheets


@transaction.atomic
def delete_account(*, user: User) -> None:
    """A nameless row stays, so that histories still tell one author from another."""
    administrators = User.objects.filter(is_superuser=True, is_active=True).select_for_update()
    if list(administrators) == [user]:
        raise Refusal(_("This is the only administrator. Add another administrator first."))
    leave_courses(user=user)
    leave_sheets(user=user)
    StoredDiagram.objects.filter(owner=user, sheet=None).delete()
    CustomScaleSet.objects.filter(owner=user).delete()
    for model in (Token, EmailAddress, SocialAccount):
        model.objects.filter(user=user).delete()
    about = {"content_type__app_label": "accounts", "object_id": str(user.pk)}
    LogEntry.objects.filter(**about).update(object_repr="")
    user.username, user.deleted_at = f"deleted-{secrets.token_hex(6)}", timezone.now()
    user.full_name = user.email = user.student_number = ""
    user.is_active = user.is_staff = user.is_superuser = user.is_instructor = False
    user.last_login = None
    user.set_unusable_password()
    user.save()
