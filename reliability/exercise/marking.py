"""Mark an answer, and explain its mistakes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from reliability.domain.diagram import Diagram
from reliability.domain.structure import Block, Group, uses
from reliability.exercise.answers import Answer
from reliability.exercise.gaps import left_out, left_out_note
from reliability.exercise.generator import TOLERANCE, unknown_of
from reliability.working.solution import solve

NEAR = 0.01  # how far past what is accepted a value is still called close


@dataclass(frozen=True)
class CounterExample:
    failed: tuple[str, ...]
    system_fails: bool  # and the student's tree says the opposite

    @property
    def message(self) -> str:
        count = len(self.failed)
        if self.system_fails:
            words = ngettext(
                "If only %(names)s fails, the system fails, but the tree says that it works.",
                "If only %(names)s fail, the system fails, but the tree says that it works.",
                count,
            )
        else:
            words = ngettext(
                "If only %(names)s fails, the system still works, but the tree says that it fails.",
                "If only %(names)s fail, the system still works, but the tree says that it fails.",
                count,
            )
        return words % {"names": get_text_list(list(self.failed), _("and"))}


@dataclass(frozen=True)
class Verdict:
    expected: float
    value_right: bool
    tree_right: bool
    value_note: str
    tree_notes: tuple[str, ...]
    counter_example: CounterExample | None
    value_missing: bool = False


def _failing_states(block: Block, columns: Mapping[str, int], everything: int) -> int:
    """A truth table in one number: bit s is set if the block fails in state s."""
    if isinstance(block, str):
        return columns[block]
    at_least = [everything] + [0] * block.fatal
    for member in block.members:
        fails = _failing_states(member, columns, everything)
        at_least[1:] = [at_least[n] | (at_least[n - 1] & fails) for n in range(1, len(at_least))]
    return at_least[-1]


def counter_example(structure: Block, tree: Block) -> CounterExample | None:
    """A state with the fewest failures in which they disagree, or None if they are equivalent."""
    names = list(uses(structure))
    states = range(2 ** len(names))
    columns = {
        name: sum(1 << state for state in states if state >> bit & 1)
        for bit, name in enumerate(names)
    }
    right, theirs = (
        _failing_states(one, columns, 2 ** len(states) - 1) for one in (structure, tree)
    )
    if not (different := right ^ theirs):
        return None
    state = min((state for state in states if different >> state & 1), key=int.bit_count)
    return CounterExample(
        tuple(name for bit, name in enumerate(names) if state >> bit & 1), bool(right >> state & 1)
    )


def _swapped(block: Block) -> Block:
    if isinstance(block, str):
        return block
    members = tuple(map(_swapped, block.members))
    if block.kind == "k_of_n":
        return replace(block, members=members)
    return Group("parallel" if block.kind == "series" else "series", members)


def _slips(structure: Block, tree: Block) -> tuple[str, ...]:
    if counter_example(structure, _swapped(tree)) is None:
        return (
            _(
                "AND and OR are swapped throughout. "
                "Series is OR, because any one failure is enough; parallel is AND."
            ),
        )
    if missing := left_out(structure, tree):
        return (left_out_note(missing),)
    return ()


def unreliability_note() -> str:
    return _("This is the unreliability F. The reliability is R = 1 − F.")


def close_note() -> str:
    return _("This is close. Check the arithmetic, and keep four decimals in each step.")


def mark(exercise: Diagram, answer: Answer, tolerance: float = TOLERANCE) -> Verdict:
    """The right value is the one that follows from the numbers as they are shown."""
    expected = solve(exercise, working=False, further=False).components[unknown_of(exercise)].works
    value, reach = answer.value, tolerance + 1e-12
    value_right, note = value is not None and abs(value - expected) <= reach, ""
    if value is None:
        note = _("No value was entered.")
    elif not value_right and abs(1 - value - expected) <= reach:
        note = unreliability_note()
    elif not value_right and abs(value - expected) <= reach + NEAR:
        note = close_note()
    notes: tuple[str, ...] = ()
    example = None
    if answer.has_empty_gate:
        notes = (_("The tree is unfinished: a gate has no inputs."),)
    elif example := counter_example(exercise.structure, answer.tree):
        notes = (*_slips(exercise.structure, answer.tree), example.message)
    return Verdict(expected, value_right, not notes, note, notes, example, value is None)
