"""Views for sharing a sheet: members, links, joining and leaving."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from fmea_common.errors import Refusal
from fmea_common.saving import cleaned
from fmea_common.web import LoggedInRequest
from worksheets.access import sheet_for
from worksheets.collaboration import sharing
from worksheets.collaboration.roles import INVITED, OWNER
from worksheets.models import Invitation, Sheet


class MemberForm(forms.Form):
    """The services say what is wrong with a name or a role."""

    username = forms.CharField(required=False)
    role = forms.CharField(required=False)


def _page(request: LoggedInRequest, sheet: Sheet, error: str = "") -> HttpResponse:
    links = {
        one.role: request.build_absolute_uri(reverse("worksheets:join", args=[one.token]))
        for one in sheet.invitations.all()
    }
    context = {
        "sheet": sheet,
        "people": sharing.people_of(sheet),
        "links": [(role, links.get(role)) for role in INVITED],
        "roles": INVITED,
        "error": error,
        "form": MemberForm(request.POST if error else None),
    }
    return render(request, f"worksheets/{'members' if request.htmx else 'sharing'}.html", context)


def _changed(request: LoggedInRequest, sheet: Sheet) -> HttpResponse:
    if request.htmx:  # read again, since the owner may have become an editor
        return _page(request, sheet_for(request.user, sheet.pk))
    return redirect("worksheets:members", sheet.pk)


@require_safe
def members(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    return _page(request, sheet_for(request.user, sheet_id))


@require_POST
def change_member(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """Give someone a role, or with the role "none" take theirs away."""
    sheet = sheet_for(request.user, sheet_id, OWNER)
    try:
        asked = cleaned(MemberForm(request.POST))
        user, role = sharing.user_named(asked["username"]), asked["role"]
        if role == "owner":
            sharing.pass_ownership(sheet=sheet, to=user)
        elif role == "none":
            sharing.remove_member(sheet=sheet, user=user, by=request.user)
            messages.success(
                request,
                _("Member removed. All invitation links to this sheet have been revoked."),
            )
        else:
            sharing.share(sheet=sheet, user=user, role=role)
    except Refusal as refusal:
        return _page(request, sheet, refusal.brief)
    return _changed(request, sheet)


@require_POST
def change_link(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id, OWNER)
    verb = sharing.withdraw_link if "withdraw" in request.POST else sharing.make_link
    try:
        verb(sheet=sheet, role=request.POST.get("role"))
    except Refusal as refusal:
        return _page(request, sheet, refusal.brief)
    return _changed(request, sheet)


@require_POST
def leave(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    try:
        sharing.remove_member(sheet=sheet, user=request.user, by=request.user)
    except Refusal as refusal:
        return _page(request, sheet, refusal.brief)
    messages.success(request, _("You have left “%(title)s”.") % {"title": sheet})
    return redirect("worksheets:list")


@require_http_methods(["GET", "HEAD", "POST"])
def join(request: LoggedInRequest, token: str) -> HttpResponse:
    invitation = get_object_or_404(Invitation, token=token, sheet__deleted_at=None)
    if request.method != "POST":
        return render(request, "worksheets/join.html", {"invitation": invitation})
    sharing.join(invitation=invitation, user=request.user)
    return redirect("worksheets:editor", invitation.sheet_id)
