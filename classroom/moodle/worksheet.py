"""Moodle's offline grading worksheet: finding its columns, and filling in grades and feedback."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext as _

from classroom.moodle.csv_table import Field, Table
from classroom.moodle.matching import Match, Person, email_column, match_people
from fmea_common.errors import Refusal
from fmea_common.language import folded
from fmea_common.validation import excerpt

Columns = Mapping[str, int | None]

ENGLISH = {
    "name": "full name",
    "email": "email address",
    "grade": "grade",
    "maximum": "maximum grade",
    "feedback": "feedback comments",
}
_CAN_CHANGE = "Grade can be changed"


@dataclass(frozen=True)
class Result:
    """What we have for one of our students."""

    person: Person
    points: Decimal | None
    feedback: str


@dataclass(frozen=True)
class Line:
    fields: list[Field]
    person: Person
    match: Match
    result: Result | None
    maximum: Decimal
    grade: Decimal | None
    is_locked: bool = False  # in Moodle, which would skip it


def _number(text: str) -> Decimal | None:
    return (
        Decimal(text.replace(",", "."))
        if re.fullmatch(r"[0-9]{1,6}([.,][0-9]{1,5})?", text)
        else None
    )


def is_english(table: Table) -> bool:
    return {ENGLISH["name"], ENGLISH["grade"]} <= {heading.casefold() for heading in table.header}


def _headings(table: Table) -> list[str]:
    return [" ".join(heading.casefold().split()) for heading in table.header]


def is_blind(table: Table) -> bool:
    """Under blind marking the status follows the identifier, with no name between."""
    return len(table.header) > 1 and folded(table.header[1]) == "status"


def is_on_a_scale(table: Table) -> bool:
    """Every row then has the scale's labels, several spaces apart, in place of a maximum."""
    if is_english(table):
        return "scale" in _headings(table) and ENGLISH["maximum"] not in _headings(table)
    if {"skala", "scale"} & set(map(folded, table.header)):
        return True
    columns = ({field.value for field in one} for one in zip(*table.lines, strict=True))
    return guess_columns(table)["maximum"] is None and any(
        len(values) == 1 and re.search(r"\w {3}\w", min(values)) for values in columns
    )


def _is_locked(table: Table, columns: Columns, fields: list[Field]) -> bool:
    """In any language, “Grade can be changed” follows the maximum."""
    if _CAN_CHANGE in table.header:
        index = table.header.index(_CAN_CHANGE)
    else:
        index = (columns["maximum"] or len(fields)) + 1
    return index < len(fields) and folded(fields[index].value) in ("no", "ne")


def guess_columns(table: Table) -> Columns:
    """By the English headings, or else by where Moodle puts each column and what it holds."""
    if is_english(table):
        headings = _headings(table)
        return {
            role: headings.index(name) if name in headings else None
            for role, name in ENGLISH.items()
        }
    values = [[field.value for field in line] for line in table.lines]
    # The maximum is one number all the way down. Equal grades are too, but they come first.
    constant = [
        index
        for index, column in enumerate(zip(*values, strict=True))
        if len(set(column)) == 1 and _number(column[0])
    ]
    maximum, last = (constant[-1] if constant and constant[-1] > 2 else None), len(table.header) - 1
    return {
        "name": 1,
        "email": email_column(values),
        "grade": maximum and maximum - 1,
        "maximum": maximum,
        # "Grade can be changed" and a date always follow the maximum. Feedback, if any, is last.
        "feedback": last if maximum and last > maximum + 2 and not _dates(values, last) else None,
    }


def _dates(values: list[list[str]], column: int) -> bool:
    return all(line[column] == "-" or re.search(r"\d{4}.*\d:\d\d", line[column]) for line in values)


def plan(table: Table, columns: Columns, results: Sequence[Result], most: Decimal) -> list[Line]:
    """What would be written, with our points out of `most` scaled to the file's maximum."""
    if not most:
        raise Refusal(_("This assignment is worth 0 points, so it has no grades to send."))
    if is_blind(table):
        raise Refusal(
            _(
                "This worksheet hides the names. Reveal the students’ identities in Moodle, "
                "and download it again."
            )
        )
    if is_on_a_scale(table):
        raise Refusal(
            _(
                "This Moodle assignment is graded on a scale, so Moodle would skip our points. "
                "Set its grade type to Point, and download the worksheet again."
            )
        )
    chosen = [index for index in columns.values() if index is not None]
    if columns["grade"] is None or (columns["name"] is None and columns["email"] is None):
        raise Refusal(_("The name and grade columns could not be detected. Choose them."))
    if len(set(chosen)) < len(chosen) or not set(chosen) <= set(range(len(table.header))):
        raise Refusal(_("Choose a different column for each field."))

    def value(fields: list[Field], role: str) -> str:
        index = columns[role]
        return "" if index is None else excerpt(fields[index].value, 254)

    people = [Person(value(fields, "name"), value(fields, "email")) for fields in table.lines]
    matches = match_people(people, [result.person for result in results])
    lines = []
    for fields, person, match in zip(table.lines, people, matches, strict=True):
        maximum = most if columns["maximum"] is None else _number(value(fields, "maximum"))
        if not maximum:
            message = _("The maximum grade of %(name)s is “%(value)s”, which is not a number.")
            raise Refusal(message % {"name": person.name, "value": value(fields, "maximum")})
        result, grade = None if match.index is None else results[match.index], None
        is_locked = _is_locked(table, columns, fields)
        if result and result.points is not None and not is_locked:
            scaled = (result.points * maximum / most).quantize(Decimal("0.01"), ROUND_HALF_UP)
            grade = min(scaled, maximum)
        lines.append(Line(fields, person, match, result, maximum, grade, is_locked))
    return lines


def _as_html(text: str) -> str:
    """A first sign that a spreadsheet would take for a formula is written as a reference."""
    escaped = html.escape(text.strip()).replace("\n", "<br>")
    return re.sub(r"^[=+\-@]", lambda sign: f"&#{ord(sign[0])};", escaped)


def filled(table: Table, columns: Columns, lines: Sequence[Line]) -> bytes:
    """A cell for which we have nothing stays as it was: an empty one would erase Moodle's."""
    grade, feedback = columns["grade"], columns["feedback"]
    values = {}
    for line in lines:
        if line.grade is None or line.result is None or grade is None:
            continue
        values[line.fields[grade]] = f"{line.grade:f}"  # Moodle reads 50,57 as 50
        if feedback is not None and line.result.feedback:
            values[line.fields[feedback]] = _as_html(line.result.feedback)
    return table.replaced(values)
