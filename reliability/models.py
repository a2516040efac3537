import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from reliability.domain.diagram import NAME_LIMIT, shown_title
from worksheets.domain.document import TITLE_LIMIT
from worksheets.models import Part, Sheet


class StoredDiagram(models.Model):
    """It is its owner's alone, unless it belongs to a sheet: then it is that sheet's members'."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    sheet = models.ForeignKey(Sheet, models.CASCADE, null=True, related_name="+")
    title = models.CharField(max_length=TITLE_LIMIT, blank=True)
    time = models.CharField(max_length=100, blank=True)
    target = models.CharField(max_length=100, blank=True)
    structure = models.JSONField()  # as in the diagram document
    revision = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField(default=timezone.now)
    deleted_at = models.DateTimeField(null=True)

    editable = True  # for the user for whom `access.diagram_for` fetched it

    class Meta:
        ordering = ["-changed_at", "pk"]

    def __str__(self) -> str:
        return shown_title(self.title)

    def get_absolute_url(self) -> str:
        return reverse("reliability:editor", args=[self.pk])


class StoredComponent(models.Model):
    diagram = models.ForeignKey(
        StoredDiagram, models.CASCADE, related_name="components", db_index=False
    )
    name = models.CharField(max_length=NAME_LIMIT)
    label = models.CharField(max_length=TITLE_LIMIT, blank=True)
    kind = models.CharField(max_length=20)
    value = models.CharField(max_length=100, blank=True)
    trials = models.CharField(max_length=100, blank=True)
    shape = models.CharField(max_length=100, blank=True, db_default="")
    mttr = models.CharField(max_length=100, blank=True, db_default="")
    part = models.ForeignKey(Part, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["diagram", "name"], name="component_once")]
