"""Database models. `domain/hierarchy.py` describes their levels, and only `edits/` changes them."""

import uuid
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from scales.scale_set import HIGHEST_TOP, ScaleSet, from_json
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.document import TITLE_LIMIT, shown_title
from worksheets.domain.hierarchy import Level


class Sheet(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    title = models.CharField(max_length=TITLE_LIMIT, blank=True)
    language = models.CharField(max_length=10, default="en")
    explanation = models.TextField(blank=True)
    rpn_comment = models.TextField(blank=True)
    scales_json = models.TextField()
    # These six are set from outside, through `assignment_rules.py`.
    scales_locked = models.BooleanField(default=False)
    checklist_settings = models.JSONField(default=dict)
    hand_in_url = models.CharField(max_length=200, blank=True)
    shows_marks = models.BooleanField(default=True)
    offers_library = models.BooleanField(default=True)
    handed_in_revision = models.PositiveIntegerField(null=True)
    example = models.CharField(max_length=20, blank=True)  # the one that it was started from
    revision = models.PositiveIntegerField(default=0)
    presence_revision = models.PositiveIntegerField(default=0)
    comment_revision = models.PositiveIntegerField(default=0)
    row_count = models.PositiveIntegerField(default=0)  # so the limit is checked without counting
    created_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(default=timezone.now)
    deleted_at = models.DateTimeField(null=True, blank=True)

    role: str | None = None  # of the user for whom `access.sheet_for` fetched it

    def __str__(self) -> str:
        return shown_title(self.title)

    @property
    def editable(self) -> bool:
        return self.role in EDITORS

    @property
    def scales(self) -> ScaleSet:
        return from_json(self.scales_json)


class Node(models.Model):
    id = models.UUIDField(primary_key=True)
    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="+")
    position = models.IntegerField()
    # Deleting only marks. This names the node that was deleted, here or above, so that
    # restoring it brings back just what went with it.
    deleted_with = models.UUIDField(null=True, blank=True)

    class Meta:
        abstract = True
        ordering = ["position"]
        constraints = [
            models.CheckConstraint(condition=Q(position__gte=0), name="%(class)s_position")
        ]

    def __str__(self) -> str:
        return str(self.id)


def _rating() -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(null=True, blank=True)


def _in_range(*ratings: str) -> list[models.BaseConstraint]:
    return [
        *Node.Meta.constraints,
        *(
            models.CheckConstraint(
                condition=Q((f"{rating}__range", (1, HIGHEST_TOP))), name=f"%(class)s_{rating}"
            )
            for rating in ratings
        ),
    ]


class TextNode(Node):
    text = models.TextField(blank=True)

    class Meta(Node.Meta):
        abstract = True


class Part(TextNode):
    parent = models.ForeignKey(Sheet, models.CASCADE, related_name="parts")


class Function(TextNode):
    parent = models.ForeignKey(Part, models.CASCADE, related_name="functions")


class FailureMode(TextNode):
    parent = models.ForeignKey(Function, models.CASCADE, related_name="modes")


class Effect(TextNode):
    parent = models.ForeignKey(FailureMode, models.CASCADE, related_name="effects")
    system_text = models.TextField(blank=True)
    severity = _rating()

    class Meta(Node.Meta):
        constraints = _in_range("severity")


class Cause(TextNode):
    parent = models.ForeignKey(Effect, models.CASCADE, related_name="causes")
    occurrence = _rating()
    detection = _rating()
    notes = models.TextField(blank=True, default="")

    class Meta(Node.Meta):
        constraints = _in_range("occurrence", "detection")


class Control(TextNode):
    parent = models.ForeignKey(Cause, models.CASCADE, related_name="controls")
    kind = models.CharField(max_length=10, default="detection")

    class Meta(Node.Meta):
        constraints = [
            *Node.Meta.constraints,
            models.CheckConstraint(
                condition=Q(kind__in=["prevention", "detection"]), name="control_kind"
            ),
        ]


