"""A course's gradebook, with one row for each student: for its page, as CSV and as Excel."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count

from django.utils.translation import gettext as _

from classroom.courses import roster_of
from classroom.grades.points import ZERO, plain
from classroom.grades.student_status import Standing, standings
from classroom.models import Assignment, Course, RosterEntry
from worksheets.exports.csv_file import csv_bytes
from worksheets.exports.excel_layout import pages_across
from worksheets.exports.workbook import Cell, Page, save

Value = str | int | Decimal | None


@dataclass(frozen=True)
class Line:
    entry: RosterEntry
    standings: list[Standing]  # one for each assignment

    @property
    def total(self) -> Decimal | None:
        """None while all that they handed in is ungraded, where 0 would pass for a grade."""
        # A lesson for no points marks itself with 0, which says nothing of the other work.
        handed_in = [one for one in self.standings if one.counting and one.assignment.points]
        grades = [one.graded.final_points or ZERO for one in handed_in if one.graded]
        return None if handed_in and not grades else sum(grades, ZERO)


@dataclass(frozen=True)
class Gradebook:
    titles: dict[Assignment, str]
    lines: list[Line]

    @property
    def has_groups(self) -> bool:
        return any(line.entry.group for line in self.lines)

    @property
    def most(self) -> Decimal:
        return sum((one.points for one in self.titles), ZERO)


def gradebook_of(course: Course) -> Gradebook:
    roster, assignments = roster_of(course), list(course.assignments.all())
    columns = [standings(one, roster) for one in assignments]
    lines = [Line(entry, [one[at] for one in columns]) for at, entry in enumerate(roster)]
    return Gradebook(_distinct_titles(assignments), lines)


def _distinct_titles(assignments: Sequence[Assignment]) -> dict[Assignment, str]:
    """The oldest keeps a shared title, so that a new assignment or deadline renames no column."""
    titles: dict[Assignment, str] = {}
    typed = {one.title for one in assignments}
    used = {*_student_headings(), _("Total"), _("Lab group")}
    for assignment in sorted(assignments, key=lambda one: one.pk):
        title = assignment.title
        if title in used:
            numbered = (f"{assignment.title} ({number})" for number in count(2))
            title = next(one for one in numbered if one not in used | typed)
        used.add(title)
        titles[assignment] = title
    return {one: titles[one] for one in assignments}


def _student_headings() -> list[str]:
    return [_("Full name"), _("Email address"), _("Student number")]


def _values(line: Line) -> list[Value]:
    values: list[Value] = [str(line.entry), line.entry.email, line.entry.student_number]
    for standing in line.standings:
        graded = standing.graded
        weeks = standing.counting.weeks_late if standing.counting else None
        values += [graded.points, weeks, graded.final_points] if graded else [None, weeks, None]
    return [*values, line.total]


def _table(course: Course) -> list[list[Value]]:
    book = gradebook_of(course)
    header: list[Value] = [*_student_headings()]
    for title in book.titles.values():
        parts = _("Before the penalty"), _("Weeks late")
        header += [*(f"{title}: {part}" for part in parts), title]
    header.append(_("Total"))
    if not book.has_groups:
        return [header, *map(_values, book.lines)]
    # The group comes last, because programs read the other columns by their place.
    return [[*header, _("Lab group")], *([*_values(one), one.entry.group] for one in book.lines)]


def gradebook_csv(course: Course) -> bytes:
    """With decimal points, which is what Moodle's gradebook import reads."""
    lines = _table(course)
    return csv_bytes(
        [plain(one) if isinstance(one, Decimal) else one for one in line] for line in lines
    )


def gradebook_excel(course: Course) -> bytes:
    header, *lines = _table(course)
    page = Page(_("Grades"), [28, 32, 14, *[16] * (len(header) - 3)], header=range(2, 3))
    # Only the first column is repeated on further pages, and it would show half a wider title.
    page.append(Cell(course.name, "title", columns=len(header) if pages_across(page) == 1 else 1))
    page.append(*(Cell(str(heading), "header") for heading in header))
    for line in lines:
        values = (float(one) if isinstance(one, Decimal) else one for one in line)
        page.append(*(Cell(one, "text" if isinstance(one, str) else "number") for one in values))
    return save([page], title=course.name)
