"""A student's answer to a story: its rows, and the cells of the page that they come from."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated

from django.utils.translation import gettext as _
from pydantic import BeforeValidator

from classroom.stories.story import COLUMNS, RATINGS, Story, Texts, phrase_key
from fmea_common.errors import Conflict, invalid
from fmea_common.validation import Frozen, clean_text, excerpt, validate
from scales.risk import parse_rating, whole_number
from worksheets.domain.document import ROW_LIMIT, Rating, Text

FIELDS = (*COLUMNS, *RATINGS, "rpn")
MAX_PAGE_ROWS = 150

# By `cell:ROW:FIELD`, as typed.
Cells = Mapping[str, str]
_CELL = re.compile(rf"cell:([1-9][0-9]{{0,2}}):({'|'.join(FIELDS)})")


def _rpn(value: object) -> int | None:
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    number = whole_number(value)
    if number is None or not 0 <= number < 10**9:
        raise ValueError(_("This must be a whole number."))
    return number


class AnswerRow(Frozen):
    part: Text = ""
    function: Text = ""
    mode: Text = ""
    effect: Text = ""
    cause: Text = ""
    occurrence: Rating = None
    severity: Rating = None
    detection: Rating = None
    rpn: Annotated[int | None, BeforeValidator(_rpn)] = None

    @property
    def texts(self) -> Texts:
        return self.part, self.function, self.mode, self.effect, self.cause

    @property
    def numbers(self) -> tuple[int | None, ...]:
        return self.occurrence, self.severity, self.detection, self.rpn


class StoryAnswer(Frozen):
    """Each row repeats its parents, and leaves out what is empty."""

    rows: tuple[AnswerRow, ...] = ()


def read_rows(data: object, story: Story) -> tuple[AnswerRow, ...]:
    """Raises Invalid."""
    rows = data.get("rows") if isinstance(data, dict) else None
    if isinstance(rows, list) and len(rows) > ROW_LIMIT:
        raise invalid(
            "rows", _("An answer can have at most %(limit)d rows.") % {"limit": ROW_LIMIT}
        )
    return validate(StoryAnswer, data, top=story.top).rows


def rows_data(rows: Sequence[AnswerRow]) -> list[dict[str, object]]:
    return [row.model_dump(exclude_defaults=True) for row in rows]


def right_rows(story: Story, language: str | None) -> list[AnswerRow]:
    rows = []
    for texts, ratings in zip(story.telling(language).rows, story.ratings, strict=True):
        numbers = (*ratings, ratings[0] * ratings[1] * ratings[2]) if ratings else ()
        rows.append(AnswerRow.model_validate(dict(zip(FIELDS, (*texts, *numbers), strict=False))))
    return rows


def last_row(cells: Cells) -> int:
    return max((int(name.split(":")[1]) for name in cells), default=0)


def changed_cells(
    cells: Cells, story: Story, *, name: str, value: str, expected: str | None
) -> dict[str, str]:
    """Raises Invalid, or Conflict if the cell no longer holds what the student last saw."""
    found = _CELL.fullmatch(name)
    if not found:
        raise invalid(excerpt(name), _("This key is not allowed here."))
    if int(found[1]) > MAX_PAGE_ROWS:
        message = _("An answer can have at most %(limit)d rows.")
        raise invalid(name, message % {"limit": MAX_PAGE_ROWS})
    try:
        value = clean_text(value)
        if found[2] in RATINGS:
            parse_rating(value, story.top)
        elif found[2] == "rpn":
            _rpn(value)
    except ValueError as error:
        raise invalid(name, str(error)) from None
    if cells.get(name, "") not in (value, expected):
        raise Conflict(cells.get(name, ""))
    return {name: text for name, text in {**cells, name: value}.items() if text}


def rows_in(cells: Cells) -> list[AnswerRow]:
    """As in a merged cell, a gap before a phrase continues the row above, with its severity.

    static/story/ditto.js shows the same on the page.
    """
    rows: list[AnswerRow] = []
    above = AnswerRow()
    for number in range(1, last_row(cells) + 1):
        row = {field: cells.get(f"cell:{number}:{field}", "").strip() for field in FIELDS}
        for at, column in enumerate(COLUMNS):
            if not row[column] and any(row[later] for later in COLUMNS[at:]):
                row[column] = above.texts[at]
            if phrase_key(row[column]) != phrase_key(above.texts[at]):
                break
            if column == "effect" and row["cause"] and above.severity:
                row["severity"] = row["severity"] or str(above.severity)
        rows.append(AnswerRow.model_validate(row))
        above = rows[-1] if any(rows[-1].texts) else above
    return rows


def cells_of(rows: Sequence[AnswerRow]) -> dict[str, str]:
    return {
        f"cell:{number}:{field}": str(value)
        for number, row in enumerate(rows_data(rows[:MAX_PAGE_ROWS]), start=1)
        for field, value in row.items()
    }
