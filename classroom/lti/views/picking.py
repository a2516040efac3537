"""Choose or create an activity's assignment: in Moodle's frame, or after a teacher's launch."""

from typing import Any

from django.core import signing
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.utils.translation import gettext as _

from classroom.access import course_for, taught
from classroom.forms.base import show_refusal
from classroom.lti import activities
from classroom.lti.arrival import Arrival
from classroom.lti.claims import Launch
from classroom.lti.connection import PlatformError, origin_of, origins_of
from classroom.lti.forms import NewAssignmentForm
from classroom.lti.models import Activity, Context
from classroom.lti.views.frames import framed_page, opened_by_platform, our_addresses
from classroom.models import Assignment
from fmea_common.errors import Refusal
from fmea_common.web import LoggedInRequest, page_with_form
from scales.risk import whole_number

PICKING_SECONDS = 3600


def _picked(
    context: Context, user_id: int, posted: QueryDict
) -> tuple[Assignment | None, dict[str, Any]]:
    """The assignment that was chosen, if any, and else what the page needs."""
    course = context.course
    mine = Assignment.objects.filter(course__instructors=user_id).select_related("course")
    form = NewAssignmentForm(posted if "create" in posted else None)
    chosen = mine.filter(pk=whole_number(posted.get("assignment")) or 0).first()
    if chosen and chosen.course != course:
        chosen = activities.copy_into(context=context, assignment=chosen)
    elif form.is_valid():
        try:
            chosen = form.create(course)
        except Refusal as refusal:
            show_refusal(form, refusal)
    others = mine.exclude(course=course).order_by("-course", "due")
    return chosen, {
        "course": course,
        "own": mine.filter(course=course),
        "others": others,
        "form": form,
    }


def first_page(arrival: Arrival, launch: Launch) -> HttpResponse:
    """A signed ticket stands in for the login, whose cookie does not work in a frame."""
    context, origins = arrival.context, origins_of(arrival.context.platform.addresses)
    settings = launch.deep_linking.model_dump(include={"deep_link_return_url", "data"})
    if origin_of(settings["deep_link_return_url"]) not in origins:
        raise PlatformError("address")
    held = [context.pk, arrival.user.pk, settings, translation.get_language()]
    _nothing, page = _picked(context, arrival.user.pk, QueryDict())
    return framed_page("picker", page | {"ticket": signing.dumps(held, salt="lti pick")}, origins)


@opened_by_platform
@page_with_form  # Back gets the plain page that says it has expired
def deep_link(request: HttpRequest) -> HttpResponse:
    ticket = request.POST.get("ticket", "")
    try:
        context_id, user_id, settings, language = signing.loads(
            ticket, salt="lti pick", max_age=PICKING_SECONDS
        )
        context = Context.objects.get(
            pk=context_id, course__instructors=user_id, platform__is_active=True
        )
    except (signing.BadSignature, Context.DoesNotExist):
        raise Refusal(_("This launch has expired or was used already.")) from None
    origins = origins_of(context.platform.addresses)
    with translation.override(language):
        assignment, page = _picked(context, user_id, request.POST)
        if assignment is None:
            return framed_page("picker", page | {"ticket": ticket}, origins)
        url = our_addresses(request)["launch"]
        token = activities.deep_link_token(
            context=context, assignment=assignment, launch_url=url, settings=settings
        )
        return framed_page(
            "picked", {"url": settings["deep_link_return_url"], "token": token}, origins
        )


@page_with_form
def activity_page(request: LoggedInRequest, activity_id: int) -> HttpResponse:
    """For an activity that was saved in Moodle with no assignment."""
    activity = get_object_or_404(Activity, pk=activity_id)
    taught(course_for(request.user, activity.context.course_id))
    assignment, page = _picked(activity.context, request.user.pk, request.POST)
    if assignment is None:
        return render(request, "classroom/lti/activity.html", page)
    activities.tie(activity=activity, assignment=assignment)
    return redirect(assignment)
