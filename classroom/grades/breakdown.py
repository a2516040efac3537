"""How a hand-in's points come about: its criteria, its remarks, and what a student is shown."""

from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from classroom.exercises import value_points
from classroom.grades.points import ZERO
from classroom.grades.rubric import BRIEF, SENSE, Rubric, Score, criteria, scores, suggested_points
from classroom.grades.shortfalls import distinct, shortfalls
from classroom.grades.student_status import Version
from classroom.models import GivenRemark, Submission
from classroom.stories.attempts import handed_in_of
from classroom.stories.feedback import part_titles
from classroom.submissions.flags import withholds_suggestion
from worksheets.analysis.checklist import Settings
from worksheets.domain.rows import rows_of


@dataclass(frozen=True)
class Line:
    title: str
    points: Decimal | None
    most: Decimal | None = None  # only a criterion has one
    reasons: tuple[str, ...] = ()  # what the sheet lacks for the rest of it


def rubric_of(submission: Submission) -> tuple[Rubric, Decimal]:
    """Graded work keeps the rubric and the maximum that it was graded by, until checked again."""
    if kept := submission.graded_by:
        return Rubric.model_validate(kept["rubric"]), Decimal(kept["points"])
    return submission.assignment.rubric, submission.assignment.points


def scores_of(submission: Submission) -> list[Score]:
    """With no table to check, a person gives every criterion."""
    if submission.assignment.kind != "fmea":
        return []
    rubric, points = rubric_of(submission)
    settings = Settings.model_validate(submission.checklist_settings)
    found = scores(rubric, settings, points, submission.passed, submission.ticks, submission.scores)
    if submission.has_sheet or not rubric.follows_brief:
        return found
    return [replace(one, proposed=None) for one in found]


def remarks_of(submission: Submission) -> list[GivenRemark]:
    return list(submission.given_remarks.select_related("remark"))


def _with_remarks(submission: Submission, points: Decimal) -> Decimal:
    total = points + sum(one.remark.points for one in remarks_of(submission))
    return Decimal(min(max(total, ZERO), submission.assignment.points))


def rubric_points(submission: Submission) -> Decimal | None:
    """None until a person has judged the sense, and all that the checklist could not."""
    judged = {one.key: one.earned for one in scores_of(submission)}
    if judged.get(SENSE) is None or any(judged.get(key, ZERO) is None for key in BRIEF):
        return None
    return _with_remarks(submission, sum(filter(None, judged.values()), ZERO))


def suggestion_for(submission: Submission) -> Decimal | None:
    """It assumes that the analysis makes sense, so there is none for work that plainly may not."""
    assignment = submission.assignment
    if not submission.has_sheet or (assignment.kind == "fmea" and withholds_suggestion(submission)):
        return None
    rubric, points = rubric_of(submission)
    if assignment.kind != "fmea":
        earned = sum(filter(None, (one.points for one in _criteria(submission))), ZERO)
    elif rubric.follows_brief:
        judged = scores_of(submission)
        earned = sum(filter(None, (one.earned for one in judged)), ZERO)
        earned += sum(one.most for one in judged if one.key == SENSE and one.earned is None)
    else:
        settings = Settings.model_validate(submission.checklist_settings)
        earned = suggested_points(
            criteria(rubric, settings, points, submission.passed, submission.ticks)
        )
    return _with_remarks(submission, earned)


def _with_reasons(submission: Submission, lines: list[Line]) -> list[Line]:
    """Where the instructor has overruled the checklist, its reason does not hold."""
    if submission.assignment.kind != "fmea" or not submission.has_sheet:
        return lines
    document, settings = submission.document, Settings.model_validate(submission.checklist_settings)
    lacking = shortfalls(document, rows_of(document), settings)
    explained = []
    for line, score in zip(lines, scores_of(submission), strict=True):
        failed = {rule for rule in score.rules if not submission.ticks.get(rule)}
        reasons = distinct(
            one for one in lacking if one.rule in failed and line.points != line.most
        )
        explained.append(replace(line, reasons=tuple(map(str, reasons))))
    return explained


def _criteria(submission: Submission) -> list[Line]:
    assignment = submission.assignment
    if assignment.kind == "fmea":
        is_judged = submission.has_sheet or submission.follows_rubric
        return [Line(one.title, one.earned, one.most) for one in scores_of(submission) if is_judged]
    if assignment.kind == "story":
        earned = handed_in_of(submission).result.points(assignment.points)
        return [Line(part_titles()[part], *earned[part]) for part in earned if submission.has_sheet]
    for_value = value_points(assignment)
    parts = {
        "value": (_("Value"), for_value),
        "tree": (_("Fault tree"), assignment.points - for_value),
    }
    return [
        Line(title, most * submission.checks[key], most)
        for key, (title, most) in parts.items()
        if key in submission.checks
    ]


def grade_lines(version: Version) -> list[Line]:
    """They add up to this student's final points."""
    submission = version.submission
    if submission.points is None or version.points is None or version.final_points is None:
        return []
    lines = _with_reasons(submission, _criteria(submission))
    lines += [
        Line(str(one), one.remark.points) for one in remarks_of(submission) if one.remark.points
    ]
    rest = submission.points - sum(filter(None, (one.points for one in lines)), ZERO)
    if not lines:
        rest_title = _("Points from your instructor")
    elif submission.follows_rubric:
        rest_title = _("Kept within the assignment’s points")
    else:
        rest_title = _("Your instructor’s correction")
    others = {
        rest_title: rest,
        _("Adjustment for your share of the team’s work"): version.points - submission.points,
        _("Late penalty"): version.final_points - version.points,
    }
    return lines + [Line(title, points) for title, points in others.items() if points]
