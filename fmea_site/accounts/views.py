"""Views for the profile, API tokens, data export and account deletion."""

from typing import cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from classroom.lti.models import Platform
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly, count_try
from fmea_common.web import page_with_form, telling_refusals
from fmea_site.accounts.account_deletion import delete_account
from fmea_site.accounts.data_export import own_data
from fmea_site.accounts.forms import ConfirmForm, ProfileForm
from fmea_site.accounts.joining import can_be_joined
from fmea_site.accounts.models import User
from fmea_site.accounts.registration import change_profile, set_instructor
from fmea_site.accounts.tokens import make_token
from worksheets.collaboration.sharing import user_named
from worksheets.exports.formats import file_name


def ways_in(request: HttpRequest) -> dict[str, object]:
    """For templates."""
    sign_on = settings.SIGN_ON["name"] if settings.SIGN_ON else ""
    return {
        "has_mail": bool(settings.MAIL),
        "sign_on": sign_on,
        "signup": settings.SIGNUP,
        "has_platform": lambda: Platform.objects.exists(),
    }


@page_with_form
def profile(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = ProfileForm(request.POST if request.method == "POST" else None, user=user)
    if form.is_valid():
        change_profile(user=user, **form.cleaned_data)
        messages.success(request, _("Your details have been saved."))
        return redirect("account_profile")
    return render(
        request, "account/profile.html", {"form": form, "from_moodle": can_be_joined(user)}
    )


@require_POST
def new_token(request: HttpRequest) -> HttpResponse:
    """The key is shown on this answer alone, and is never put in the session or an address."""
    user = cast(User, request.user)
    key = make_token(user=user, name=request.POST.get("name", ""))
    return render(
        request, "account/profile.html", {"form": ProfileForm(None, user=user), "key": key}
    )


@require_POST
def withdraw_token(request: HttpRequest, token_id: int) -> HttpResponse:
    get_object_or_404(cast(User, request.user).tokens, pk=token_id).delete()
    messages.success(request, _("The token has been revoked."))
    return redirect("account_profile")


@require_safe
@costly
def download_data(request: HttpRequest) -> HttpResponseBase:
    user = cast(User, request.user)
    return FileResponse(
        own_data(user), as_attachment=True, filename=file_name(user.username, "zip")
    )


@page_with_form
def delete(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = ConfirmForm(request.POST if request.method == "POST" else None, user=user)
    with telling_refusals(request):
        if form.is_bound:
            count_try("confirm", user.pk, most=10, seconds=300)
        if form.is_valid():
            delete_account(user=user)
            logout(request)
            messages.success(request, _("Your account has been deleted."))
            return redirect("account_login")
    return render(request, "account/delete.html", {"form": form})


@page_with_form
def instructors(request: HttpRequest) -> HttpResponse:
    if not cast(User, request.user).is_superuser:
        raise Http404
    if request.method == "POST":
        try:
            user = user_named(request.POST.get("username", ""))
            set_instructor(user=user, instructor="remove" not in request.POST)
        except Refusal as refusal:
            messages.error(request, refusal.brief)
    context = {"instructors": User.objects.filter(is_instructor=True).order_by("username")}
    return render(request, "account/instructors.html", context)
