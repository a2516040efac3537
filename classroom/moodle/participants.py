"""Moodle's list of participants, as CSV or Excel."""

import io
from itertools import islice
from zipfile import ZipFile

from django.utils.translation import gettext as _
from openpyxl import load_workbook

from classroom.moodle.csv_table import MOST_LINES, read_table
from classroom.moodle.matching import Person, email_column
from fmea_common.errors import Refusal
from fmea_common.language import folded
from fmea_common.validation import excerpt

_UNPACKED_LIMIT, _MOST_COLUMNS = 20 * 1024 * 1024, 30
_GROUPS = {"groups", "group", "grupe", "grupa"}


def _excel_lines(content: bytes) -> list[list[str]]:
    try:
        if sum(one.file_size for one in ZipFile(io.BytesIO(content)).infolist()) > _UNPACKED_LIMIT:
            raise ValueError
        sheet = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets[0]
        rows = islice(sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True), MOST_LINES)
        lines = [[str(value or "").strip() for value in row] for row in rows]
    except Exception:  # a damaged workbook can raise nearly anything
        raise Refusal(
            _("This workbook cannot be read. Download the list as CSV instead.")
        ) from None
    return [line for line in lines if sum(map(bool, line)) > 1]


def read_participants(content: bytes) -> list[Person]:
    """Moodle puts the first and the last name first, whatever their headings' language."""
    if content.startswith(b"PK"):
        header, *lines = _excel_lines(content) or [[]]
    else:
        table = read_table(content)
        header, lines = table.header, [[field.value for field in line] for line in table.lines]
    if not lines:
        raise Refusal(_("The file contains no students."))
    email = email_column(lines)
    group = next((index for index, text in enumerate(header) if folded(text) in _GROUPS), None)
    names = [index for index in range(min(3, len(lines[0]))) if index not in (email, group)][:2]
    return [
        Person(
            excerpt(" ".join(line[index] for index in names), 200),
            "" if email is None else excerpt(line[email], 254),
            None if group is None else excerpt(line[group], 200),
        )
        for line in lines
    ]
