"""Statistics for a whole class: commonly failed checklist rules, and similar hand-ins."""

from collections import Counter
from collections.abc import Collection, Mapping

from django.utils.translation import gettext as _

from classroom.models import Assignment, Fingerprint, RosterEntry, Submission
from classroom.stories.feedback import part_titles
from classroom.submissions.fingerprints import fill_in, given_in
from classroom.submissions.matches import makers_of
from classroom.submissions.similarity import SECTIONS, Pair, similar_pairs
from worksheets.analysis.checklist import rule_titles


def failed_rules(
    assignment: Assignment, submissions: Collection[Submission]
) -> list[tuple[str, int]]:
    """Each rule's title, with the number of hand-ins that fail it, most failed first."""
    failed = Counter(
        rule for one in submissions for rule, passed in one.checks.items() if not passed
    )
    # By kind, because a sheet and a story each have a check named "ratings".
    titles = {
        "fmea": {str(rule): title for rule, title in rule_titles(assignment.checklist).items()},
        "rbd": {"value": _("The value is wrong"), "tree": _("The tree is wrong")},
        "story": part_titles(),
    }[assignment.kind]
    return [(titles[rule], count) for rule, count in failed.most_common()]


def alike(assignment: Assignment, counted: Mapping[Submission, list[RosterEntry]]) -> list[Pair]:
    """Two versions of one team's work are no news, even if they now count for different people."""
    if assignment.kind != "fmea":
        return []
    sheets = assignment.submissions.filter(pk__in=[one.pk for one in counted], has_sheet=True)
    fill_in(sheets)
    given, makers = given_in(assignment), makers_of(sheets)
    stored = Fingerprint.objects.filter(submission__in=sheets).order_by("pk")
    best: dict[tuple[int, int], Pair] = {}
    for section, least in SECTIONS.items():
        found = stored.values_list("pk", f"data__{section}").iterator(100)
        for pair in similar_pairs({pk: set(phrases) - given for pk, phrases in found}, least):
            key = pair.first, pair.second
            if makers[pair.first].isdisjoint(makers[pair.second]):
                best[key] = max(pair, best.get(key, pair), key=lambda one: one.share)
    return sorted(best.values(), key=lambda pair: (-pair.share, pair.first, pair.second))
