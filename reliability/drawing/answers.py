"""Draw an exercise, a student's fault tree, and a counter-example to that tree."""

from dataclasses import replace

from django.utils.translation import gettext as _

from reliability.domain.diagram import Diagram
from reliability.domain.structure import Block, Group, blocks
from reliability.domain.values import localised
from reliability.drawing.blocks import block_diagram
from reliability.drawing.fault_tree import TreePicture
from reliability.drawing.pictures import typed_captions
from reliability.exercise.marking import CounterExample


def exercise_picture(exercise: Diagram) -> str:
    captions = typed_captions(exercise)
    for name, one in exercise.used.items():
        if one.kind != "unknown":  # storing drops a trailing zero
            captions[name] = replace(captions[name], value=localised(f"{float(one.value):.2f}"))
    return block_diagram(exercise.structure, captions)


def bare_tree_picture(tree: Block) -> str:
    """With no probabilities, which would give the answer away."""
    gates = sorted(path for path, block in blocks(tree) if isinstance(block, Group))
    names = {path: f"G{number}" for number, path in enumerate(gates)}
    return TreePicture(tree, {}, names, {}, set(gates)).markup()


def counter_example_picture(exercise: Diagram, example: CounterExample) -> str:
    captions = {
        name: replace(
            one,
            value=_("failed") if name in example.failed else _("works"),
            failed=name in example.failed,
        )
        for name, one in typed_captions(exercise).items()
    }
    return block_diagram(exercise.structure, captions)
