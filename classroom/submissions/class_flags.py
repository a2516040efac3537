"""The kinds of flag on each hand-in of a class, in a fixed number of queries."""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

from django.utils.translation import gettext as _
from pydantic import ValidationError

from classroom.models import Assignment, OriginalFile, RosterEntry, Submission
from classroom.submissions.class_summary import alike
from classroom.submissions.fingerprints import fingerprint_of

_SIGNING_SECONDS = 1


def flag_marks(
    assignment: Assignment, counted: Mapping[Submission, list[RosterEntry]]
) -> dict[int, list[str]]:
    """By roster entry. Unlike a review, it looks for similar work only among these hand-ins."""
    if assignment.kind != "fmea":
        return {}
    kinds: dict[int, set[str]] = defaultdict(set)
    for pair in alike(assignment, counted):
        kinds[pair.first].add("similar")
        kinds[pair.second].add("similar")
    sheets = [one.pk for one in counted if one.has_sheet]
    for pk, signs in _signs(assignment, sheets):
        kinds[pk].update(signs)
    originals = OriginalFile.objects.filter(pk__in=sheets, findings__wrong_rpns__gt=0)
    for pk in originals.values_list("pk", flat=True):
        kinds[pk].add("wrong_rpn")
    titles = {
        "filler": _("Placeholder text"),
        "example": _("Example or starter"),
        "similar": _("Similar to another"),
        "wrong_rpn": _("Wrong RPNs"),
    }
    return {
        entry.pk: [title for kind, title in titles.items() if kind in kinds[submission.pk]]
        for submission, entries in counted.items()
        for entry in entries
    }


def _signs(assignment: Assignment, sheets: list[int]) -> Iterator[tuple[int, Mapping[str, object]]]:
    """Hand-ins from before an upgrade have none stored. Each call makes some more of theirs."""
    deadline = time.monotonic() + _SIGNING_SECONDS
    stored = assignment.submissions.filter(pk__in=sheets).order_by()
    for pk, signs in stored.values_list("pk", "fingerprint__data__signs"):
        if signs is not None:
            yield pk, signs
        elif time.monotonic() < deadline:
            with suppress(ValidationError):  # one damaged hand-in must not hide the class
                yield pk, fingerprint_of(assignment.submissions.get(pk=pk))["signs"]
