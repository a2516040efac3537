"""Draw a diagram's solution steps and its fault tree."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt
from reliability.domain.diagram import Diagram
from reliability.domain.structure import (
    Block,
    Group,
    Path,
    as_events,
    blocks,
    replaced,
    standby_events,
)
from reliability.domain.values import works
from reliability.drawing.blocks import block_diagram
from reliability.drawing.captions import Caption
from reliability.drawing.fault_tree import TreePicture
from reliability.working.reduction import Step, Working
from reliability.working.solution import Solution


def typed_captions(diagram: Diagram) -> dict[str, Caption]:
    """With each value as it was typed, so that it can be drawn before anything is solved."""
    captions = {}
    for name, one in diagram.used.items():
        forms = {
            "test": f"{one.value}/{one.trials}",
            "failure_rate": f"λ {one.value}",
            "mtbf": f"MTBF {one.value}",
            "weibull": f"β {one.shape or '…'}; η {one.value}",
        }
        value = (
            "?" if one.kind == "unknown" else forms.get(one.kind, one.value) if one.value else "…"
        )
        captions[name] = Caption(excerpt(value, 26 if one.weibull else 18), one.label)
    return captions


def step_picture(diagram: Diagram, solution: Solution, index: int) -> str:
    """Before this step: what earlier ones reduced is one block, and its own group is lit.

    One past the last step, it shows what is left in the end.
    """
    steps: Sequence[Step] = solution.steps or ()
    # A standby unit keeps its life: its reliability alone is no part of the working.
    units = {unit for group in standby_events(diagram.structure) for unit in group.members}
    captions = {
        name: one if name in units else replace(one, value=works(solution.components[name]))
        for name, one in typed_captions(diagram).items()
    }
    if solution.unknown and index < len(steps):
        captions[solution.unknown] = replace(captions[solution.unknown], value="?")
    if not steps:
        return block_diagram(diagram.structure, captions)
    current = steps[min(index, len(steps) - 1)]
    scene = current.scene
    for step in steps[:index]:
        captions.setdefault(step.name, Caption(step.result))
        if step.shrinks and step.scene is current.scene:
            scene = replaced(scene, step.path, step.name)
    if index >= len(steps) and not solution.unknown:
        scene = current.name
    return block_diagram(scene, captions, highlighted=current.path if index < len(steps) else None)


def _group_names(structure: Block, steps: Sequence[Step]) -> Mapping[Path, str]:
    """As in the working. A group that it does not name gets a name that it does not use."""
    names = {
        step.path: step.name
        for step in steps
        if step.scene is structure and (step.shrinks or step.path)
    }
    spare = Working(structure, {})
    spare.taken |= {step.name for step in steps}
    return {
        path: names.get(path) or spare.new_name(block)
        for path, block in blocks(structure)
        if isinstance(block, Group)
    }


def tree_picture(
    diagram: Diagram, solution: Solution, opened: Set[Path], *, interactive: bool = False
) -> TreePicture:
    labels = {name: one.label for name, one in diagram.used.items()}
    labels |= dict.fromkeys(standby_events(diagram.structure).values(), _("Cold standby"))
    names = _group_names(solution.structure or diagram.structure, solution.steps or ())
    return TreePicture(
        as_events(diagram.structure), labels, names, solution.gates, opened, interactive
    )
