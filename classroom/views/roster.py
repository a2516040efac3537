"""Views of a course's roster and its password reset links."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from classroom import password_links
from classroom.access import course_for, taught
from classroom.courses import (
    compare_roster,
    fill_roster,
    merge_entries,
    newcomers,
    roster_of,
    set_group,
    set_removed,
)
from classroom.lti.views.context import roster_context
from classroom.models import Course, PasswordLink, RosterEntry
from classroom.moodle.matching import Person, name_words
from classroom.moodle.participants import read_participants
from classroom.views.form_targets import posted_from
from classroom.views.uploads import uploaded
from fmea_common.errors import Refusal
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number


def _namesakes(entry: RosterEntry, accounts: dict[RosterEntry, set[str]]) -> list[RosterEntry]:
    """The accounts that may be this person's, the likeliest first."""
    words, email = set(name_words(str(entry))), entry.email.casefold()
    likeness = {
        one: (bool(email) and one.email.casefold() == email, len(words & theirs))
        for one, theirs in accounts.items()
    }
    alike = [one for one in likeness if any(likeness[one])]
    return sorted(alike, key=likeness.__getitem__, reverse=True)[:10]


def _page(request: LoggedInRequest, course: Course, **more: Any) -> HttpResponse:
    links = PasswordLink.objects.filter(entry__course=course).select_related(
        "entry__user", "given_by"
    )
    entries = roster_of(course)
    accounts = {one: set(name_words(str(one))) for one in entries if one.user_id}
    context = {
        "course": course,
        "roster": [(one, [] if one.user_id else _namesakes(one, accounts)) for one in entries],
        "groups": sorted({one.group for one in entries} - {""}),
        "removed": course.roster.filter(removed=True).select_related("user"),
        "password_links": links.order_by("-pk"),
    }
    return render(request, "classroom/roster.html", context | roster_context(course) | more)


@page_with_form
def roster(request: LoggedInRequest, course_id: int) -> HttpResponse:
    """A POST checks the roster against Moodle's participants, and changes nothing."""
    course = taught(course_for(request.user, course_id))
    if request.method == "POST":
        with telling_refusals(request):
            theirs = read_participants(uploaded(request))
            found, missing = compare_roster(course, theirs)
            rows = [(one.name, one.email, one.group) for one in theirs]
            comparison = {
                "matched": len(found),
                "missing": missing,
                "strangers": [one for one in roster_of(course) if one not in found],
                "new": len(newcomers(course, missing)),
                "regrouped": sum(one.group not in (None, our.group) for our, one in found.items()),
                "has_groups": theirs[0].group is not None,
                "people": signing.dumps(rows, salt=f"roster {course.pk}", compress=True),
            }
            return _page(request, course, comparison=comparison)
    return _page(request, course)


@posted_from("classroom:roster", "course_id")
def fill(request: LoggedInRequest, course_id: int) -> HttpResponse:
    """The comparison's form carries Moodle's list, so that it need not be uploaded again."""
    course = taught(course_for(request.user, course_id))
    with telling_refusals(request):
        try:
            rows = signing.loads(request.POST.get("people", ""), salt=f"roster {course.pk}")
        except signing.BadSignature:
            raise Refusal(_("Compare the roster with Moodle’s list again.")) from None
        added, moved = fill_roster(course=course, people=[Person(*row) for row in rows])
        message = _("Students added: %(added)d. Groups changed: %(moved)d.")
        messages.success(request, message % {"added": added, "moved": moved})
    return redirect("classroom:roster", course.pk)


@posted_from("classroom:roster", "course_id")
def roster_action(request: LoggedInRequest, course_id: int, entry_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    entry, action = get_object_or_404(course.roster, pk=entry_id), request.POST.get("action")
    with telling_refusals(request):
        if action == "password":
            token = password_links.give_link(entry=entry, by=request.user)
            link = request.build_absolute_uri(reverse("classroom:new_password", args=[token]))
            return _page(request, course, link=link, link_for=entry)
        if action == "group":
            set_group(entry=entry, group=request.POST.get("group", ""))
        elif "into" in request.POST:
            into = get_object_or_404(course.roster, pk=whole_number(request.POST.get("into")))
            if "sure" not in request.POST:
                both = course.assignments.filter(submissions__authorships__entry=entry).filter(
                    submissions__authorships__entry=into
                )
                return _page(request, course, merging=entry, into=into, both=both.distinct())
            merge_entries(entry=entry, into=into)
            messages.success(request, _("The hand-ins now belong to %(name)s.") % {"name": into})
        else:
            set_removed(entry=entry, removed=action == "remove")
    return redirect("classroom:roster", course.pk)


@login_not_required
@page_with_form
def new_password(request: HttpRequest, token: str) -> HttpResponse:
    with telling_refusals(request):
        user: Any = password_links.usable_link(token).entry.user
        form = SetPasswordForm(user, request.POST if request.method == "POST" else None)
        if not form.is_valid():
            return render(request, "classroom/new_password.html", {"form": form, "account": user})
        password_links.use_link(token=token, password=form.cleaned_data["new_password1"])
        messages.success(request, _("Your password has been changed."))
    return redirect("account_login")
