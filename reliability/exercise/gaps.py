"""What an answer still lacks. None of it depends on the solution, so it gives nothing away."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from fmea_common.errors import Invalid
from reliability.domain.diagram import Diagram
from reliability.domain.structure import Block, uses
from reliability.exercise.answers import Answer


@dataclass(frozen=True)
class Gaps:
    messages: tuple[str, ...]
    can_hand_in: bool


def left_out(structure: Block, tree: Block) -> list[str]:
    drawn = uses(tree)
    return [name for name in uses(structure) if name not in drawn]


def left_out_note(names: list[str]) -> str:
    return _("Missing from the tree: %(names)s.") % {"names": ", ".join(names)}


def gaps_in(exercise: Diagram, answer: Answer) -> Gaps:
    messages, can_hand_in = [], True
    try:
        if answer.value is None:
            messages.append(_("No value was entered."))
    except Invalid as refusal:
        messages.append(refusal.brief)
        can_hand_in = False
    if answer.has_empty_gate:
        messages.append(_("The tree is unfinished: a gate has no inputs."))
    if names := left_out(exercise.structure, answer.tree):
        messages.append(left_out_note(names))
    return Gaps(tuple(messages), can_hand_in)
