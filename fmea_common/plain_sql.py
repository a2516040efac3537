"""Raw SQL helpers for the queries in every save and poll, which the ORM is slow to build."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections


def as_stored(values: Sequence[object]) -> list[Any]:
    database = connections[DEFAULT_DB_ALIAS]
    native = database.features.has_native_uuid_field
    return [
        database.ops.adapt_datetimefield_value(value)
        if isinstance(value, datetime)
        else value.hex
        if isinstance(value, UUID) and not native
        else value
        for value in values
    ]


def as_json(value: object) -> str | None:
    """As a JSONField stores it."""
    return None if value is None else json.dumps(value)


def fetch(query: str, *values: object) -> list[tuple[Any, ...]]:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(query, as_stored(values))
        return list(cursor.fetchall())


def execute(statement: str, *values: object) -> int:
    """Returns the number of rows that it changed."""
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(statement, as_stored(values))
        return int(cursor.rowcount)
