"""Mark each step that a student has entered, carrying their errors forward."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fmea_common.errors import Invalid
from reliability.domain.diagram import Diagram
from reliability.domain.values import number
from reliability.exercise.answers import Answer
from reliability.exercise.generator import TOLERANCE, unknown_of
from reliability.exercise.marking import NEAR, Verdict, close_note, mark, unreliability_note
from reliability.exercise.steps import (
    DECIMALS,
    PaperStep,
    Range,
    given_values,
    half_unit,
    paper_steps,
)

Outcome = Literal["right", "carried", "near", "wrong"]
OUTCOMES = {
    "right": gettext_lazy("Correct"),
    "carried": gettext_lazy("Right method"),
    "near": gettext_lazy("Near miss"),
    "wrong": gettext_lazy("Incorrect"),
}
MARGIN = half_unit(DECIMALS)  # so that cutting off the fifth decimal is as good as rounding it
LARGEST = 1e6


@dataclass(frozen=True)
class StepMark:
    name: str
    typed: str
    outcome: Outcome
    note: str = ""
    causes: tuple[str, ...] = ()  # the earlier steps whose errors it carries

    @property
    def label(self) -> str:
        return str(OUTCOMES[self.outcome])


def _read(text: str) -> tuple[float, int]:
    """The value and its decimals. An earlier error can take it outside 0 to 1.

    Raises ValueError.
    """
    is_percent = text.endswith("%") and len(text) > 1
    value = number(text[:-1]).scaleb(-2) if is_percent else number(text)
    return max(-LARGEST, min(float(value), LARGEST)), -int(value.as_tuple().exponent)


def _work(
    steps: Sequence[PaperStep], known: Mapping[str, Range | None], decimals: int = DECIMALS
) -> dict[str, Range | None]:
    """With every step that is not known calculated from those before it."""
    values = dict(known)
    for step in steps:
        if step.name not in values:
            values[step.name] = step.result(values, decimals)
    return values


def _fits(value: float, expected: Range | None, margin: float = MARGIN) -> bool:
    return expected is not None and expected.holds(value, margin)


def _slip(
    steps: Sequence[PaperStep], known: Mapping[str, Range | None], value: float, decimals: int
) -> tuple[Outcome, str]:
    """Why the last of these steps does not follow from the student's own earlier values."""
    step, values = steps[-1], _work(steps, known)
    expected = values[step.name]
    if 0 < decimals < DECIMALS and _fits(value, expected, half_unit(decimals)):
        return "near", _("This is rounded too early. Keep four decimals in each step.")
    if _fits(1 - value, expected):
        return "near", unreliability_note()
    if value > 1 and _fits(value / 100, expected, half_unit(max(decimals, 0) + 2)):
        return "near", _("This looks like a percentage. Add the percent sign.")
    if _fits(value, replace(step, in_series=not step.in_series).result(values)):
        if step.in_series:
            return "wrong", _("These blocks are in series, but you used the formula for parallel.")
        return "wrong", _("These blocks are in parallel, but you used the formula for series.")
    if _fits(value, expected, NEAR):
        return "near", close_note()
    if not 0 <= value <= 1:
        return "wrong", _("A reliability is between 0 and 1.")
    return "wrong", ""


def mark_steps(
    exercise: Diagram, typed: Mapping[str, str], tolerance: float = TOLERANCE
) -> list[StepMark]:
    """One mark for each step that is not blank. The last step is held to the tolerance."""
    steps, known = paper_steps(exercise), given_values(exercise)
    right = _work(steps, known)
    exact = _work(steps, known, decimals=15)[steps[-1].name]
    errors: dict[str, list[str]] = {}  # by step: the errors that its value depends on
    marks = []
    for count, step in enumerate(steps, start=1):
        earlier = errors[step.name] = [name for one in step.inputs for name in errors.get(one, ())]
        if not (text := typed.get(step.name, "").strip()):
            continue
        try:
            value, decimals = _read(text)
        except ValueError as error:
            marks.append(StepMark(step.name, text, "wrong", str(error)))
            continue
        follows = _fits(value, _work(steps[:count], known)[step.name])
        if count == len(steps):
            is_right = _fits(value, exact, tolerance)
        else:
            is_right = _fits(value, right[step.name]) or (follows and not earlier)
        if is_right:
            errors[step.name] = []
            marks.append(StepMark(step.name, text, "right"))
        elif follows and earlier:
            note = _("This follows from your own %(names)s. Correct that first.")
            names = get_text_list(list(earlier), _("and"))
            note %= {"names": names}
            marks.append(StepMark(step.name, text, "carried", note, tuple(earlier)))
        else:
            errors[step.name] = [step.name]
            marks.append(StepMark(step.name, text, *_slip(steps[:count], known, value, decimals)))
        known[step.name] = Range.exactly(value)
    return marks


@dataclass(frozen=True)
class PracticeVerdict:
    verdict: Verdict
    steps: list[StepMark]  # all but the last, which is the answer's value
    value_mark: StepMark | None = None  # if it is a near miss, or only carries an error


def mark_practice(exercise: Diagram, answer: Answer, typed: Mapping[str, str]) -> PracticeVerdict:
    """A value that is no probability is not refused: the steps may show where it came from."""
    unknown = unknown_of(exercise)
    marks = mark_steps(exercise, {**typed, unknown: answer.typed})
    last = marks.pop() if marks and marks[-1].name == unknown else None
    try:
        verdict = mark(exercise, answer)
    except Invalid as refusal:
        verdict = mark(exercise, replace(answer, typed=""))
        verdict = replace(verdict, value_note=refusal.brief, value_missing=False)
    if last is None or verdict.value_right:
        return PracticeVerdict(verdict, marks)
    if last.outcome in ("near", "carried"):
        return PracticeVerdict(replace(verdict, value_note=last.note), marks, last)
    return PracticeVerdict(replace(verdict, value_note=verdict.value_note or last.note), marks)
