"""Statistics for a whole class: commonly failed checklist rules, and similar hand-ins."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from django.utils.translation import gettext as _

from classroom.models import Assignment, RosterEntry, Snapshot, Submission
from classroom.submissions.similarity import Pair, given_phrases, phrases_of, similar_pairs
from worksheets.analysis.checklist import rule_titles
from worksheets.domain.document import Document


def failed_rules(
    assignment: Assignment, submissions: Collection[Submission]
) -> list[tuple[str, int]]:
    """Each rule's title, with the number of hand-ins that fail it, most failed first."""
    failed = Counter(
        rule for one in submissions for rule, passed in one.checks.items() if not passed
    )
    titles = {str(rule): title for rule, title in rule_titles(assignment.checklist).items()}
    titles |= {"value": _("The value is wrong"), "tree": _("The tree is wrong")}
    return [(titles[rule], count) for rule, count in failed.most_common()]


def _documents(submissions: Collection[Submission]) -> Iterator[tuple[int, Document]]:
    """One at a time, so that a large class needs no more memory than its phrases."""
    snapshots = Snapshot.objects.filter(submission__in=list(submissions)).order_by("pk")
    for pk, stored in snapshots.values_list("pk", "document_json").iterator(20):
        yield pk, Document.model_validate_json(stored)


def alike(assignment: Assignment, counted: Mapping[Submission, list[RosterEntry]]) -> list[Pair]:
    """Two versions of one team's work are no news, even if they now count for different people."""
    if assignment.kind != "fmea":
        return []
    given = given_phrases(assignment.starter)
    phrases = {pk: phrases_of(document) - given for pk, document in _documents(counted)}
    team = {one.pk: one.team_id or -one.pk for one in counted}
    return [pair for pair in similar_pairs(phrases) if team[pair.first] != team[pair.second]]
