"""A student's side of rating a row together."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from classroom.access import attended, course_for
from classroom.live import votes
from classroom.live.spread import spreads
from classroom.models import Course, RatingVote, RosterEntry
from classroom.stories.story import COLUMNS, RATINGS
from fmea_common.errors import Refusal
from fmea_common.saving import cleaned
from fmea_common.web import LoggedInRequest, page_with_form
from scales.scale_set import rating_name
from worksheets.domain.headings import classroom_headings


class BallotForm(forms.Form):
    def __init__(self, data: Any, top: int) -> None:
        super().__init__(data)
        for name in RATINGS:
            message = _("Choose a rating for %(rating)s.") % {"rating": rating_name(name)}
            messages = dict.fromkeys(("required", "invalid", "min_value", "max_value"), message)
            self.fields[name] = forms.IntegerField(
                min_value=1, max_value=top, error_messages=messages
            )


def vote_context(vote: RatingVote) -> dict[str, Any]:
    """A round's votes are in it only once they are revealed."""
    rounds, headings = votes.revealed_rounds(vote), classroom_headings()
    return {
        "vote": vote,
        "stage": votes.stage_of(vote),
        "texts": [(headings[name], vote.row[name]) for name in COLUMNS if vote.row[name]],
        "spreads": spreads(rounds, vote.scales) if rounds else [],
        "turnout": [len(one) for one in rounds],
    }


def _ballot_context(course: Course, me: RosterEntry, vote: RatingVote | None) -> dict[str, Any]:
    if vote is None:
        return {"course": course, "stage": votes.stage_of(None)}
    mine = vote.ballots.filter(entry=me, round=vote.round).values(*RATINGS).first()
    scales = [(name, vote.scales.levels(name), mine and mine[name]) for name in RATINGS]
    return vote_context(vote) | {"course": course, "mine": mine, "scales": scales}


@page_with_form
def ballot(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course, me = attended(course_for(request.user, course_id))
    vote = votes.current_vote(course.pk)
    if request.method != "POST":
        return render(request, "classroom/live/ballot_page.html", _ballot_context(course, me, vote))
    try:
        if vote is None or request.POST.get("stage") != votes.stage_of(vote):
            raise Refusal(_("This vote has closed."))
        ratings = cleaned(BallotForm(request.POST, vote.scales.top))
        votes.cast(vote=vote, entry=me, ratings=ratings)
        context: dict[str, Any] = {"mine": ratings}
    except Refusal as refusal:
        context = {"refusal": refusal.brief}
    if request.htmx:
        return render(request, "classroom/live/ballot_status.html", context)
    return redirect(request.path)


@require_safe
def poll(request: LoggedInRequest, course_id: int) -> HttpResponse:
    """For the ballot, or with `notice` for the link to it on the course's other pages."""
    course, me = attended(course_for(request.user, course_id))
    vote = votes.current_vote(course.pk)
    if request.GET.get("stage") == votes.stage_of(vote):
        return HttpResponse(status=204)
    if "notice" in request.GET:
        context = {"course": course, "vote": vote, "stage": votes.stage_of(vote)}
        return render(request, "classroom/live/vote_notice.html", context)
    return render(request, "classroom/live/ballot.html", _ballot_context(course, me, vote))
