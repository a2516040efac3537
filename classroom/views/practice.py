"""Practice under Guide: the built-in stories, and the drill."""

from secrets import randbelow
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.http import require_POST, require_safe

from classroom.models import PracticeStory
from classroom.stories import attempts, drill
from classroom.stories.answers import right_rows
from classroom.stories.story import BUILT_IN, built_in_story
from classroom.views import stories
from fmea_common.web import LoggedInRequest, page_with_form
from worksheets.domain.headings import level_name


def _my_practice(request: LoggedInRequest, name: str) -> PracticeStory:
    if name not in BUILT_IN:
        raise Http404
    return attempts.practice_for(user=request.user, name=name)


@require_safe
def story_list(request: LoggedInRequest) -> HttpResponse:
    mine = PracticeStory.objects.filter(owner_id=request.user.pk)
    progress = dict(mine.exclude(draft={}).values_list("name", "progress"))
    listed = [
        (name, built_in_story(name).telling(get_language()).title, progress.get(name))
        for name in BUILT_IN
    ]
    return render(request, "classroom/story/list.html", {"stories": listed})


@page_with_form
def story_page(request: LoggedInRequest, name: str) -> HttpResponse:
    practice = _my_practice(request, name)
    if request.method == "POST":
        attempts.restart_practice(practice=practice)
        return redirect(request.path)
    context = stories.sheet_context(practice) | {
        "title": practice.story.telling(get_language()).title,
        "solution": stories.shown_rows(right_rows(practice.story, get_language())),
        "save_url": reverse("classroom:practice_cell", args=[name]),
        "poll_url": reverse("classroom:poll_practice", args=[name]),
        "check_url": reverse("classroom:check_practice", args=[name]),
    }
    return render(request, "classroom/story/practice.html", context)


@require_POST
def cell(request: LoggedInRequest, name: str) -> HttpResponse:
    return stories.save_cell(request, _my_practice(request, name))


@require_safe
def poll(request: LoggedInRequest, name: str) -> HttpResponse:
    return stories.news_of(request, _my_practice(request, name))


@require_POST
def check(request: LoggedInRequest, name: str) -> HttpResponse:
    return stories.checked(request, _my_practice(request, name))


class DrillPlace(forms.Form):
    """The address holds all of a drill, so a reload carries on and nothing is stored."""

    seed = forms.IntegerField(min_value=0, max_value=10**9)
    done = forms.IntegerField(min_value=0, max_value=drill.LENGTH - 1)
    score = forms.IntegerField(min_value=0, max_value=drill.LENGTH - 1)
    answer = forms.ChoiceField(choices=[(one, one) for one in drill.KINDS], required=False)


@require_safe
def drill_page(request: LoggedInRequest) -> HttpResponse:
    form = DrillPlace(request.GET)
    start = {"seed": randbelow(10**9), "done": 0, "score": 0, "answer": ""}
    place: dict[str, Any] = form.cleaned_data if form.is_valid() else start
    question = drill.questions(place["seed"])[place["done"]]
    context = place | {
        "question": question,
        "kinds": [(kind, level_name(kind)) for kind in drill.KINDS],
        "kind_name": level_name(question.kind),
        "number": place["done"] + 1,
        "length": drill.LENGTH,
        "new_score": place["score"] + (place["answer"] == question.kind),
    }
    return render(request, f"classroom/story/drill{'_card' if request.htmx else ''}.html", context)
