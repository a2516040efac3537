"""The background work of `fmea serve`: read rosters, and send grades until Moodle has them."""

import logging
import time
from datetime import timedelta

from django.db import connections
from django.db.models import F, Q
from django.utils import timezone

from classroom.lti import roster, scores
from classroom.lti.connection import Connector, PlatformError
from classroom.lti.models import Activity, Context

PAUSE_SECONDS = 1
BATCH = 100
# An activity is one server's for this long. If that server dies, another then takes over.
LEASE = timedelta(seconds=40)
LONGEST_WAIT = timedelta(minutes=1)
ROSTER_RETRY = timedelta(minutes=2)
_WHOLE_PLATFORM = ("down", "token")


def work_forever() -> None:
    while True:
        try:
            work_once()
        except Exception:  # such as a database that is away
            logging.getLogger("fmea.lti").exception("")
            connections.close_all()
            time.sleep(10 * PAUSE_SECONDS)
        time.sleep(PAUSE_SECONDS)


def work_once() -> None:
    """A platform that is down is asked once in a round, so that it holds up no other."""
    now, down = timezone.now(), set()
    for context in Context.objects.filter(roster_due__lte=now, platform__is_active=True):
        due = Context.objects.filter(pk=context.pk, roster_due__lte=now)
        if due.update(roster_due=now + ROSTER_RETRY) and context.platform_id not in down:
            try:
                roster.read_roster(context=context)
            except PlatformError as error:
                if error.reason == "down":
                    down.add(context.platform_id)
    has_work = Q(compare_at__lte=timezone.now()) | Q(pk__in=scores.waiting().values("activity"))
    free = Activity.objects.filter(
        not_before__lte=timezone.now(), context__platform__is_active=True
    )
    for activity in free.filter(has_work, assignment__released=True).select_related("context"):
        unchanged = Activity.objects.filter(pk=activity.pk, not_before=activity.not_before)
        if not unchanged.update(not_before=timezone.now() + LEASE):
            continue
        if activity.compare_at <= timezone.now():
            scores.compare(activity=activity)
        reason = "down" if activity.context.platform_id in down else _send_batch(activity)
        if reason in _WHOLE_PLATFORM:
            down.add(activity.context.platform_id)
            scores.waiting().filter(activity=activity).update(reason=reason)
        failures = activity.failures + 1 if reason else 0
        wait = min(timedelta(seconds=2 ** min(failures, 10) - 1), LONGEST_WAIT)
        Activity.objects.filter(pk=activity.pk).update(
            not_before=timezone.now() + wait, failures=failures
        )


def _send_batch(activity: Activity) -> str:
    """Returns why sending failed, if none went out. One failing grade does not stop the others."""
    connector, failures, sent = Connector(activity.context.platform), [], 0
    found = scores.waiting().filter(activity=activity).select_related("member", "activity")
    for delivery in found.order_by(F("stamped_at").asc(nulls_first=True))[:BATCH]:
        Activity.objects.filter(pk=activity.pk).update(not_before=timezone.now() + LEASE)
        try:
            scores.send(delivery=delivery, connector=connector)
            sent += 1
        except PlatformError as error:
            failures.append(error.reason)
            if error.reason in _WHOLE_PLATFORM or len(failures) == 3:
                break
    return failures[-1] if failures and not sent else ""
