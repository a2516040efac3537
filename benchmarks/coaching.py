"""The coach's reading of a whole sheet, as the sheet grows."""

from benchmarks.measuring import Job, report, side_by_side
from benchmarks.samples import sample_document
from worksheets.coach.rules import findings
from worksheets.coach.wording.judging import forget
from worksheets.domain.document import Document
from worksheets.domain.rows import rows_of


def _reading(document: Document, *, first: bool) -> Job:
    rows = rows_of(document)

    def read() -> None:
        if first:
            forget()
        findings(document, rows)

    return read


def run() -> None:
    documents = [sample_document(rows) for rows in (10_000, 1_000)]
    for name, first in (("a first reading", True), ("a later reading", False)):
        large, small = side_by_side(*(_reading(one, first=first) for one in documents), rounds=5)
        report(f"{name} of 10,000 rows / of 1,000", large, small, 12)