class Round(Node):
    parent = models.ForeignKey(Cause, models.CASCADE, related_name="rounds")
    occurrence = _rating()
    severity = _rating()
    detection = _rating()

    class Meta(Node.Meta):
        constraints = _in_range("occurrence", "severity", "detection")


class Measure(TextNode):
    parent = models.ForeignKey(Round, models.CASCADE, related_name="measures")
    rationale = models.TextField(blank=True)
    efficiency = _rating()
    cost = _rating()
    chosen = models.BooleanField(default=True)
    owner = models.TextField(blank=True, default="")
    due = models.DateField(null=True, blank=True)
    status = models.CharField(max_length=10, default="open")

    class Meta(Node.Meta):
        constraints = [
            *_in_range("efficiency", "cost"),
            models.CheckConstraint(
                condition=Q(status__in=["open", "done", "dropped"]), name="measure_status"
            ),
        ]


class Change(models.Model):
    """One step of one edit, with enough to take it back.

    `field` is one of the node's own, or "scales" on the sheet, or else "deleted" (true or false)
    or "place" (its parent, and the sibling that it follows). Adding counts as no longer deleted.
    """

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="changes", db_index=False)
    revision = models.PositiveIntegerField()
    edit_id = models.UUIDField()
    step = models.PositiveIntegerField()
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    at = models.DateTimeField()
    action = models.CharField(max_length=10)
    level = models.CharField(max_length=10)
    node_id = models.UUIDField()
    field = models.CharField(max_length=20)
    old = models.JSONField(null=True)
    new = models.JSONField(null=True)

    class Meta:
        ordering = ["revision", "step"]
        constraints = [
            models.UniqueConstraint(fields=["sheet", "revision", "step"], name="change_order"),
            # This is what applies an edit once, however often it is sent.
            models.UniqueConstraint(fields=["sheet", "edit_id", "step"], name="change_once"),
        ]

    def __str__(self) -> str:
        return f"{self.revision}: {self.action} {self.level}.{self.field}"


class Membership(models.Model):
    """Everyone but the owner, who is named on the sheet itself so that there is always one."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="memberships", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    role = models.CharField(max_length=10)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["sheet", "user"], name="member_once"),
            models.CheckConstraint(
                condition=Q(role__in=["editor", "viewer", "reviewer"]), name="member_role"
            ),
        ]


class Invitation(models.Model):
    """A link that gives its role to whoever follows it."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="invitations", db_index=False)
    role = models.CharField(max_length=10)
    token = models.CharField(max_length=40, unique=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sheet", "role"], name="link_once")]


class Presence(models.Model):
    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    tab = models.UUIDField()
    cell = models.CharField(max_length=60, blank=True)
    seen_at = models.DateTimeField()


class Comment(models.Model):
    id = models.UUIDField(primary_key=True)
    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="comments")
    number = models.PositiveIntegerField()  # the sheet's comment_revision when it was written
    thread = models.ForeignKey("self", models.CASCADE, null=True, related_name="+")
    node_id = models.UUIDField(null=True)  # the last node of its row; none for the whole sheet
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    resolved_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]


class CommentsRead(models.Model):
    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="+", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    number = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sheet", "user"], name="read_once")]


class Dismissal(models.Model):
    """A mark of the coach's that the team has called right as it is."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="dismissals", db_index=False)
    key = models.CharField(max_length=16)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sheet", "key"], name="dismissed_once")]


class LibraryText(models.Model):
    """A text that came into the sheet from the library."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="library_texts", db_index=False)
    digest = models.CharField(max_length=16)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sheet", "digest"], name="taken_once")]


class Upload(models.Model):
    """A file that waits while its owner looks at the preview."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    prose = models.JSONField(default=dict)  # from a Word file that came with it
    at = models.DateTimeField(default=timezone.now, db_index=True)


_TABLES: dict[str, type[models.Model]] = {
    "sheet": Sheet,
    "part": Part,
    "function": Function,
    "mode": FailureMode,
    "effect": Effect,
    "cause": Cause,
    "control": Control,
    "round": Round,
    "measure": Measure,
}


def table(level: Level) -> "models.Manager[Any]":
    return _TABLES[level.name]._default_manager
