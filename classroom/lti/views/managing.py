"""The administrator's page of platforms, and an instructor's buttons for the roster and grades."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from classroom.access import assignment_for, course_for, taught
from classroom.forms.base import show_refusal
from classroom.lti import platforms, roster, scores
from classroom.lti.connection import origins_of, replace_key, tool_key
from classroom.lti.forms import PlatformForm
from classroom.lti.models import Context, Platform
from classroom.lti.views.frames import framed_page, opened_by_platform, our_addresses
from classroom.views.form_targets import posted_from
from fmea_common.concurrency import slow_lane
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number


@page_with_form
def platform_list(request: LoggedInRequest) -> HttpResponse:
    if not getattr(request.user, "is_superuser", False):
        raise Http404
    action = request.POST.get("action")
    form = PlatformForm(request.POST if action == "add" else None)
    context: dict[str, Any] = {"form": form, "ours": our_addresses(request)}
    if action == "link":
        path = reverse("lti:register", args=[platforms.make_link()])
        context["link"] = request.build_absolute_uri(path)
    elif action == "key":
        replace_key()
        messages.success(request, _("The key has been replaced."))
        return redirect(request.path)
    elif action in ("on", "off"):
        platform = get_object_or_404(Platform, pk=whole_number(request.POST.get("platform")) or 0)
        platforms.set_active(platform=platform, is_active=action == "on")
        return redirect(request.path)
    elif form.is_valid():
        try:
            platforms.add_platform(**form.cleaned_data)
            return redirect(request.path)
        except Refusal as refusal:
            show_refusal(form, refusal)
    context |= {"platforms": Platform.objects.all(), "key": tool_key()}
    return render(request, "classroom/lti/platforms.html", context)


@opened_by_platform
@require_GET
def register(request: HttpRequest, token: str) -> HttpResponse:
    with slow_lane():
        platform = platforms.register(
            token=token,
            configuration_url=request.GET.get("openid_configuration", ""),
            platform_token=request.GET.get("registration_token", ""),
            ours=our_addresses(request),
        )
    return framed_page("registered", {"platform": platform}, origins_of(platform.addresses))


@posted_from("classroom:roster", "course_id")
@costly
def update_roster(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    context = get_object_or_404(Context, course=course)
    with telling_refusals(request):
        if "read" in request.POST and context.members_url and context.platform.is_active:
            roster.read_roster(context=context)
            messages.success(request, _("The roster is up to date."))
        names = {key.removeprefix("group:"): name for key, name in request.POST.dict().items()}
        roster.name_groups(context=context, names=names)
    return redirect("classroom:roster", course.pk)


@posted_from("classroom:assignment", "assignment_id")
def send_again(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    scores.send_again(assignment=assignment)
    return redirect(assignment)
