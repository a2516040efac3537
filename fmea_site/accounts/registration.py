"""Services that create and change accounts outside the sign-up page."""

from allauth.account.models import EmailAddress
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_site.accounts.models import User

# Without the letters and digits that are mistaken for each other on paper.
_PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789"


def add_user(
    *,
    username: str,
    instructor: bool = False,
    administrator: bool = False,
    full_name: str = "",
    email: str = "",
    student_number: str = "",
) -> str:
    """Make an account, and return its first password."""
    if User.objects.filter(username__iexact=username).exists():
        raise Refusal(_("There is already an account named %(name)s.") % {"name": username})
    password = get_random_string(14, _PASSWORD_LETTERS)
    user = User(
        username=username,
        is_instructor=instructor,
        is_superuser=administrator,
        full_name=full_name,
        email=email.lower(),
        student_number=student_number,
    )
    user.set_password(password)
    try:
        user.full_clean()
        check_email_is_free(user.email, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages)) from None
    user.save()
    return password


def check_email_is_free(email: str, user: User) -> None:
    if email and User.objects.filter(email__iexact=email).exclude(pk=user.pk).exists():
        raise ValidationError(_("Another account has this email address."))


@transaction.atomic
def change_profile(*, user: User, full_name: str, email: str, student_number: str) -> None:
    user.full_name, user.email, user.student_number = full_name, email, student_number
    user.save(update_fields=["full_name", "email", "student_number"])
    forget_old_addresses(user)


def forget_old_addresses(user: User) -> None:
    """allauth's own record would still let them log in."""
    EmailAddress.objects.filter(user=user).exclude(email=user.email).delete()


def set_instructor(*, user: User, instructor: bool) -> None:
    """An instructor may create courses. Taking that back leaves them their present ones."""
    User.objects.filter(pk=user.pk).update(is_instructor=instructor)
