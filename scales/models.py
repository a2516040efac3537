import uuid

from django.conf import settings
from django.db import models

from scales.scale_set import ScaleSet, from_json, shown


class CustomScaleSet(models.Model):
    """A user's own set. It is a template: a sheet that uses it takes a copy."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    definition = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return shown(self.scales.name)

    @property
    def scales(self) -> ScaleSet:
        return from_json(self.definition)
