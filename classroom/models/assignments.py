"""Assignments, their teams and their extensions."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from classroom.grades.rubric import Rubric
from classroom.models.courses import Course, RosterEntry
from classroom.models.fields import NAME_LIMIT, points_field
from classroom.stories.story import Story, stored_story
from scales.scale_set import ScaleSet, from_json
from worksheets.analysis.checklist import Settings
from worksheets.domain.document import Document
from worksheets.models import Sheet


class Assignment(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="assignments")
    kind = models.CharField(max_length=10, default="fmea")
    title = models.CharField(max_length=NAME_LIMIT)
    instructions = models.TextField(blank=True)
    opens = models.DateTimeField(null=True)
    due = models.DateTimeField()
    points = points_field(default=Decimal(5))
    late_penalty = points_field(default=Decimal(1))  # for each week
    whole_weeks_only = models.BooleanField(default=False)
    team_size = models.PositiveSmallIntegerField(default=1)
    scales_json = models.TextField()
    checklist_settings = models.JSONField(default=dict)
    rubric_data = models.JSONField(default=dict)
    rules_version = models.PositiveIntegerField(default=0)  # rises with checklist, scales or rubric
    starter_json = models.TextField(blank=True)
    shows_marks = models.BooleanField(default=True)
    offers_library = models.BooleanField(default=True)
    # For the kind "rbd". With a model diagram, its numbers are varied and difficulty is unused.
    difficulty = models.CharField(max_length=10, default="medium")
    model_diagram = models.JSONField(null=True)
    value_points = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    tolerance = models.DecimalField(max_digits=5, decimal_places=4, default=Decimal("0.005"))
    # For the kind "story".
    story_json = models.TextField(blank=True)
    vary = models.BooleanField(default=True)
    is_lesson = models.BooleanField(default=False)  # students may check, and try again
    released = models.BooleanField(default=False)

    class Meta:
        ordering = ["due", "pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("classroom:assignment", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.opens is None or self.opens <= timezone.now()

    @property
    def scales(self) -> ScaleSet:
        return from_json(self.scales_json)

    @property
    def checklist(self) -> Settings:
        return Settings.model_validate(self.checklist_settings)

    @property
    def rubric(self) -> Rubric:
        return Rubric.model_validate(self.rubric_data)

    @property
    def starter(self) -> Document | None:
        return Document.model_validate_json(self.starter_json) if self.starter_json else None

    @property
    def has_secret_story(self) -> bool:
        return self.kind == "story" and not self.is_lesson and not self.released

    @property
    def story(self) -> Story:
        return stored_story(self.story_json)


class Team(models.Model):
    """One student alone is a team too."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="teams")
    sheet = models.ForeignKey(Sheet, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["assignment", "sheet"], name="team_once")]

    @property
    def live_sheet(self) -> Sheet | None:
        return self.sheet if self.sheet and not self.sheet.deleted_at else None


class Seat(models.Model):
    """A student's place in a team."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="seats")
    entry = models.ForeignKey(RosterEntry, models.CASCADE, related_name="+")
    team = models.ForeignKey(Team, models.CASCADE, related_name="seats")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["assignment", "entry"], name="one_team")]


class Extension(models.Model):
    """For one student, or for a team."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="extensions")
    entry = models.ForeignKey(RosterEntry, models.CASCADE, null=True, related_name="+")
    team = models.ForeignKey(Team, models.CASCADE, null=True, related_name="+")
    due = models.DateTimeField()
    # Set when work is returned: the new due time does not excuse the version that was returned.
    only_after = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(entry=None) ^ Q(team=None), name="student_or_team")
        ]
