"""The class's votes on the ratings of one row."""

from django.db import models
from django.utils import timezone

from classroom.models.courses import Course, RosterEntry
from scales.scale_set import ScaleSet, from_json


class RatingVote(models.Model):
    """The class rates one row. Only a course's latest is shown."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="rating_votes")
    row = models.JSONField()  # its texts by column, with no names
    scales_json = models.TextField()
    round = models.PositiveSmallIntegerField(default=1)
    revealed = models.PositiveSmallIntegerField(default=0)  # the last round that is shown
    ended = models.BooleanField(default=False)
    started_at = models.DateTimeField(default=timezone.now)

    @property
    def scales(self) -> ScaleSet:
        return from_json(self.scales_json)

    @property
    def is_open(self) -> bool:
        return not self.ended and self.revealed < self.round


class Ballot(models.Model):
    """Whose it is serves only to let them change it."""

    vote = models.ForeignKey(RatingVote, models.CASCADE, related_name="ballots", db_index=False)
    entry = models.ForeignKey(RosterEntry, models.CASCADE, related_name="+")
    round = models.PositiveSmallIntegerField()
    occurrence = models.PositiveSmallIntegerField()
    severity = models.PositiveSmallIntegerField()
    detection = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["vote", "round", "entry"], name="one_ballot")
        ]
