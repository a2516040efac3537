"""The log of grade changes, and the instructors' remarks."""

from decimal import Decimal

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext

from classroom.models.courses import Course, RosterEntry
from classroom.models.fields import USER, points_field
from classroom.models.submissions import Submission


class GradeChange(models.Model):
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="grade_changes")
    by = models.ForeignKey(USER, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    what = models.CharField(max_length=20)  # points, adjustment, feedback, picked, returned, time
    entry = models.ForeignKey(RosterEntry, models.CASCADE, null=True, related_name="+")
    old = models.TextField(blank=True)
    new = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]


class Remark(models.Model):
    """A sentence that an instructor uses again and again."""

    owner = models.ForeignKey(USER, models.CASCADE, related_name="+")
    text = models.TextField()

    class Meta:
        ordering = ["pk"]


class CourseRemark(models.Model):
    """A remark that the course's instructors share. It may add points or take them away."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="remarks")
    text = models.TextField()
    points = points_field(default=Decimal(0))

    class Meta:
        ordering = ["pk"]


class GivenRemark(models.Model):
    submission = models.ForeignKey(
        Submission, models.CASCADE, related_name="given_remarks", db_index=False
    )
    remark = models.ForeignKey(CourseRemark, models.RESTRICT, related_name="uses")
    row = models.PositiveIntegerField(default=0)  # 0 for the whole hand-in

    class Meta:
        ordering = ["row", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["submission", "remark", "row"], name="given_once")
        ]

    def __str__(self) -> str:
        place = gettext("Row %(number)s") % {"number": self.row}
        return f"{place}: {self.remark.text}" if self.row else self.remark.text
