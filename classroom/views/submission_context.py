"""Template context for a hand-in, shared by the receipt and the review."""

from typing import Any

from classroom.models import OriginalFile, Submission
from worksheets.analysis.checklist import Settings, checklist
from worksheets.analysis.overview import ranked_measures
from worksheets.coach.rules import findings, placeholder_share
from worksheets.domain.headings import classroom_headings, measure_headings
from worksheets.domain.rows import lines_of, rows_of


def snapshot_context(submission: Submission) -> dict[str, Any]:
    document = submission.document
    rows = rows_of(document)
    placeholders, texts = placeholder_share(document, findings(document, rows))
    return {
        "placeholders": placeholders,
        "text_count": texts,
        "course": submission.assignment.course,
        "assignment": submission.assignment,
        "submission": submission,
        "document": document,
        "original": OriginalFile.objects.filter(submission=submission).defer("content").first(),
        "lines": lines_of(rows),
        "headings": classroom_headings(),
        "checks": checklist(document, rows, Settings.model_validate(submission.checklist_settings)),
        "ranked": ranked_measures(rows),
        "measure_headings": measure_headings(),
        "controlled": [row for row in rows if any(one.text.strip() for one in row.cause.controls)],
    }
