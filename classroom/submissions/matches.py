"""Find the hand-ins that resemble one hand-in, through the index of their lowest hashes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cache

from django.db.models import Count, F, QuerySet

from classroom.models import Assignment, Fingerprint, SketchValue, Submission
from classroom.submissions.fingerprints import Data, fill_in, given_in, sketch_values
from classroom.submissions.similarity import SECTIONS, Phrases, shares_of

MATCHES_SHOWN = 3
# Of those that share most hashes: so many are looked up, and so many of those are compared.
_CANDIDATES, _COMPARED = 60, 16
_FILLING_SECONDS = 10

Maker = tuple[str, int, int]


@dataclass(frozen=True)
class Match:
    other: Submission
    shares: Mapping[str, float]  # by section


def makers_of(submissions: QuerySet[Submission]) -> dict[int, set[Maker]]:
    """Each hand-in's team and students. Hand-ins with one in common are versions of one work."""
    makers: dict[int, set[Maker]] = defaultdict(set)
    found = submissions.order_by().values_list("pk", "assignment", "team", "authorships__entry")
    for pk, assignment, team, entry in found:
        both = (("team", team), ("student", entry))
        makers[pk] |= {(kind, assignment, key) for kind, key in both if key}
    return makers


def without(data: Data, given: Set[int]) -> Phrases:
    return {name: set(data[name]) - given for name in SECTIONS}


def _candidates(submission: Submission, data: Data, assignments: Collection[int]) -> list[int]:
    sharing = (
        SketchValue.objects.filter(value__in=sketch_values(data))
        # With "+ 0" the database cannot start from the assignments and read all of their values.
        .alias(assignment=F("submission__assignment") + 0)
        .filter(assignment__in=assignments)
        .values("submission")
        .annotate(shared=Count("value"))
        .order_by("-shared", "-submission_id")
    )
    own = submission.assignment.submissions.filter(
        authorships__entry__in=submission.authorships.values("entry")
    )
    others = sharing.exclude(submission__in=own.values("pk"))
    return list(others.values_list("submission", flat=True)[:_CANDIDATES])


def _worth_comparing(
    candidates: list[int], makers: Mapping[int, Set[Maker]], own: Set[Maker]
) -> Iterator[int]:
    """Two versions for each team at most, so that one team's many cannot crowd out the rest."""
    once: set[Maker] = set()
    twice = set(own)
    for pk in candidates:
        if pk in makers and twice.isdisjoint(makers[pk]):
            twice |= once & makers[pk]
            once |= makers[pk]
            yield pk


def matches_for(submission: Submission, data: Data, assignments: Collection[int]) -> list[Match]:
    """Among the hand-ins of these assignments: best first, and one for each other team."""
    fill_in(Submission.objects.filter(assignment__in=assignments), _FILLING_SECONDS)
    if not (candidates := _candidates(submission, data, assignments)):
        return []
    makers = makers_of(
        Submission.objects.filter(pk__in=[submission.pk, *candidates], has_sheet=True)
    )
    chosen = list(_worth_comparing(candidates, makers, makers[submission.pk]))[:_COMPARED]
    stored = Fingerprint.objects.filter(pk__in=chosen)

    # Asked again, since the starter and the components may have grown since the hand-in.
    @cache
    def given(pk: int) -> Set[int]:
        if pk == submission.assignment_id:
            return given_in(submission.assignment)
        there = Assignment.objects.select_related("course").get(pk=pk)
        return given(submission.assignment_id) | given_in(there)

    own, found = without(data, frozenset()), {}
    for pk, assignment, other in stored.values_list("pk", "submission__assignment", "data"):
        if any(len(own[name] & set(other[name])) >= least for name, least in SECTIONS.items()):
            offered = given(assignment)
            if shares := shares_of(without(data, offered), without(other, offered)):
                found[pk] = shares

    best: list[int] = []
    for pk in sorted(found, key=lambda pk: (-max(found[pk].values()), -len(found[pk]), -pk)):
        if len(best) < MATCHES_SHOWN and all(makers[pk].isdisjoint(makers[one]) for one in best):
            best.append(pk)
    others = Submission.objects.select_related("assignment__course").in_bulk(best)
    return [Match(others[pk], found[pk]) for pk in best]
