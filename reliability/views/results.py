"""The result tabs under the diagram editor. Only the open tab is computed."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fmea_common.errors import Invalid, Problem, Refusal
from fmea_common.web import LoggedInRequest
from reliability.access import diagram_for
from reliability.domain.diagram import Diagram
from reliability.domain.structure import as_events, uses
from reliability.domain.values import shown, values_of, works
from reliability.drawing.captions import read_path
from reliability.drawing.curve import survival_curve
from reliability.drawing.fault_tree import unfolded_within
from reliability.drawing.pictures import step_picture, tree_picture
from reliability.formats.pdf import results_in_words
from reliability.solver.lifetime import long_run
from reliability.storage import load_diagram
from reliability.time_limit import solve_in_time
from reliability.working.assumptions import assumptions, standby_note
from reliability.working.solution import Solution
from scales.risk import whole_number

ENDS_UNFOLDED, LISTED = 16, 100


def _working(diagram: Diagram, solution: Solution, query: QueryDict) -> dict[str, Any]:
    steps, asked = solution.steps or [], whole_number(query.get("step"))
    index = None if asked is None or not steps else min(asked, len(steps))
    return {
        "steps": steps,
        "step": index,
        "picture": "" if index is None else step_picture(diagram, solution, index),
        "repeated": sorted(
            (name for name, count in uses(diagram.structure).items() if count > 1),
            key=lambda name: (len(name), name),
        ),
    }


def _tree(diagram: Diagram, solution: Solution, query: QueryDict) -> dict[str, Any]:
    opened = unfolded_within(as_events(diagram.structure), ENDS_UNFOLDED)
    with suppress(ValueError):
        opened ^= set(map(read_path, query.getlist("fold")))
    return {"picture": tree_picture(diagram, solution, opened, interactive=True).markup()}


def _cut_sets(diagram: Diagram, solution: Solution, query: QueryDict) -> dict[str, Any]:
    return {"cut_sets": solution.cut_sets}


def _importance(diagram: Diagram, solution: Solution, query: QueryDict) -> dict[str, Any]:
    ranked = sorted((solution.importance or {}).items(), key=lambda one: -round(one[1], 15))
    labels = {name: component.label for name, component in diagram.used.items()}
    lines = [
        (
            name,
            labels.get(name, _("Cold standby")),
            works(solution.components[name]),
            shown(value),
            f"{value / (ranked[0][1] or 1):.3f}",
        )
        for name, value in ranked[:LISTED]
    ]
    return {
        "lines": lines,
        "first": [name for name, value in ranked[:10] if value >= ranked[0][1] * (1 - 1e-9)],
    }


def _lifetime(diagram: Diagram, solution: Solution, query: QueryDict) -> dict[str, Any]:
    curve = survival_curve(solution.curve, solution.mttf) if solution.curve else ""
    return {
        "picture": curve,
        "mttf": solution.mttf and shown(solution.mttf, digits=True),
        "repairs": _repairs(diagram) if solution.long_run else [],
    }


def _repairs(diagram: Diagram) -> list[tuple[str, str, str, str]]:
    """Each component's name, MTTF, MTTR and availability."""
    values = values_of(diagram)
    return [
        (
            name,
            shown(1 / rate, digits=True) if rate else "∞",
            shown(values.mttrs[name], digits=True),
            works(long_run(rate, values.mttrs[name])),
        )
        for name, rate in list(values.rates.items())[:LISTED]
    ]


_TABS = {
    "working": _working,
    "tree": _tree,
    "cut_sets": _cut_sets,
    "importance": _importance,
    "lifetime": _lifetime,
}


def _place(problem: Problem) -> tuple[str, str]:
    """The key of the input at fault, and its name in words."""
    if len(problem.path) == 2:
        return f"value:{problem.path[1]}", str(problem.path[1])
    if len(problem.path) > 2:
        name, part = problem.path[1], str(problem.path[-1])
        words = {"shape": _("Shape β"), "scale": _("Scale η"), "mttr": "MTTR"}[part]
        return f"{'value' if part == 'scale' else part}:{name}", f"{name}, {words}"
    key = str(problem.path[0]) if problem.path else ""
    return key, {"time": _("Time, in hours"), "target": _("The system’s reliability")}.get(key, "")


@require_safe
def results(request: LoggedInRequest, diagram_id: UUID) -> HttpResponse:
    diagram = load_diagram(diagram_for(request.user, diagram_id))
    tab = next((name for name in _TABS if name == request.GET.get("tab")), "working")
    try:
        solution = solve_in_time(
            diagram, further=tab in ("cut_sets", "importance"), lifetime=tab == "lifetime"
        )
    except Refusal as refusal:
        problems = (
            refusal.problems if isinstance(refusal, Invalid) else (Problem((), str(refusal)),)
        )
        context = {
            "problems": [(*_place(one), one.message) for one in problems[:20]],
            "more": len(problems) - 20,
        }
    else:
        context = {
            "tab": tab,
            "results": results_in_words(solution),
            "assumptions": assumptions(diagram),
            "standby_note": standby_note(diagram),
            **_TABS[tab](diagram, solution, request.GET),
        }
    return render(request, "reliability/results.html", context)
