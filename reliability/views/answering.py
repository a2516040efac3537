"""Template context for answering an exercise, shared by practice and assignments."""

from typing import Any

from django.http import QueryDict
from django.utils.translation import get_language

from fmea_common.json_text import parse_json
from fmea_common.saving import stored_fields
from fmea_common.web import script_messages
from reliability.domain.diagram import Diagram
from reliability.domain.structure import Group, blocks
from reliability.domain.values import localised, shown
from reliability.drawing.answers import bare_tree_picture, counter_example_picture, exercise_picture
from reliability.exercise.answer_fields import answer_fields
from reliability.exercise.answers import Answer, read_answer
from reliability.exercise.generator import unknown_of
from reliability.exercise.marking import Verdict
from reliability.working.solution import solve


def posted_answer(form: QueryDict, exercise: Diagram) -> Answer:
    tree = parse_json(form.get("fault_tree", "null").encode())
    return read_answer(
        {"value": form.get("value"), "working": form.get("working"), "fault_tree": tree}, exercise
    )


def task_context(exercise: Diagram) -> dict[str, Any]:
    """Nothing here holds the answer."""
    return {
        "picture": exercise_picture(exercise),
        "unknown": unknown_of(exercise),
        "target": localised(f"{float(exercise.target):.4f}"),
    }


def answer_context(exercise: Diagram, answer: Answer) -> dict[str, Any]:
    return task_context(exercise) | {
        "answer": answer,
        "tree_picture": bare_tree_picture(answer.tree),
    }


def form_context(
    exercise: Diagram, answer: Answer, *, key: str = "", draft_url: str
) -> dict[str, Any]:
    """`key` is not used: the browser files its drafts under `draft_url`."""
    voting = any(
        isinstance(one, Group) and one.kind == "k_of_n" for _path, one in blocks(exercise.structure)
    )
    setup = {
        "names": list(exercise.used),
        "voting": voting,
        "messages": script_messages(get_language()),
    }
    return answer_context(exercise, answer) | {
        "setup": setup,
        "save_url": draft_url,
        "stored_fields": stored_fields(answer_fields(answer)),
    }


def verdict_context(exercise: Diagram, verdict: Verdict) -> dict[str, Any]:
    example = verdict.counter_example
    return {
        "verdict": verdict,
        "counter_picture": example and counter_example_picture(exercise, example),
    }


def solution_context(exercise: Diagram) -> dict[str, Any]:
    solution = solve(exercise, further=False)
    return {
        "steps": solution.steps or [],
        "expected": shown(solution.components[unknown_of(exercise)].works),
        "right_tree": bare_tree_picture(exercise.structure),
    }
