"""Export a course's gradebook as CSV or Excel, with one row for each student."""

from decimal import Decimal

from django.utils.translation import gettext as _

from classroom.courses import roster_of
from classroom.grades.points import ZERO, plain
from classroom.grades.student_status import standings
from classroom.models import Course
from worksheets.exports.csv_file import csv_bytes
from worksheets.exports.excel_layout import pages_across
from worksheets.exports.workbook import Cell, Page, save

Value = str | int | Decimal | None


def _table(course: Course) -> list[list[Value]]:
    roster = roster_of(course)
    header: list[Value] = [_("Full name"), _("Email address"), _("Student number")]
    lines: list[list[Value]] = [[str(one), one.email, one.student_number] for one in roster]
    totals = [ZERO] * len(roster)
    for assignment in course.assignments.all():
        title = assignment.title
        header += [
            *(f"{title}: {part}" for part in (_("Before the penalty"), _("Weeks late"))),
            title,
        ]
        for index, standing in enumerate(standings(assignment, roster)):
            graded = standing.graded
            final = graded.final_points if graded else None
            weeks = standing.counting.weeks_late if standing.counting else None
            lines[index] += [graded.points if graded else None, weeks, final]
            totals[index] += final or ZERO
    return [
        [*header, _("Total")],
        *([*line, total] for line, total in zip(lines, totals, strict=True)),
    ]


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
