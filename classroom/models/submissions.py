"""Hand-ins and their files. They belong to roster entries, so they outlive accounts."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.urls import reverse

from classroom.models.assignments import Assignment, Team
from classroom.models.courses import RosterEntry
from classroom.models.fields import NAME_LIMIT, USER, points_field
from scales.scale_set import from_json
from worksheets.domain.document import Document


class Submission(models.Model):
    """One version that was handed in. Only its review changes, and the time of a file."""

    assignment = models.ForeignKey(Assignment, models.PROTECT, related_name="submissions")
    team = models.ForeignKey(Team, models.SET_NULL, null=True, related_name="submissions")
    submitted_at = models.DateTimeField()
    source = models.CharField(max_length=60, blank=True)  # the sheet's id and revision
    checklist_settings = models.JSONField(default=dict)
    checks = models.JSONField(default=dict)  # whether each rule passed
    has_sheet = models.BooleanField(default=True)  # or else only other files, or nothing at all
    rules_version = models.PositiveIntegerField(default=0)  # the assignment's, when it was checked
    scales_json = models.TextField(blank=True)  # if it was checked again, with other scales
    highest_rpn = models.PositiveIntegerField(null=True)
    highest_band = models.JSONField(null=True)
    placeholders = models.PositiveIntegerField(default=0)  # how many texts the coach took for such
    library_rows = models.JSONField(default=list)  # those with a mode or cause from the library

    # The review.
    points = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    marked_automatically = models.BooleanField(default=False)  # until an instructor overrides it
    feedback = models.TextField(blank=True)
    row_comments = models.JSONField(default=dict)  # by the row's number
    ticks = models.JSONField(default=dict)  # where the instructor has overruled the rubric
    scores = models.JSONField(default=dict)  # the points that a person gave, by criterion
    graded_by = models.JSONField(default=dict)  # the rubric and the maximum, as they then were
    follows_rubric = models.BooleanField(default=False)  # until points are typed over
    opened_by = models.ForeignKey(USER, models.SET_NULL, null=True, related_name="+")
    opened_at = models.DateTimeField(null=True)
    picked_at = models.DateTimeField(null=True)  # of a student's versions, the last picked counts
    returned_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["submitted_at", "pk"]

    def get_absolute_url(self) -> str:
        return reverse("classroom:submission", args=[self.pk])

    @cached_property
    def document(self) -> Document:
        document = Document.model_validate_json(self.snapshot.document_json)
        scales = {"scales": from_json(self.scales_json)} if self.scales_json else None
        return document.model_copy(update=scales) if scales else document

    @property
    def is_returned(self) -> bool:
        """For revision, and not counted after all. Its points are no grade meanwhile."""
        return self.returned_at is not None and self.picked_at is None

    @property
    def came_as_file(self) -> bool:
        return (
            self.source.startswith("file ") or OriginalFile.objects.filter(submission=self).exists()
        )

    @property
    def passed(self) -> list[str]:
        return [rule for rule, passed in self.checks.items() if passed]


class Snapshot(models.Model):
    """Apart from its submission, so that lists of hand-ins load no documents."""

    submission = models.OneToOneField(Submission, models.CASCADE, primary_key=True)
    document_json = models.TextField()


class OriginalFile(models.Model):
    """For a hand-in that came as a file: the file, and what was noticed in reading it."""

    submission = models.OneToOneField(
        Submission, models.CASCADE, primary_key=True, related_name="original"
    )
    name = models.CharField(max_length=NAME_LIMIT)
    content = models.BinaryField()
    findings = models.JSONField(default=dict)


class Attachment(models.Model):
    """A file of a hand-in other than its table, such as a PDF or a Word document."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="attachments")
    name = models.CharField(max_length=NAME_LIMIT)
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]


class Fingerprint(models.Model):
    """What the search for copies needs of a hand-in, so that it loads no other document."""

    submission = models.OneToOneField(Submission, models.CASCADE, primary_key=True)
    data = models.JSONField(default=dict)


class SketchValue(models.Model):
    """One of a hand-in's lowest hashes. Hand-ins that share one are worth comparing."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="+")
    value = models.BigIntegerField(db_index=True)


class Authorship(models.Model):
    """One of those whose hand-in it is."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="authorships")
    entry = models.ForeignKey(RosterEntry, models.PROTECT, related_name="+")
    contribution = models.JSONField(default=dict)
    adjustment = points_field(default=Decimal(0))
    seen_grade = models.CharField(max_length=10, blank=True)  # as this student last saw it
    # Their one request for another look.
    appeal = models.TextField(blank=True)
    appealed_at = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "entry"], name="author_once")]
