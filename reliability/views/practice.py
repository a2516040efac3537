"""Practice exercises, marked at once. The URL holds the seed, so nothing is stored."""

import secrets
from random import Random

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import retarget

from fmea_common.errors import Refusal
from fmea_common.web import LoggedInRequest, page_with_form
from reliability.domain.diagram import Diagram
from reliability.drawing.answers import bare_tree_picture
from reliability.exercise.answers import Answer
from reliability.exercise.generator import DIFFICULTIES, generate
from reliability.exercise.hints import hints_for
from reliability.exercise.step_marking import mark_practice
from reliability.exercise.steps import paper_steps
from reliability.views import answering
from scales.risk import whole_number


def _exercise(difficulty: str, seed: int) -> Diagram:
    if difficulty not in DIFFICULTIES:
        raise Http404
    return generate(Random(seed), difficulty)


@require_safe
def fresh(request: LoggedInRequest) -> HttpResponse:
    difficulty = next(
        (key for key in DIFFICULTIES if key == request.GET.get("difficulty")), "medium"
    )
    return redirect("reliability:practice", difficulty, secrets.randbelow(10**9))


@require_safe
def samples(request: LoggedInRequest) -> HttpResponse:
    groups = {
        label: [answering.task_context(generate(Random(), key)) for _ in range(3)]
        for key, label in DIFFICULTIES.items()
    }
    return render(request, "reliability/samples.html", {"groups": groups})


@page_with_form
def practice(request: LoggedInRequest, difficulty: str, seed: int) -> HttpResponse:
    exercise, answer, form = _exercise(difficulty, seed), Answer(), request.POST
    steps = paper_steps(exercise)[:-1]  # the last one is the answer's value
    typed = {step.name: form.get(f"step_{step.name}", "")[:100] for step in steps}
    is_checked = "check" in form
    try:
        answer = answering.posted_answer(form, exercise)
    except Refusal as refusal:
        messages.error(request, refusal.brief)
        is_checked = False
    marked = mark_practice(exercise, answer, typed)
    marks = {mark.name: mark for mark in marked.steps if is_checked}
    hints = hints_for(exercise, marked, whole_number(form.get("hints")) or 0, more="hint" in form)
    url = reverse("reliability:practice_draft", args=[difficulty, seed])
    context = answering.form_context(exercise, answer, draft_url=url) | {
        "difficulties": DIFFICULTIES,
        "difficulty": difficulty,
        "step_fields": [(step, typed[step.name], marks.get(step.name)) for step in steps],
        "has_typed_steps": any(typed.values()),
        "hints": hints,
        "right_tree": bare_tree_picture(exercise.structure) if hints.shows_tree else "",
    }
    if is_checked:
        context |= answering.verdict_context(exercise, marked.verdict)
        context |= {"step_marks": marked.steps, "value_mark": marked.value_mark}
    if not request.htmx:
        return render(request, "reliability/practice.html", context)
    if "hint" in form:  # which leaves the marks of the last check in place
        return retarget(render(request, "reliability/hint_news.html", context), "#hinted")
    return render(request, "reliability/check_news.html", context)


@require_POST
def draft(request: LoggedInRequest, difficulty: str, seed: int) -> HttpResponse:
    """Only draws the tree. The browser keeps a practice draft."""
    try:
        answer = answering.posted_answer(request.POST, _exercise(difficulty, seed))
    except Refusal as refusal:
        return JsonResponse({"message": refusal.brief}, status=400)
    picture = bare_tree_picture(answer.tree)
    if request.htmx:
        return render(request, "reliability/tree_picture.html", {"tree_picture": picture})
    return JsonResponse({"picture": picture, "stored": False})
