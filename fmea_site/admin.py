"""Django's admin, for accounts and courses only: it would bypass the history of other data."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import UserChangeForm
from django.contrib.auth.views import redirect_to_login
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from classroom.models import Course
from classroom.teams import refresh_reviewers
from fmea_common.errors import Refusal
from fmea_site.accounts.account_deletion import delete_account
from fmea_site.accounts.models import User
from fmea_site.accounts.registration import check_email_is_free, forget_old_addresses


class Site(admin.AdminSite):
    site_header = site_title = "FMEA Classroom"
    index_title = _("Administration")

    def has_permission(self, request: HttpRequest) -> bool:
        if not getattr(request.user, "is_superuser", False):
            raise Http404
        return True

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Its own form would count no wrong passwords."""
        return redirect_to_login(request.GET.get("next", request.path))


site = Site()


class AccountForm(UserChangeForm):  # type: ignore[type-arg]
    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        check_email_is_free(email, self.instance)
        return email


@admin.register(User, site=site)
class Accounts(UserAdmin):  # type: ignore[type-arg]
    form = AccountForm
    list_display = (
        "username",
        "full_name",
        "email",
        "student_number",
        "is_instructor",
        "is_active",
    )
    list_filter = ("is_instructor", "is_superuser", "is_active")
    search_fields = ("username", "full_name", "email", "student_number")
    readonly_fields = ("last_login", "date_joined")
    fieldsets = (
        (None, {"fields": ("username", "password", "full_name", "email", "student_number")}),
        (None, {"fields": ("is_active", "is_instructor", "is_superuser", *readonly_fields)}),
    )
    filter_horizontal = ()
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.filter(deleted_at=None).order_by("username")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        """So that the last administrator cannot lock themselves out."""
        return (*self.readonly_fields, *(("is_active", "is_superuser") * (obj == request.user)))

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.save()
        forget_old_addresses(obj)

    def get_deleted_objects(self, objs: Iterable[User], request: HttpRequest) -> Any:
        return [str(user) for user in objs], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: User) -> None:
        delete_account(user=obj)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        try:
            return super().delete_view(request, object_id, extra_context)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect("admin:accounts_user_changelist")


class CourseForm(forms.ModelForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        present = self.instance.instructors.values("pk")
        field: Any = self.fields["instructors"]
        field.queryset = User.objects.filter(
            Q(is_instructor=True) | Q(is_superuser=True) | Q(pk__in=present)
        )


@admin.register(Course, site=site)
class Courses(admin.ModelAdmin):  # type: ignore[type-arg]
    """A course is made by its instructor, and is archived instead of deleted."""

    form = CourseForm
    list_display = ("name", "archived", "joining_open")
    list_filter = ("archived",)
    search_fields = ("name",)
    fields = ("name", "instructors", "joining_open", "archived")
    filter_horizontal = ("instructors",)
    view_on_site = False  # being an administrator opens no course

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        refresh_reviewers(form.instance)
