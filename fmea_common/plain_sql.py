"""Raw SQL helpers for the queries in every save and poll, which the ORM is slow to build."""

import json
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import Any, TypeVar
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

AnyModel = TypeVar("AnyModel", bound=Model)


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


@cache
def columns_of(model: type[Model], alias: str) -> str:
    return ", ".join(f'{alias}."{field.column}"' for field in model._meta.concrete_fields)


@cache
def _converters(model: type[Model]) -> list[tuple[int, Any, Any]]:
    database = connections[DEFAULT_DB_ALIAS]
    columns = (field.get_col(model._meta.db_table) for field in model._meta.concrete_fields)
    return [
        (at, column, convert)
        for at, column in enumerate(columns)
        for convert in database.ops.get_db_converters(column) + column.get_db_converters(database)
    ]


def instance(model: type[AnyModel], row: Sequence[Any]) -> AnyModel:
    """From the values of `columns_of`. `objects.raw` would look up the converters each time."""
    database, values = connections[DEFAULT_DB_ALIAS], list(row)
    for at, column, convert in _converters(model):
        values[at] = convert(values[at], column, database)
    return model.from_db(DEFAULT_DB_ALIAS, (), values)
