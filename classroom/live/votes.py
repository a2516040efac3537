"""Services for rating a row together: two rounds of private votes, each revealed as a whole."""

from collections.abc import Mapping
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from classroom.models import Ballot, Course, RatingVote, RosterEntry
from classroom.stories.story import RATINGS, Ratings
from fmea_common.errors import Refusal
from scales.scale_set import ScaleSet

LAST_ROUND = 2
_LONGEST_LESSON = timedelta(hours=6)  # so that a forgotten vote does not greet next week's class


def current_vote(course_id: int) -> RatingVote | None:
    since = timezone.now() - _LONGEST_LESSON
    return RatingVote.objects.filter(course=course_id, ended=False, started_at__gt=since).last()


def stage_of(vote: RatingVote | None) -> str:
    """It changes whenever a student's page must."""
    return f"{vote.pk}-{vote.round}-{vote.revealed}" if vote else "none"


@transaction.atomic
def start_vote(*, course: Course, row: Mapping[str, str], scales: ScaleSet) -> RatingVote:
    end_votes(course=course)
    return course.rating_votes.create(row=row, scales_json=scales.model_dump_json())


def end_votes(*, course: Course) -> None:
    course.rating_votes.filter(ended=False).update(ended=True)


def reveal(*, vote: RatingVote) -> None:
    RatingVote.objects.filter(pk=vote.pk, round=vote.round).update(revealed=vote.round)


def vote_again(*, vote: RatingVote) -> None:
    RatingVote.objects.filter(pk=vote.pk, round=1, revealed=1).update(round=LAST_ROUND)


def cast(*, vote: RatingVote, entry: RosterEntry, ratings: Mapping[str, int]) -> None:
    """It replaces this student's earlier ballot in the round. One statement, so none is lost."""
    if not vote.is_open:
        raise Refusal(_("This vote has closed."))
    Ballot.objects.bulk_create(
        [Ballot(vote=vote, entry=entry, round=vote.round, **ratings)],
        update_conflicts=True,
        update_fields=RATINGS,
        unique_fields=["vote", "round", "entry"],
    )


def revealed_rounds(vote: RatingVote) -> list[list[Ratings]]:
    rounds: list[list[Ratings]] = [[] for _round in range(vote.revealed)]
    shown = vote.ballots.filter(round__lte=vote.revealed)
    for number, *ratings in shown.values_list("round", *RATINGS):
        rounds[number - 1].append(tuple(ratings))
    return rounds
