"""Forms for signing up, editing a profile and confirming an account's deletion."""

from typing import Any

from allauth.core import context
from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from classroom.courses import find_course, join_course
from classroom.models import Course
from fmea_site.accounts.models import User
from fmea_site.accounts.registration import check_email_is_free


class AuthorForm(forms.Form):
    """What exports say about an author."""

    full_name = forms.CharField(
        label=_("Full name"),
        max_length=150,
        help_text=_("It appears on the sheets that you download."),
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    student_number = forms.CharField(
        label=_("Student number"),
        max_length=40,
        required=False,
        help_text=_("Leave it empty if you have none."),
    )


class SignupForm(AuthorForm):
    """allauth adds the username, the email address and the password."""

    field_order = ["code", "full_name", "student_number", "email", "username", "password1"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if settings.SIGNUP == "code":
            followed = context.request.session.get("joining", [""])[0] if context.request else ""
            self.fields["code"] = forms.CharField(
                label=_("Join code"),
                max_length=40,
                initial=followed,
                help_text=_("Ask your instructor for the code."),
            )

    def clean_code(self) -> Course:
        """Guessing is held back by the limit on sign-ups."""
        course = find_course(self.cleaned_data["code"])
        if course is None:
            raise ValidationError(_("No course has this code. Check it, or ask your instructor."))
        if course.archived or not course.joining_open:
            raise ValidationError(_("This course is closed to new students. Ask your instructor."))
        return course

    def signup(self, request: HttpRequest, user: User) -> None:
        user.full_name = self.cleaned_data["full_name"]
        user.student_number = self.cleaned_data["student_number"]
        user.save()
        if course := self.cleaned_data.get("code"):
            join_course(course=course, user=user)


class ProfileForm(AuthorForm):
    email = forms.EmailField(label=_("Email address"), max_length=254)

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data, initial={name: getattr(user, name) for name in self.base_fields})
        self.user = user

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        check_email_is_free(email, self.user)
        return email


class ConfirmForm(forms.Form):
    """The password, or the username of someone who has only single sign-on."""

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data)
        self.user = user
        if user.has_usable_password():
            self.fields["proof"] = forms.CharField(
                label=_("Your password"), strip=False, widget=forms.PasswordInput
            )
        else:
            self.fields["proof"] = forms.CharField(label=_("Type your username to confirm"))

    def clean_proof(self) -> None:
        proof = self.cleaned_data["proof"]
        if not self.user.has_usable_password():
            if proof != self.user.username:
                raise ValidationError(_("This is not your username."))
        elif not self.user.check_password(proof):
            raise ValidationError(_("This is not your current password."))
