"""The rows that an instructor can put before the class, with nothing that names their authors."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import Truncator
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from classroom.live import first_parts
from classroom.models import Assignment, Submission
from classroom.stories.story import COLUMNS
from fmea_common.language import known_language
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
    """In groups. Other people's sheets go by a number and a part, as titles often hold a name."""

    sheets, language = Sheet.objects.filter(deleted_at=None), known_language(get_language())
    own = sheets.filter(owner=user.pk).order_by("-changed_at")
    others = sheets.filter(memberships__user=user.pk).order_by("pk")
    in_class = Q(pk__in=assignment.teams.exclude(sheet=None).values("sheet"))
    handed_in = assignment.submissions.filter(assignment__kind="fmea", has_sheet=True)
    shows_story = assignment.kind == "story" and not assignment.has_secret_story
    groups = {
        _("Story"): [("story:", assignment.title)] if shows_story else [],
        _("My sheets"): _own_sheets(list(own)),
        _("This class’s sheets"): _others_sheets(others.filter(in_class), user),
        _("Hand-ins"): _hand_ins(handed_in),
        _("Examples"): [(f"example:{key}", example(key, language).title) for key in EXAMPLES],
        _("Other sheets that I can read"): _others_sheets(others.exclude(in_class), user),
    }
    return [(title, choices) for title, choices in groups.items() if choices]


def _with_part(name: str, part: str) -> str:
    return f"{name} · {Truncator(part).chars(40)}" if part else name


def _others_sheets(sheets: QuerySet[Sheet], user: AbstractBaseUser) -> Choices:
    label, parts = _("Sheet"), first_parts.of_sheets(sheets, user.pk)
    return [
        (f"sheet:{pk}", _with_part(f"{label} {at}", part))
        for at, (pk, part) in enumerate(parts.items(), start=1)
    ]


def _hand_ins(submissions: QuerySet[Submission]) -> Choices:
    label, parts = _("Hand-in"), first_parts.of_hand_ins(submissions)
    return [
        (f"hand-in:{pk}", _with_part(f"{label} #{pk}", parts.get(pk, "")))
        for pk in submissions.values_list("pk", flat=True)
    ]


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
    masked = first_parts.blanking(names)
    rows = [
        {column: masked(getattr(row, column).text) for column in COLUMNS}
        for row in rows_of(document)
    ]
    return Source(rows, document.scales)
