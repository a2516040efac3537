"""What is stored of each hand-in so that flags need no other hand-in's document."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cache, lru_cache
from math import inf
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from pydantic import ValidationError

from classroom.models import Assignment, Fingerprint, SketchValue, Snapshot, Submission
from classroom.submissions.own_work import signs_in
from classroom.submissions.similarity import (
    SECTIONS,
    phrases_among,
    phrases_by_section,
    sketch_of,
)
from worksheets.coach.findings import Finding
from worksheets.coach.library import Component, built_in_components
from worksheets.coach.own_components import component_from
from worksheets.coach.rules import findings
from worksheets.domain.document import Document, Part
from worksheets.domain.rows import Row, rows_of

_BATCH = 50  # small, so that a batch's write never holds up those who are editing

# Each section's phrases, and under "signs" what the sheet is flagged for by itself.
Data = dict[str, Any]


def _texts(components: Iterable[Component]) -> Iterator[str]:
    for component in components:
        yield from (component.name, component.function)
        for mode in component.modes:
            yield mode.text
            for cause in mode.causes:
                yield from (cause.text, *cause.controls, *cause.measures)


def _offered(components: Iterable[Component]) -> frozenset[int]:
    return frozenset(phrases_among(line for one in _texts(components) for line in one.split("\n")))


@cache
def _library() -> frozenset[int]:
    return _offered((*built_in_components("en"), *built_in_components("sr")))


@lru_cache(maxsize=16)
def _given(starter_json: str, parts: tuple[str, ...]) -> frozenset[int]:
    given = _library() | _offered(component_from(Part.model_validate_json(one)) for one in parts)
    if not starter_json:
        return given
    starter = Document.model_validate_json(starter_json)
    return given.union(*phrases_by_section(starter, rows_of(starter)).values())


def given_in(assignment: Assignment) -> Set[int]:
    """The phrases that every student was offered, which are no evidence."""
    parts = assignment.course.components.values_list("part_json", flat=True)
    return _given(assignment.starter_json, tuple(parts))


def _phrases(document: Document, rows: Sequence[Row], given: Set[int]) -> Data:
    return {name: sorted(own - given) for name, own in phrases_by_section(document, rows).items()}


def fingerprint_data(
    document: Document, rows: Sequence[Row], found: Sequence[Finding], assignment: Assignment
) -> Data:
    """It writes nothing, so it can be done before any lock is taken."""
    given = given_in(assignment)
    signs = signs_in(document, rows, found, assignment.starter, given)
    return _phrases(document, rows, given) | {"signs": signs}


def sketch_values(data: Data) -> set[int]:
    return {value for name in SECTIONS for value in sketch_of(set(data[name]))}


@transaction.atomic(savepoint=False)
def _store(made: Mapping[int, Data]) -> None:
    """Another request may have been quicker with some."""
    waiting = Submission.objects.filter(pk__in=list(made), fingerprint=None)
    new = list(waiting.values_list("pk", flat=True))
    Fingerprint.objects.bulk_create(
        (Fingerprint(submission_id=pk, data=made[pk]) for pk in new), ignore_conflicts=True
    )
    SketchValue.objects.bulk_create(
        SketchValue(submission_id=pk, value=one) for pk in new for one in sketch_values(made[pk])
    )


def fingerprint(submission: Submission, data: Data | None = None) -> None:
    """Store it, unless there is one. With `data` at hand, only the writing is left to do."""
    if data:
        _store({submission.pk: data})
    elif is_sheet(submission):
        fingerprint_of(submission)


def is_sheet(submission: Submission) -> bool:
    return submission.has_sheet and submission.assignment.kind == "fmea"


def fingerprint_of(submission: Submission) -> Data:
    """With its signs. What is missing is made now."""
    stored = Fingerprint.objects.filter(pk=submission.pk)
    data: Data | None = stored.values_list("data", flat=True).first()
    if data and "signs" in data:
        return data
    document, rows = submission.document, rows_of(submission.document)
    made = fingerprint_data(document, rows, findings(document, rows), submission.assignment)
    if data:
        made = data | {"signs": made["signs"]}
        stored.update(data=made)
    else:
        _store({submission.pk: made})
    return made


def fill_in(submissions: QuerySet[Submission], seconds: float = inf) -> None:
    """For hand-ins from before an upgrade, newest first. Signs are slow, and wait until asked for.

    Each batch is kept, so the next call goes on where this one ran out of time.
    """
    deadline = time.monotonic() + seconds
    missing = submissions.filter(fingerprint=None, has_sheet=True, assignment__kind="fmea")
    waiting = list(missing.order_by("-pk").values_list("pk", flat=True))
    given = cache(lambda pk: given_in(Assignment.objects.select_related("course").get(pk=pk)))
    for start in range(0, len(waiting), _BATCH):
        batch = Snapshot.objects.filter(
            pk__in=waiting[start : start + _BATCH], submission__fingerprint=None
        ).values_list("pk", "submission__assignment", "document_json")
        made = {}
        for pk, assignment_id, stored in batch:
            document = _readable(stored)
            made[pk] = _phrases(document, rows_of(document), given(assignment_id))
        _store(made)
        if time.monotonic() >= deadline:
            return


def _readable(stored: str) -> Document:
    """One damaged hand-in must not stop the review of all the others."""
    try:
        return Document.model_validate_json(stored)
    except ValidationError:
        return Document()
