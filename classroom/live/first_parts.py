"""The first part of each of many sheets, to tell them apart with no author's name."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from uuid import UUID

from django.db.models import OuterRef, QuerySet, Subquery
from pydantic import BaseModel, ValidationError

from classroom.models import Snapshot, Submission
from fmea_common.language import folded
from worksheets.domain.document import Author
from worksheets.models import Membership, Part, Sheet

_NAMES = ("full_name", "username", "student_number")


class _Part(BaseModel):
    text: str = ""


class _Outline(BaseModel):
    """Much quicker to read than the whole document."""

    parts: list[_Part] = []
    authors: list[Author] = []


def blanking(names: Iterable[str]) -> Callable[[str], str]:
    hidden = {word for name in names for word in folded(name).split() if len(word) > 2}
    return lambda text: re.sub(
        r"\w+", lambda word: "…" if folded(word[0]) in hidden else word[0], text.strip()
    )


def of_sheets(sheets: QuerySet[Sheet], viewer_id: int) -> dict[UUID, str]:
    names: dict[UUID, list[str]] = defaultdict(list)
    members = Membership.objects.filter(sheet__in=sheets).exclude(user=viewer_id)
    for pk, *own in members.values_list("sheet", *(f"user__{one}" for one in _NAMES)):
        names[pk] += own
    parts = Part.objects.filter(parent=OuterRef("pk"), deleted_with=None).exclude(text="")
    found = sheets.annotate(first=Subquery(parts.values("text")[:1])).values_list(
        "pk", "first", *(f"owner__{one}" for one in _NAMES)
    )
    return {pk: blanking([*owner, *names[pk]])(first or "") for pk, first, *owner in found}


def of_hand_ins(submissions: QuerySet[Submission]) -> dict[int, str]:
    found = {}
    stored = Snapshot.objects.filter(submission__in=submissions).values_list("pk", "document_json")
    for pk, document_json in stored.iterator(50):
        with suppress(ValidationError):
            outline = _Outline.model_validate_json(document_json)
            first = next((one.text for one in outline.parts if one.text), "")
            found[pk] = blanking(map(str, outline.authors))(first)
    return found
