"""The rows that an instructor can put before the class, with nothing that names their authors."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db.models import Q
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from classroom.models import Assignment, Submission
from classroom.stories.story import COLUMNS
from fmea_common.language import folded, known_language
from scales.risk import whole_number
from scales.scale_set import ScaleSet
from worksheets.access import sheet_for
from worksheets.collaboration.sharing import people_of
from worksheets.domain.document import Document
from worksheets.domain.rows import rows_of
from worksheets.examples import EXAMPLES, example
from worksheets.models import Sheet
from worksheets.storage import load_document

Choices = list[tuple[str, str]]
RowTexts = dict[str, str]  # by column


@dataclass(frozen=True)
class Source:
    rows: list[RowTexts]
    scales: ScaleSet


def sources(assignment: Assignment, user: AbstractBaseUser) -> list[tuple[str, Choices]]:
    """In groups. Other people's sheets go by a number, as their titles often hold a name."""

    def numbered(kind: str, label: str, keys: Iterable[object]) -> Choices:
        return [(f"{kind}:{key}", f"{label} {at}") for at, key in enumerate(keys, start=1)]

    sheets, language = Sheet.objects.filter(deleted_at=None), known_language(get_language())
    own = sheets.filter(owner=user.pk).order_by("-changed_at")
    others = sheets.filter(memberships__user=user.pk).order_by("pk").values_list("pk", flat=True)
    in_class = Q(pk__in=assignment.teams.exclude(sheet=None).values("sheet"))
    handed_in = assignment.submissions.filter(assignment__kind="fmea", has_sheet=True)
    shows_story = assignment.kind == "story" and not assignment.has_secret_story
    hand_in = _("Hand-in")
    groups = {
        _("Story"): [("story:", assignment.title)] if shows_story else [],
        _("My sheets"): _own_sheets(list(own)),
        _("This class’s sheets"): numbered("sheet", _("Sheet"), others.filter(in_class)),
        _("Hand-ins"): [(f"hand-in:{one.pk}", f"{hand_in} #{one.pk}") for one in handed_in],
        _("Examples"): [(f"example:{key}", example(key, language).title) for key in EXAMPLES],
        _("Other sheets that I can read"): numbered("sheet", _("Sheet"), others.exclude(in_class)),
    }
    return [(title, choices) for title, choices in groups.items() if choices]


def _own_sheets(sheets: Sequence[Sheet]) -> Choices:
    """Those that share a title get a number, their size and the time of their last change."""
    titles, seen, choices = Counter(map(str, sheets)), Counter[str](), []
    for sheet in sheets:
        name = str(sheet)
        if titles[name] > 1:
            seen[name] += 1
            changed = date_format(timezone.localtime(sheet.changed_at), "SHORT_DATETIME_FORMAT")
            rows = _("Rows")
            name = f"{name} ({seen[name]}) · {rows}: {sheet.row_count} · {changed}"
        choices.append((f"sheet:{sheet.pk}", name))
    return choices


def source_of(assignment: Assignment, user: AbstractBaseUser, key: str) -> Source:
    """Raises Http404 if this instructor cannot read it."""
    kind, _colon, name = key.partition(":")
    if kind == "story" and assignment.kind == "story":
        rows = assignment.story.telling(get_language()).rows
        return Source([dict(zip(COLUMNS, row, strict=True)) for row in rows], assignment.scales)
    if kind == "example" and name in EXAMPLES:
        return _without_names(example(name, known_language(get_language())), ())
    if kind == "hand-in":
        readable = Submission.objects.filter(
            assignment__course__instructors=user.pk, assignment__kind="fmea"
        )
        document = get_object_or_404(readable, pk=whole_number(name) or 0).document
        return _without_names(document, map(str, document.authors))
    try:
        sheet = sheet_for(user, UUID(name))
    except ValueError:
        raise Http404 from None
    people = (one for one, _role in people_of(sheet) if one.pk != user.pk)
    names = (f"{one.get_full_name()} {one.username} {one.student_number}" for one in people)
    return _without_names(load_document(sheet), names)


def _without_names(document: Document, names: Iterable[str]) -> Source:
    hidden = {word for name in names for word in folded(name).split() if len(word) > 2}

    def masked(text: str) -> str:
        return re.sub(r"\w+", lambda word: "…" if folded(word[0]) in hidden else word[0], text)

    rows = [
        {column: masked(getattr(row, column).text.strip()) for column in COLUMNS}
        for row in rows_of(document)
    ]
    return Source(rows, document.scales)
