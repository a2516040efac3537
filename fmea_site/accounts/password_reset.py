"""Password reset by email. These pages exist only when mail is configured."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fmea_common.concurrency import slow_lane
from fmea_common.rate_limits import address_of, count_try
from fmea_common.web import page_with_form


class ResetForm(PasswordResetForm):
    email = forms.EmailField(label=gettext_lazy("Email address"), max_length=254)


@login_not_required
@page_with_form
def ask_for_link(request: HttpRequest) -> HttpResponse:
    """The answer is the same for any address, so it does not tell who has an account."""
    if not settings.MAIL:
        raise Http404
    form = ResetForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "account/password_reset.html", {"form": form})
    count_try("reset", address_of(request), most=200, seconds=600)
    count_try("reset", form.cleaned_data["email"].lower(), most=3, seconds=600)
    with slow_lane():  # a mail server may take its time
        form.save(
            request=request,
            use_https=request.is_secure(),
            subject_template_name="account/reset_subject.txt",
            email_template_name="account/reset_mail.txt",
        )
    messages.success(
        request, _("If an account uses this address, we have sent it a password reset link.")
    )
    return redirect("account_login")


class FollowLink(views.PasswordResetConfirmView):
    template_name = "account/password_reset_link.html"
    success_url = reverse_lazy("account_login")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("Your password has been changed."))
        return super().form_valid(form)


@login_not_required
def follow_link(request: HttpRequest, uidb64: str, token: str) -> HttpResponseBase:
    if not settings.MAIL:
        raise Http404
    return FollowLink.as_view()(request, uidb64=uidb64, token=token)
