"""Template context for a hand-in, shared by the receipt and the review."""

from typing import Any

from django.http import HttpRequest

from classroom.grades.appeals import note_grade_seen
from classroom.grades.breakdown import grade_lines
from classroom.grades.grading import feedback_is_shown, whole_feedback
from classroom.grades.student_status import Standing
from classroom.models import OriginalFile, Submission
from worksheets.analysis.overview import ranked_measures
from worksheets.coach.rules import findings, placeholder_share
from worksheets.domain.headings import classroom_headings, measure_headings
from worksheets.domain.rows import lines_of, rows_of


def snapshot_context(submission: Submission) -> dict[str, Any]:
    document = submission.document
    rows = rows_of(document)
    found = findings(document, rows)
    placeholders, texts = placeholder_share(document, found)
    return {
        "findings": found,
        "placeholders": placeholders,
        "text_count": texts,
        "course": submission.assignment.course,
        "assignment": submission.assignment,
        "submission": submission,
        "document": document,
        "original": OriginalFile.objects.filter(submission=submission).defer("content").first(),
        "rows": rows,
        "lines": lines_of(rows),
        "headings": classroom_headings(),
        "ranked": ranked_measures(rows),
        "measure_headings": measure_headings(),
        "controlled": [row for row in rows if any(one.text.strip() for one in row.cause.controls)],
    }


def grade_context(
    request: HttpRequest, submission: Submission, standing: Standing
) -> dict[str, Any]:
    """What a student may know of the review. Seeing the grade that counts makes it old news."""
    version = standing.version_of(submission)
    is_graded = submission.assignment.released and version.points is not None
    news = standing.grade_news if version == standing.counting else ""
    if news:
        note_grade_seen(standing=standing)
    return {
        "standing": standing,
        "version": version,
        "feedback": whole_feedback(submission) if feedback_is_shown(submission) else "",
        "grade_lines": grade_lines(version) if is_graded and not submission.is_returned else None,
        "grade_news": news,
        "unsent_appeal": request.session.pop("appeal", ""),
    }
