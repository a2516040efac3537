from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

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

    field_order = ["full_name", "student_number", "email", "username", "password1"]

    def signup(self, request: HttpRequest, user: User) -> None:
        user.full_name = self.cleaned_data["full_name"]
        user.student_number = self.cleaned_data["student_number"]
        user.save()


class ProfileForm(AuthorForm):
    email = forms.EmailField(label=_("Email address"), max_length=254)

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data, initial={name: getattr(user, name) for name in self.base_fields})
        self.user = user

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        check_email_is_free(email, self.user)
        return email
