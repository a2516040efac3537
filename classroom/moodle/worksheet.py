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
from fmea_common.validation import excerpt

Columns = Mapping[str, int | None]

ENGLISH = {
    "name": "full name",
    "email": "email address",
    "grade": "grade",
    "maximum": "maximum grade",
    "feedback": "feedback comments",
}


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


def _number(text: str) -> Decimal | None:
    return (
        Decimal(text.replace(",", "."))
        if re.fullmatch(r"[0-9]{1,6}([.,][0-9]{1,5})?", text)
        else None
    )


def is_english(table: Table) -> bool:
    return {ENGLISH["name"], ENGLISH["grade"]} <= {heading.casefold() for heading in table.header}


def guess_columns(table: Table) -> Columns:
    """By the English headings, or else by where Moodle puts each column and what it holds."""
    if is_english(table):
        headings = [" ".join(heading.casefold().split()) for heading in table.header]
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
        if maximum is None or (most and not maximum):
            message = _("The maximum grade of %(name)s is “%(value)s”, which is not a number.")
            raise Refusal(message % {"name": person.name, "value": value(fields, "maximum")})
        result, grade = None if match.index is None else results[match.index], None
        if result and result.points is not None and most:
            scaled = (result.points * maximum / most).quantize(Decimal("0.01"), ROUND_HALF_UP)
            grade = min(scaled, maximum)
        lines.append(Line(fields, person, match, result, maximum, grade))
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
