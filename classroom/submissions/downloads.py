"""Export a hand-in of any kind as a file."""

from django.utils import translation

from classroom.exercises import handed_in_of
from classroom.models import Submission
from reliability.formats.pdf import write_answer
from worksheets.exports.time_limit import export_in_time

EXTENSIONS = {"fmea": ("xlsx", "pdf"), "rbd": ("pdf",)}


def handed_file(submission: Submission, extension: str, language: str) -> bytes:
    if submission.assignment.kind == "fmea":
        return export_in_time(submission.document, extension, language)
    work, names = handed_in_of(submission), (str(one.entry) for one in submission.authorships.all())
    with translation.override(language):
        return write_answer(work.diagram, work.answer, ", ".join(names))
