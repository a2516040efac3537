"""The evidence for a flag: a hand-in beside another one, an example, or the starter sheet."""

from collections.abc import Set
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from classroom.models import Submission
from classroom.submissions.fingerprints import fingerprint_of, given_in
from classroom.submissions.flags import section_titles
from classroom.submissions.matches import without
from classroom.submissions.own_work import EXAMPLE_WORDS, nearest_example, short_phrases
from classroom.submissions.similarity import (
    ESSAYS,
    PHRASE_WORDS,
    SECTIONS,
    lines_in,
    marked,
    rated_phrase,
    rated_phrases,
)
from fmea_common.web import LoggedInRequest
from worksheets.coach.cells import row_cells, with_new_levels
from worksheets.domain.document import Document
from worksheets.domain.rows import rows_of
from worksheets.examples import example

Side = dict[str, Any]


def _taught_sheet(request: LoggedInRequest, submission_id: int) -> Submission:
    """Even its author gets 404, since no student is to learn of flags."""
    return get_object_or_404(
        Submission.objects.select_related("assignment__course"),
        pk=submission_id,
        has_sheet=True,
        assignment__kind="fmea",
        assignment__course__instructors=request.user.pk,
    )


def _side(document: Document, shared: Set[int], length: int) -> Side:
    rows = []
    for row, levels in with_new_levels(rows_of(document)):
        texts = [line for cell in row_cells(row, levels) for line in lines_in(cell.text)]
        ratings = " × ".join(str(one or "–") for one in row.ratings.values())
        rows.append(
            (row.number, marked(texts, shared, length), ratings, rated_phrase(row) in shared)
        )
    titles = section_titles()
    essays = [
        (titles[name], marked(lines_in(getattr(document, name)), shared, length)) for name in ESSAYS
    ]
    return {"rows": rows, "essays": essays}


def _hand_in(
    request: LoggedInRequest, submission: Submission, shared: Set[int], length: int = PHRASE_WORDS
) -> Side:
    if request.session.get("names_hidden"):
        title = _("Hand-in %(number)s") % {"number": submission.pk}
    else:
        title = ", ".join(map(str, submission.document.authors))
    return _side(submission.document, shared, length) | {"title": title, "submission": submission}


def _page(
    request: LoggedInRequest, submission: Submission, heading: str, *sides: Side
) -> HttpResponse:
    assignment = submission.assignment
    context = {"course": assignment.course, "assignment": assignment}
    return render(request, "classroom/compare.html", context | {"heading": heading, "sides": sides})


def comparison(request: LoggedInRequest, first: Submission, second: Submission) -> HttpResponse:
    """The caller has checked that the viewer teaches both."""
    given = given_in(first.assignment) | given_in(second.assignment)
    ours, theirs = (without(fingerprint_of(one), given) for one in (first, second))
    shared = {phrase for name in SECTIONS for phrase in ours[name] & theirs[name]}
    sides = (_hand_in(request, one, shared) for one in (first, second))
    return _page(request, first, _("Hand-ins with much the same text"), *sides)


@require_safe
def similar(request: LoggedInRequest, submission_id: int, second_id: int) -> HttpResponse:
    first, second = (_taught_sheet(request, pk) for pk in (submission_id, second_id))
    return comparison(request, first, second)


@require_safe
def beside_example(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = _taught_sheet(request, submission_id)
    sign = fingerprint_of(submission)["signs"].get("example", {})
    own, starter = short_phrases(submission.document), submission.assignment.starter
    if sign.get("starter") and starter:
        source, heading = starter, _("The hand-in beside the starter sheet")
    else:
        own -= short_phrases(starter)
        key, language = (sign["key"], sign["language"]) if "key" in sign else nearest_example(own)
        in_latin = language == "sr" and submission.document.language == "sr-latn"
        source = example(key, "sr-latn" if in_latin else language)
        heading = _("The hand-in beside a built-in example")
    shared = own & short_phrases(source)
    shared |= rated_phrases(rows_of(submission.document)) & rated_phrases(rows_of(source))
    ours = _hand_in(request, submission, shared, EXAMPLE_WORDS)
    theirs = _side(source, shared, EXAMPLE_WORDS) | {"title": source.shown_title}
    return _page(request, submission, heading, ours, theirs)
