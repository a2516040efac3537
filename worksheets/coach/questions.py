"""What the wording rules ask, and an example of a better answer."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

_VAGUE_EFFECT = gettext_noop("What exactly happens, and what does the user notice?")
_EFFECT = gettext_noop("“The mower stops, and the lawn is left half cut.”")

# By rule and field. A rule's entry for "" serves its other fields.
_QUESTIONS = {
    ("filler", ""): gettext_noop("This looks like a placeholder. What belongs here?"),
    ("vague", "function"): gettext_noop("What exactly does it do, and to what?"),
    ("vague", "mode"): gettext_noop("How exactly does it fail? Does it snap, leak, stick, wear?"),
    ("vague", "cause"): gettext_noop("What exactly sets it off? Load, heat, dirt, a wrong size?"),
    ("vague", ""): _VAGUE_EFFECT,
    ("repeated", "mode"): gettext_noop(
        "The failure mode repeats the function. How does it go wrong?"
    ),
    ("repeated", "effect"): gettext_noop("The effect repeats an earlier cell. What happens next?"),
    ("repeated", "cause"): gettext_noop("The cause repeats an earlier cell. Why does it happen?"),
    ("blame", ""): gettext_noop("What in the design or the process lets that mistake happen?"),
    ("outcome", ""): gettext_noop("That follows the failure. Is it an effect?"),
    ("instruction", ""): gettext_noop("That says what to do. Is it a measure?"),
    ("weak_measure", ""): gettext_noop("What will be different, physically or in the procedure?"),
    ("only_detects", ""): gettext_noop(
        "Inspection finds the failure, which is R3. What makes it rarer?"
    ),
}
_EXAMPLES = {
    "part": gettext_noop("“Drive shaft”"),
    "function": gettext_noop("“Carry power from the motor to the blade.”"),
    "mode": gettext_noop("“The shaft snaps at the keyway.”"),
    "effect": _EFFECT,
    "system_effect": _EFFECT,
    "cause": gettext_noop("“Grit gets past the seal and wears the bearing.”"),
    "control": gettext_noop("“Every pump is tested for leaks before packing.”"),
    "measure": gettext_noop("“Fit a filter before the pump, so that grit cannot reach it.”"),
    "rationale": gettext_noop("“It removes the cause, and costs less than a new pump.”"),
    "blame": gettext_noop("“The two plugs look alike and fit each other’s sockets.”"),
}


def question(verdict: str, field: str) -> str:
    return _(_QUESTIONS.get((verdict, field)) or _QUESTIONS[verdict, ""])


def example(verdict: str, field: str) -> str:
    text = _EXAMPLES.get(verdict) or _EXAMPLES.get(field)
    return _(text) if text else ""


def harm_question(lowest: int, top: int) -> str:
    if lowest == top:
        asked = _("On this scale, danger to people is %(top)d. Can someone be hurt?")
    else:
        asked = _("On this scale, danger to people is %(lowest)d or more. Can someone be hurt?")
    return asked % {"lowest": lowest, "top": top}
