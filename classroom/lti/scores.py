"""Send released grades to Moodle.

Nothing is queued where a grade changes. The grades are compared with what was sent, so a change
by any route goes out, only the latest is sent, and a restart loses nothing.
"""

import json
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from classroom.grades.grading import whole_feedback
from classroom.grades.student_status import Standing, standings
from classroom.lti.connection import Connector, PlatformError, reason_in_words, translated_errors
from classroom.lti.models import Activity, Delivery, Member
from classroom.models import Assignment

SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
COMPARE_EVERY = timedelta(hours=6)  # even if no change was noticed
# With no score, Moodle erases the grade.
_TAKEN_BACK = {"activityProgress": "Submitted", "gradingProgress": "PendingManual"}
_FINAL_REASONS = ("400", "403", "404", "405", "410", "413", "415", "422", "address")


def _score(standing: Standing) -> dict[str, Any] | None:
    graded = standing.graded
    if graded is None or graded.final_points is None or not graded.most:
        return None
    score = {
        "scoreGiven": float(graded.final_points),
        "scoreMaximum": float(graded.most),
        "activityProgress": "Completed",
        "gradingProgress": "FullyGraded",
    }
    feedback = whole_feedback(graded.submission)
    return score | ({"comment": feedback} if feedback else {})


def compare(*, activity: Activity) -> None:
    """Mark as waiting each grade that Moodle does not have."""
    # First, so that a change which comes meanwhile is compared again.
    Activity.objects.filter(pk=activity.pk).update(compare_at=timezone.now() + COMPARE_EVERY)
    assignment = Assignment.objects.filter(pk=activity.assignment_id or 0, released=True).first()
    if assignment is None:
        return
    members = {one.entry_id: one for one in activity.context.members.all()}
    known = {one.member_id: one for one in activity.deliveries.select_related("submission")}
    with translation.override(activity.context.language):
        changed = [
            _changed(known.get(member.pk, Delivery(activity=activity, member=member)), member, one)
            for one in standings(assignment)
            if (member := members.get(one.entry.pk))
        ]
    with transaction.atomic():
        for delivery in filter(None, changed):
            delivery.save()


def _changed(delivery: Delivery, member: Member, standing: Standing) -> Delivery | None:
    """A grade that is only returned for revision, or no longer counts, stays in Moodle."""
    before = delivery.score, delivery.state, delivery.submission_id
    if (score := _score(standing)) and standing.graded:
        delivery.submission = standing.graded.submission
    elif delivery.submission and delivery.submission.points is None:
        score = _TAKEN_BACK
    else:
        return None
    if score != delivery.score or (delivery.reason == "left" and not member.has_left):
        delivery.score, delivery.state, delivery.reason = score, Delivery.WAITING, ""
    if member.has_left and delivery.state == Delivery.WAITING:
        delivery.state, delivery.reason = Delivery.REFUSED, "left"
    return delivery if before != (delivery.score, delivery.state, delivery.submission_id) else None


def waiting() -> QuerySet[Delivery]:
    """Those that can go out. Hiding the grades again holds them back."""
    found = Delivery.objects.filter(state=Delivery.WAITING, activity__assignment__released=True)
    return found.exclude(activity__line_item_url="")


def send(*, delivery: Delivery, connector: Connector) -> None:
    """Raises PlatformError if it should be tried again."""
    stamp, this = timezone.now().replace(microsecond=0), Delivery.objects.filter(pk=delivery.pk)
    # Moodle counts whole seconds, and refuses a time that is no later than the last.
    if delivery.stamped_at:
        stamp = max(stamp, delivery.stamped_at + timedelta(seconds=1))
    this.update(stamped_at=stamp)
    item = urlsplit(delivery.activity.line_item_url)
    url = item._replace(path=item.path.rstrip("/") + "/scores").geturl()
    about = {
        "userId": delivery.member.subject,
        "timestamp": stamp.isoformat(timespec="milliseconds"),
    }
    try:
        with translated_errors():
            connector.make_service_request(
                [SCORE_SCOPE],
                url,
                is_post=True,
                data=json.dumps(delivery.score | about),
                content_type="application/vnd.ims.lis.v1.score+json",
            )
    except PlatformError as error:
        is_final = error.reason in _FINAL_REASONS
        this.update(reason=error.reason, state=Delivery.REFUSED if is_final else Delivery.WAITING)
        if not is_final:
            raise
    else:
        this.update(state=Delivery.SENT, reason="")


@transaction.atomic
def send_again(*, assignment: Assignment) -> None:
    activities, now = Activity.objects.filter(assignment=assignment), timezone.now()
    refused = Delivery.objects.filter(activity__in=activities, state=Delivery.REFUSED)
    refused.update(state=Delivery.WAITING, reason="")
    activities.update(compare_at=now)


@dataclass(frozen=True)
class Status:
    state: str
    reason: str = ""


def statuses(assignment: Assignment) -> dict[int, Status]:
    """By roster entry. With several activities, the one that is furthest from sent."""
    order = (Delivery.SENT, Delivery.WAITING, Delivery.REFUSED)
    deliveries = Delivery.objects.filter(activity__assignment=assignment)
    found = deliveries.values_list("member__entry", "state", "reason")
    return {
        entry: Status(state, reason and reason_in_words(reason))
        for entry, state, reason in sorted(found, key=lambda one: order.index(one[1]))
    }
