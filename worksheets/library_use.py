"""Which components a sheet is offered, and which of its texts came from them."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.dispatch import Signal

from fmea_common.saving import version_of
from worksheets.coach.library import Component, built_in_components
from worksheets.domain.document import Node
from worksheets.domain.hierarchy import Level, walk
from worksheets.domain.rows import Row
from worksheets.models import LibraryText, Sheet

# Sent with a `sheet` or a `user`. A receiver returns further components, such as a course's.
components_wanted = Signal()


def components_for(language: str, **asker: object) -> list[Component]:
    answers: list[tuple[Any, Any]] = components_wanted.send(Sheet, **asker)
    return [*(one for _receiver, more in answers for one in more), *built_in_components(language)]


def _digests(level: Level, node: Node) -> Iterator[str]:
    texts = (getattr(one, "text", "") for _level, one, _path in walk(level, node))
    return map(version_of, filter(None, texts))


def remember_texts(*, sheet: Sheet, level: Level, node: Node) -> None:
    """By text and not by node, so that a copy counts too, and a reworded text no longer does."""
    texts = [LibraryText(sheet_id=sheet.pk, digest=one) for one in _digests(level, node)]
    LibraryText.objects.bulk_create(texts, ignore_conflicts=True)


def copy_remembered_texts(*, source: Sheet, target: Sheet) -> None:
    texts = [LibraryText(sheet=target, digest=one.digest) for one in source.library_texts.all()]
    LibraryText.objects.bulk_create(texts)


def rows_from_library(sheet: Sheet, rows: Sequence[Row]) -> list[int]:
    known = set(sheet.library_texts.values_list("digest", flat=True))
    return [
        row.number
        for row in (rows if known else ())
        if known & {version_of(row.mode.text), version_of(row.cause.text)}
    ]
