from django.db import models


class SiteValue(models.Model):
    """What the servers of one installation share. It is left out of backups."""

    key = models.CharField(primary_key=True, max_length=40)
    value = models.TextField()
