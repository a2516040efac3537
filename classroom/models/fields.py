"""What the classroom's models share."""

from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models

USER = settings.AUTH_USER_MODEL
NAME_LIMIT = 200


def points_field(**options: Any) -> "models.DecimalField[Any, Decimal]":
    return models.DecimalField(max_digits=6, decimal_places=2, **options)
