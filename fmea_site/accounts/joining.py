"""Join an account that a Moodle launch made to one that its owner had before.

They prove both: they ask while logged in to the first, and confirm after logging in to the other.
"""

import time
from contextlib import suppress
from typing import Any, cast

from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from classroom import courses, teams
from classroom.models import RosterEntry
from fmea_common.errors import Refusal
from fmea_common.web import page_with_form, telling_refusals
from fmea_site.accounts.account_deletion import delete_account
from fmea_site.accounts.models import User
from worksheets.collaboration.roles import EDITORS, Role
from worksheets.models import Membership

JOINING_SECONDS = 600
_APPS_WITH_WORK = ("scales", "worksheets", "reliability", "classroom")


def can_be_joined(user: User) -> bool:
    return not user.is_superuser and user.lti_identities.filter(made_account=True).exists()


@transaction.atomic
def join_accounts(*, made: User, into: User) -> None:
    """All of the first account's work and courses move, and it is then deleted."""
    if into.is_superuser or into.is_staff:
        raise Refusal(_("An administrator’s account cannot be joined to Moodle."))
    if made == into or not can_be_joined(made):
        raise Refusal(_("Log in to your other account, and not to the one from Moodle."))
    for entry in RosterEntry.objects.filter(user=made):
        if own := entry.course.roster.filter(user=into).first():
            entry.user = None
            entry.save(update_fields=["user"])
            courses.merge_entries(entry=entry, into=own)
    editing = Membership.objects.filter(user=made, role__in=EDITORS).values("sheet")
    Membership.objects.filter(user=into, sheet__in=editing).update(role=Role.EDITOR)
    made.lti_identities.update(made_account=False)
    _move_rows(made, into)
    Membership.objects.filter(user=into, sheet__owner=into).exclude(role=Role.REVIEWER).delete()
    for entry in RosterEntry.objects.filter(user=into, removed=False):
        teams.seat_newcomer(entry)
    delete_account(user=made)


def _move_rows(made: User, into: User) -> None:
    """Whatever points at the account. Where the other has the same already, that one stands."""
    relation: Any
    for relation in User._meta.get_fields(include_hidden=True):
        model = relation.related_model
        if relation.one_to_many and model._meta.app_label in _APPS_WITH_WORK:
            name = relation.field.name
            rows = model._base_manager.filter(**{name: made})
            try:
                with transaction.atomic():
                    rows.update(**{name: into})
            except IntegrityError:
                for pk in list(rows.values_list("pk", flat=True)):
                    with suppress(IntegrityError), transaction.atomic():
                        rows.filter(pk=pk).update(**{name: into})


@require_POST
def ask(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    if not can_be_joined(user):
        raise Http404
    logout(request)
    request.session["joining_account"] = [user.pk, time.time()]
    messages.info(request, _("Now log in to the account that you had before."))
    return redirect_to_login(reverse("account_join"))


@page_with_form
def confirm(request: HttpRequest) -> HttpResponse:
    made_id, asked_at = request.session.get("joining_account", (0, 0))
    made = User.objects.filter(pk=made_id, is_active=True).first()
    if made is None or time.time() - asked_at > JOINING_SECONDS:
        return redirect("account_profile")
    if request.method != "POST":
        return render(request, "account/join.html", {"made": made})
    del request.session["joining_account"]
    with telling_refusals(request):
        if "join" in request.POST:
            join_accounts(made=made, into=cast(User, request.user))
            messages.success(request, _("The accounts are joined. Moodle now opens this one."))
    return redirect("worksheets:list")
