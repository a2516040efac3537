"""Give the working one step at a time, and last of all the tree, passing over what is right."""

from dataclasses import dataclass

from reliability.domain.diagram import Diagram
from reliability.exercise.step_marking import PracticeVerdict
from reliability.working.reduction import Step
from reliability.working.solution import solve


@dataclass(frozen=True)
class Hints:
    reached: int  # how many steps were given or passed over; the tree counts as one more
    steps: list[Step]
    shows_tree: bool


def hints_for(exercise: Diagram, marked: PracticeVerdict, reached: int, *, more: bool) -> Hints:
    steps = solve(exercise, further=False).steps or []
    right = {mark.name for mark in marked.steps if mark.outcome == "right"}
    if marked.verdict.value_right:
        right = {step.name for step in steps}
    # The step with no path only names the system's given reliability, for the steps after it.
    needed = [place for place, step in enumerate(steps) if step.path and step.name not in right]
    if more:
        reached = 1 + next((place for place in needed if place >= reached), len(steps))
    given = [place for place in needed if place < reached]
    shown = [
        step
        for place, step in enumerate(steps)
        if place in given or (not step.path and place < max(given, default=0))
    ]
    return Hints(reached, shown, shows_tree=reached > len(steps))
