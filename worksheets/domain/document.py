"""The sheet document: one immutable value for pages, files and snapshots alike."""

import datetime
import re
from contextlib import suppress
from typing import Annotated, Literal
from uuid import UUID

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, StrictBool, ValidationInfo

from fmea_common.language import Language
from fmea_common.validation import Frozen, clean_text, excerpt
from scales.risk import parse_rating
from scales.scale_set import BUILT_IN, HIGHEST_TOP, ScaleSet, built_in

FORMAT, VERSION = "fmea-sheet", 1
ROW_LIMIT = 10_000
TITLE_LIMIT = 200
ESSAY_LIMIT = 30_000
FIRST_YEAR = 1900  # Excel has no earlier dates

# `parseDue` in static/editor/follow-up.js accepts the same, but for the time of day.
_DUE_FORMS = (
    re.compile(r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)(?:[T ]00:00(?::00)?)?", re.ASCII),
    re.compile(r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})\.?", re.ASCII),
)

COMPUTED_KEYS = frozenset(
    {"revision", "number", "label", "rpn", "band", "final_rpn", "final_band"}
    | {"action_priority", "ppa", "rank", "final_ratings", "ratings_before", "ratings_needed"}
)


def clean_title(value: object) -> str:
    return clean_text(value, TITLE_LIMIT).replace("\n", " ")


def clean_essay(value: object) -> str:
    return clean_text(value, ESSAY_LIMIT)


def _rating(value: object, info: ValidationInfo) -> int | None:
    """The range comes in the context, since it is the sheet's scales that set it."""
    return parse_rating(value, info.context["top"] if info.context else HIGHEST_TOP)


def _id(value: object) -> UUID | None:
    """Another program's own kind of id is dropped, since a new sheet gets new ids anyway."""
    try:
        return value if isinstance(value, UUID) else UUID(str(value))
    except ValueError:
        return None


def _scales(value: object) -> object:
    if not isinstance(value, str):
        return value
    if value not in BUILT_IN:
        raise ValueError(_("Give “classroom”, “improved”, or a whole scale set."))
    return built_in(value)


def _date(value: object) -> object:
    if isinstance(value, datetime.date) or value == "":
        return value or None
    try:
        return datetime.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise ValueError(_("Give the date as year-month-day, such as 2027-03-29.")) from None


def parse_due(value: object) -> datetime.date | None:
    """A date, or text such as 2027-03-05 or 5.3.2027. Blank is None. Raises ValueError."""
    text = f"{value:%Y-%m-%d}" if isinstance(value, datetime.date) else str(value).strip()
    if value is None or not text:
        return None
    for form in _DUE_FORMS:
        if (found := form.fullmatch(text)) and int(found["year"]) >= FIRST_YEAR:
            with suppress(ValueError):
                return datetime.date(*map(int, found.group("year", "month", "day")))
    message = _("“%(value)s” is not a date. Enter one such as 29.3.2027 or 2027-03-29.")
    raise ValueError(message % {"value": excerpt(text)})


Text = Annotated[str, BeforeValidator(lambda value: clean_text(value))]
Essay = Annotated[str, BeforeValidator(clean_essay)]
Rating = Annotated[int | None, BeforeValidator(_rating)]
Id = Annotated[UUID | None, BeforeValidator(_id)]
ControlKind = Literal["prevention", "detection"]
Status = Literal["open", "done", "dropped"]


class Node(Frozen):
    ignored_keys = COMPUTED_KEYS

    id: Id = None


class Measure(Node):
    text: Text = ""
    rationale: Text = ""
    efficiency: Rating = None
    cost: Rating = None
    chosen: StrictBool = True
    owner: Text = ""
    due: Annotated[datetime.date | None, BeforeValidator(parse_due)] = None
    status: Status = "open"

    @property
    def has_follow_up(self) -> bool:
        """Whether it has an owner, a due date, or a status other than the default."""
        return bool(self.owner.strip() or self.due or self.status != "open")

    def is_overdue(self, today: datetime.date) -> bool:
        return self.status == "open" and self.due is not None and self.due < today


class Round(Node):
    measures: tuple[Measure, ...] = ()
    occurrence: Rating = None
    severity: Rating = None
    detection: Rating = None

    @property
    def chosen_measures(self) -> list[Measure]:
        """A measure counts once it has text."""
        return [measure for measure in self.measures if measure.chosen and measure.text.strip()]


class Control(Node):
    text: Text = ""
    kind: ControlKind = "detection"


class Cause(Node):
    text: Text = ""
    occurrence: Rating = None
    detection: Rating = None
    notes: Text = ""
    controls: tuple[Control, ...] = ()
    rounds: tuple[Round, ...] = ()


class Effect(Node):
    text: Text = ""
    system_text: Text = ""
    severity: Rating = None
    causes: tuple[Cause, ...] = ()


class Mode(Node):
    text: Text = ""
    effects: tuple[Effect, ...] = ()


class Function(Node):
    text: Text = ""
    modes: tuple[Mode, ...] = ()


class Part(Node):
    text: Text = ""
    functions: tuple[Function, ...] = ()


class Author(Frozen):
    name: Text = ""
    student_number: Text = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.student_number})" if self.student_number else self.name


class Document(Node):
    format: Literal["fmea-sheet"] = "fmea-sheet"
    version: Literal[1] = 1
    title: Annotated[str, BeforeValidator(clean_title)] = ""
    language: Language = "en"
    authors: tuple[Author, ...] = ()
    date: Annotated[datetime.date | None, BeforeValidator(_date)] = None
    explanation: Essay = ""
    rpn_comment: Essay = ""
    parts: tuple[Part, ...] = ()
    scales: Annotated[ScaleSet, BeforeValidator(_scales)] = built_in("classroom")

    @property
    def shown_title(self) -> str:
        """An export of a sheet that nobody named is still fit to hand in."""
        first_part = self.parts[0].text.partition("\n")[0][:TITLE_LIMIT] if self.parts else ""
        return shown_title(self.title.strip() or first_part)


def shown_title(title: str) -> str:
    return title.strip() or _("Untitled sheet")
