from typing import cast

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from fmea_site.accounts.forms import ProfileForm
from fmea_site.accounts.models import User
from fmea_site.accounts.registration import change_profile, set_instructor
from fmea_site.accounts.tokens import make_token
from scales.errors import Refusal
from worksheets.sharing import user_named


@require_http_methods(["GET", "HEAD", "POST"])
def profile(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = ProfileForm(request.POST if request.method == "POST" else None, user=user)
    if form.is_valid():
        change_profile(user=user, **form.cleaned_data)
        messages.success(request, _("Your details are saved."))
        return redirect("account_profile")
    return render(request, "account/profile.html", {"form": form})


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
    messages.success(request, _("The token is withdrawn."))
    return redirect("account_profile")


@require_http_methods(["GET", "HEAD", "POST"])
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
