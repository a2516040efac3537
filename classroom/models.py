"""Database models. Hand-ins and grades belong to roster entries, so they outlive accounts."""

import json
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from classroom.grades.rubric import Rubric
from classroom.stories.story import Story, stored_story
from reliability.domain.diagram import Diagram
from reliability.exercise.answers import Answer, read_answer
from reliability.formats.json_file import parse_diagram
from scales.scale_set import ScaleSet, from_json
from worksheets.analysis.checklist import Settings
from worksheets.coach.library import Component
from worksheets.coach.own_components import component_from
from worksheets.domain.document import Document, Part
from worksheets.models import Sheet

USER = settings.AUTH_USER_MODEL
NAME_LIMIT = 200


def _points(**options: Any) -> "models.DecimalField[Any, Decimal]":
    return models.DecimalField(max_digits=6, decimal_places=2, **options)


class Course(models.Model):
    name = models.CharField(_("Name"), max_length=NAME_LIMIT)
    time_zone = models.CharField(max_length=60, default="Europe/Belgrade")
    join_code = models.CharField(max_length=12, unique=True)
    joining_open = models.BooleanField(_("Open to new students"), default=True)
    archived = models.BooleanField(_("Archived"), default=False)
    instructors: "models.ManyToManyField[Any, Any]" = models.ManyToManyField(
        USER, related_name="+", verbose_name=_("Instructors")
    )

    class Meta:
        ordering = ["archived", "-pk"]
        verbose_name, verbose_name_plural = _("course"), _("Courses")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("classroom:course", args=[self.pk])


class CourseComponent(models.Model):
    """A part from an instructor's sheet, which the library offers to this course."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="components", db_index=False)
    name = models.CharField(max_length=NAME_LIMIT)
    part_json = models.TextField()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["course", "name"], name="course_component_once")
        ]

    @property
    def key(self) -> str:
        return f"course-{self.pk}"

    @property
    def component(self) -> Component:
        return component_from(Part.model_validate_json(self.part_json), self.key)


class RosterEntry(models.Model):
    """Its own details stand in when it has no account."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="roster")
    user = models.ForeignKey(USER, models.SET_NULL, null=True, related_name="+")
    own_name = models.CharField(max_length=NAME_LIMIT)
    own_email = models.CharField(max_length=254, blank=True)
    own_student_number = models.CharField(max_length=40, blank=True)
    group = models.CharField(max_length=NAME_LIMIT, blank=True)  # their lab group
    removed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["course", "user"], name="enrolled_once")]

    def __str__(self) -> str:
        return self.user.get_full_name() if self.user else self.own_name

    @property
    def email(self) -> str:
        return (self.user and self.user.email) or self.own_email

    @property
    def has_work(self) -> bool:
        return Authorship.objects.filter(entry=self).exists()

    @property
    def student_number(self) -> str:
        return self.user.student_number if self.user else self.own_student_number


class WrongCode(models.Model):
    user = models.ForeignKey(USER, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)


class PasswordLink(models.Model):
    """Kept after use, as the record of who gave it to whom."""

    entry = models.ForeignKey(RosterEntry, models.CASCADE, related_name="password_links")
    given_by = models.ForeignKey(USER, models.SET_NULL, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    given_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)


class Assignment(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="assignments")
    kind = models.CharField(max_length=10, default="fmea")
    title = models.CharField(max_length=NAME_LIMIT)
    instructions = models.TextField(blank=True)
    opens = models.DateTimeField(null=True)
    due = models.DateTimeField()
    points = _points(default=Decimal(5))
    late_penalty = _points(default=Decimal(1))  # for each week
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


class StoryWork(models.Model):
    story_json = models.TextField(blank=True)
    progress = models.JSONField(default=dict)  # kept with each save, for the projector

    class Meta:
        abstract = True

    @cached_property
    def story(self) -> Story:
        return Story.model_validate_json(self.story_json)


class PracticeStory(StoryWork):
    owner = models.ForeignKey(USER, models.CASCADE, related_name="+", db_index=False)
    name = models.CharField(max_length=20)
    draft = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["owner", "name"], name="one_practice")]


class Exercise(StoryWork):
    """One student's own diagram or story, and the draft of their answer."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="exercises")
    entry = models.ForeignKey(RosterEntry, models.CASCADE, related_name="+")
    diagram_json = models.TextField()
    fingerprint = models.CharField(max_length=64)
    draft = models.JSONField(default=dict)
    solution_seen = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["assignment", "entry"], name="one_exercise"),
            models.UniqueConstraint(fields=["assignment", "fingerprint"], name="no_two_alike"),
        ]

    @cached_property
    def diagram(self) -> Diagram:
        return parse_diagram(json.loads(self.diagram_json))

    @property
    def answer(self) -> Answer:
        return read_answer(self.draft, self.diagram)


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
    adjustment = _points(default=Decimal(0))
    seen_grade = models.CharField(max_length=10, blank=True)  # as this student last saw it
    # Their one request for another look.
    appeal = models.TextField(blank=True)
    appealed_at = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "entry"], name="author_once")]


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
    points = _points(default=Decimal(0))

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
