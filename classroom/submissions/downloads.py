"""Export a hand-in of any kind as a file."""

import re
from collections.abc import Iterator

from django.utils import translation
from django.utils.translation import gettext as _

from classroom.exercises import handed_in_of
from classroom.models import Submission
from classroom.stories import attempts
from classroom.stories.answers import FIELDS
from fmea_common.errors import Refusal
from reliability.formats.pdf import write_answer
from worksheets.domain.headings import classroom_headings
from worksheets.exports.csv_file import csv_bytes
from worksheets.exports.formats import file_name
from worksheets.exports.time_limit import export_in_time

EXTENSIONS = {"fmea": ("xlsx", "pdf"), "rbd": ("pdf",), "story": ("csv",)}


def check_has_sheet(submission: Submission) -> None:
    if not submission.has_sheet:
        raise Refusal(_("This hand-in has no table or answer to download."))


def ending_of(name: str) -> str:
    """With its dot, or empty if the name has none that looks like a type's."""
    match = re.search(r"\.[a-z0-9]{1,6}\Z", name.lower())
    return match[0] if match else ""


def attached_files(submission: Submission) -> Iterator[tuple[str, bytes]]:
    """One at a time, under distinct names that are safe in a zip."""
    files = submission.attachments.values_list("name", "content").iterator(1)
    for number, (name, content) in enumerate(files, start=1):
        ending = ending_of(name)
        stem = file_name(f"{number} {name[: len(name) - len(ending)]}", "", str(number))
        yield stem.removesuffix(".") + ending, bytes(content)


def handed_file(submission: Submission, extension: str, language: str) -> bytes:
    check_has_sheet(submission)
    if submission.assignment.kind == "fmea":
        return export_in_time(submission.document, extension, language)
    if submission.assignment.kind == "story":
        with translation.override(language):
            header = [classroom_headings()[field] for field in FIELDS]
        rows = attempts.handed_in_of(submission).rows
        return csv_bytes([header, *((*row.texts, *row.numbers) for row in rows)])
    work, names = handed_in_of(submission), (str(one.entry) for one in submission.authorships.all())
    with translation.override(language):
        return write_answer(work.diagram, work.answer, ", ".join(names))
