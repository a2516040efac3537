"""Long jobs that move a class's files in or out, one step at a time."""

from django.db import models

from classroom.models.assignments import Assignment
from classroom.models.fields import NAME_LIMIT, USER
from classroom.models.submissions import Submission


class Bundle(models.Model):
    """A zip of hand-ins that is being made."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="bundles")
    owner = models.ForeignKey(USER, models.CASCADE, related_name="+")
    language = models.CharField(max_length=10)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["assignment", "owner"], name="one_bundle")]


class BundleFile(models.Model):
    bundle = models.ForeignKey(Bundle, models.CASCADE, related_name="files")
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="+")
    name = models.TextField()
    content = models.BinaryField(null=True)  # none until it is made


class Intake(models.Model):
    """Uploaded files on their way to becoming hand-ins."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="intakes")
    owner = models.ForeignKey(USER, models.CASCADE, related_name="+")
    stage = models.CharField(max_length=10, default="unpacking")  # then reading, and recording
    participants = models.JSONField(default=list)  # from Moodle's worksheet, with their times

    class Meta:
        constraints = [models.UniqueConstraint(fields=["assignment", "owner"], name="one_intake")]


class IntakeFile(models.Model):
    intake = models.ForeignKey(Intake, models.CASCADE, related_name="files")
    name = models.CharField(max_length=NAME_LIMIT)
    sender = models.CharField(max_length=NAME_LIMIT, blank=True)  # as Moodle names them
    sender_id = models.CharField(max_length=20, blank=True)
    problem = models.TextField(blank=True)  # why it cannot be read
    findings = models.JSONField(null=True)  # none until it is read
    entry_ids = models.JSONField(default=list)  # whose it is, until it is recorded
    submitted_at = models.DateTimeField(null=True)
    # The long ones come last, because SQLite reads a row from its start.
    document_json = models.TextField(blank=True)
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]
