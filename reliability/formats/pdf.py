"""A diagram's PDF: the picture, the working, the lifetime and the fault tree."""

from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from django.utils.translation import gettext as _

from reliability.domain.diagram import Diagram
from reliability.domain.figures import needs_precision
from reliability.domain.structure import Group, Path, block_at
from reliability.domain.values import fails, localised, percent, shown, works
from reliability.drawing.answers import bare_tree_picture, exercise_picture
from reliability.drawing.blocks import block_diagram
from reliability.drawing.curve import survival_curve
from reliability.drawing.fault_tree import unfolded_within
from reliability.drawing.pictures import tree_picture, typed_captions
from reliability.exercise.answers import Answer
from reliability.exercise.generator import unknown_of
from reliability.working.assumptions import assumptions, standby_note
from reliability.working.solution import Solution
from worksheets.exports.pdf import breakable, typeset

ENDS_ON_A_PAGE = 12


def _trees(diagram: Diagram, solution: Solution) -> Iterator[str]:
    """A branch that does not fit is folded, and drawn in a figure of its own."""
    picture = tree_picture(diagram, solution, set())
    tops: list[Path] = [()]
    for top in tops:
        opened = {
            top + path for path in unfolded_within(block_at(picture.structure, top), ENDS_ON_A_PAGE)
        }
        picture.opened = opened
        yield picture.markup(top)
        for path in sorted(opened):
            group = block_at(picture.structure, path)
            members = enumerate(group.members if isinstance(group, Group) else ())
            tops += [
                (*path, n)
                for n, one in members
                if isinstance(one, Group) and (*path, n) not in opened
            ]


def results_in_words(solution: Solution) -> list[tuple[str, str]]:
    precise = needs_precision(len(solution.components))
    reliability = " = ".join(
        filter(None, (works(solution.chance, precise=precise), percent(solution.chance)))
    )
    results = [
        (_("Reliability"), f"R = {reliability}"),
        (_("Unreliability"), f"F = {fails(solution.chance, precise=precise)}"),
    ]
    if solution.unknown:
        found = f"{solution.unknown} = {works(solution.components[solution.unknown])}"
        results.insert(0, (_("The unknown component"), found))
    if solution.unknown_rate is not None:
        results.insert(
            1, (_("As a failure rate"), f"λ = {shown(solution.unknown_rate, digits=True)} /h")
        )
    if solution.long_run:
        results.append((_("Availability"), f"A = {works(solution.long_run)}"))
    return results


def _lifetime(solution: Solution) -> dict[str, str] | None:
    if not solution.curve:
        return None
    mttf = f"MTTF = {shown(solution.mttf, digits=True)} h" if solution.mttf else "∞"
    return {
        "heading": _("Lifetime"),
        "name": _("Mean time to failure"),
        "mttf": mttf,
        "curve": survival_curve(solution.curve, solution.mttf),
    }


def _repairs(diagram: Diagram) -> str:
    """The picture has no room for them."""
    times = [
        f"{name} {one.mttr}" for name, one in diagram.used.items() if one.has_rate and one.mttr
    ]
    return breakable(_("MTTR, in hours") + ": " + "; ".join(times), 80) if times else ""


def write_report(diagram: Diagram, solution: Solution) -> bytes:
    data: dict[str, Any] = {
        "title": breakable(diagram.shown_title, 50),
        "byline": diagram.time and _("Time, in hours") + f": {diagram.time}",
        "diagram": block_diagram(diagram.structure, typed_captions(diagram)),
        "results": results_in_words(solution),
        "steps": [
            [
                breakable(text, 40)
                for text in (one.name, one.formula, one.numbers, one.result, one.note)
            ]
            for one in solution.steps or ()
        ],
        "repairs": _repairs(diagram),
        "assumptions": assumptions(diagram),
        "lifetime": _lifetime(solution),
        "trees": list(_trees(diagram, solution)),
        "words": {
            "working": _("The working"),
            "tree": _("Fault tree"),
            "chances": " ".join(
                filter(
                    None, (_("The numbers are probabilities of failure."), standby_note(diagram))
                )
            ),
            "assumptions": _("Assumptions"),
        },
    }
    return typeset((files(__package__) / "report.typ").read_bytes(), data)


def write_answer(exercise: Diagram, answer: Answer, author: str) -> bytes:
    """An exercise with a student's own answer, and nothing of the solution."""
    given = (_("The system’s reliability"), f"R = {localised(exercise.target)}")
    found = (
        _("The student’s answer"),
        f"{unknown_of(exercise)} = {breakable(answer.typed, 40) or '?'}",
    )
    data = {
        "title": breakable(exercise.shown_title, 50),
        "byline": breakable(author, 50),
        "diagram": exercise_picture(exercise),
        "results": [given, found],
        "steps": [],
        "notes": breakable(answer.working, 80),
        "trees": [bare_tree_picture(answer.tree)],
        "words": {"working": _("The working"), "tree": _("Fault tree"), "chances": ""},
    }
    return typeset((files(__package__) / "report.typ").read_bytes(), data)
