"""Tie Moodle's activities to assignments: deep linking, and courses that were copied."""

import secrets
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from pylti1p3.deep_link import DeepLink
from pylti1p3.deep_link_resource import DeepLinkResource
from pylti1p3.lineitem import LineItem

from classroom import courses
from classroom.lti.claims import Launch
from classroom.lti.connection import origin_of, registration_of
from classroom.lti.models import Activity, Context, Offer
from classroom.lti.platforms import VARIABLES
from classroom.models import Assignment

_MOODLES_HIGHEST = 100


def activity_for(*, context: Context, launch: Launch, user: Any) -> Activity:
    activity, _new = context.activities.get_or_create(link_id=launch.link and launch.link.id)
    key = launch.custom.assignment
    offer = context.offers.filter(key=key).first() or _copied_offer(context, launch, user)
    if offer:
        tie(activity=activity, assignment=offer.assignment)
    if origin_of(url := launch.grades.lineitem) and url != activity.line_item_url:
        activity.line_item_url, activity.compare_at = url, timezone.now()
        activity.save(update_fields=["line_item_url", "compare_at"])
        activity.deliveries.update(state="waiting", reason="")
    return activity


def _copied_offer(context: Context, launch: Launch, user: Any) -> Offer | None:
    """An activity in a copied course still names last year's assignment.

    It is copied if Moodle says that this course comes from that one, or for someone who teaches
    both. A platform that knows no history leaves the variable as it is, and the key must do.
    """
    history = launch.custom.history.split(",")
    offers = Offer.objects.filter(
        key=launch.custom.assignment, context__platform__issuer=context.platform.issuer
    ).order_by("-pk")
    ancestors = [one for id_ in history[:50] for one in offers if one.context.context_id == id_]
    if history != [VARIABLES["history"]]:
        offers = offers.filter(context__course__instructors=user.pk if launch.is_teacher else 0)
    source = ancestors[0] if ancestors else offers.first()
    if source is None:
        return None
    copy = copy_into(context=context, assignment=source.assignment)
    return context.offers.create(key=source.key, assignment=copy)


@transaction.atomic
def copy_into(*, context: Context, assignment: Assignment) -> Assignment:
    """With no hand-ins. A deadline that has passed moves on by whole years of 52 weeks."""
    source, course = assignment.course, context.course
    if not course.assignments.exists():
        course.time_zone = source.time_zone
        course.save(update_fields=["time_zone"])
        courses.copy_teaching_aids(course=source, into=course)
    years = max((timezone.now() - assignment.due) // courses.YEAR + 1, 0)
    return courses.copy_assignment(assignment=assignment, into=course, years=years)


@transaction.atomic
def tie(*, activity: Activity, assignment: Assignment) -> None:
    if activity.assignment != assignment:
        activity.assignment, activity.compare_at = assignment, timezone.now()
        activity.save(update_fields=["assignment", "compare_at"])
        activity.deliveries.all().delete()


def _moodles_maximum(points: Decimal) -> int:
    """It takes only a whole number up to 100, and rescales our points to that."""
    return int(points) if points == int(points) and points <= _MOODLES_HIGHEST else _MOODLES_HIGHEST


def deep_link_token(
    *, context: Context, assignment: Assignment, launch_url: str, settings: Mapping[str, Any]
) -> str:
    offer = context.offers.filter(assignment=assignment).first() or context.offers.create(
        assignment=assignment, key=secrets.token_hex(16)
    )
    resource = DeepLinkResource().set_title(assignment.title).set_url(launch_url)
    resource.set_custom_params({"assignment": offer.key, **VARIABLES})
    if assignment.points:
        maximum = _moodles_maximum(assignment.points)
        resource.set_lineitem(LineItem({"scoreMaximum": maximum, "label": assignment.title}))
    link = DeepLink(registration_of(context.platform), context.deployment, settings)  # type: ignore[arg-type]
    return link.get_response_jwt([resource])
