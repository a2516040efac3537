"""Write a block diagram as an Open-PSA fault tree."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fmea_common.language import to_latin
from reliability.domain.diagram import Diagram
from reliability.domain.structure import Block, Group, blocks, uses
from reliability.domain.values import values_of
from reliability.formats.open_psa import votes
from reliability.formats.open_psa.model import MOST_GATES, OURS
from reliability.solver.fault_tree import Chance
from reliability.working.solution import without_standby


def _identifiers(names: list[str]) -> dict[str, str]:
    """Names that any XML tool takes. They never hold a hyphen, and the gates' always do."""
    taken: dict[str, str] = {}
    for name in names:
        plain = re.sub("[^A-Za-z0-9_]", "_", to_latin(name))
        plain = plain if plain[0].isalpha() else f"e{plain}"
        while plain in taken:
            plain += f"_{len(taken)}"
        taken[plain] = name
    return {name: plain for plain, name in taken.items()}


def _annotate(element: Element, label: str = "", /, **ours: str) -> None:
    """Attributes hold what the format cannot say, so that the diagram can be opened again."""
    if label:
        SubElement(element, "label").text = label
    if given := {name: value for name, value in ours.items() if value}:
        attributes = SubElement(element, "attributes")
        for name, value in given.items():
            SubElement(attributes, "attribute", name=OURS + name, value=value)


def _members_overlap(group: Group) -> bool:
    return sum(len(uses(member)) for member in group.members) > len(uses(group))


class _Gates:
    def __init__(self, tree: Element, identifiers: Mapping[str, str], structure: Block) -> None:
        self.tree, self.identifiers, self.numbers = tree, identifiers, count()
        # Votes are written out only while the file stays one that we can read again.
        self.room = MOST_GATES - sum(1 for _block in blocks(structure))

    def _new(self, **ours: str) -> tuple[str, Element]:
        name = f"gate-{number}" if (number := next(self.numbers)) else "system-fails"
        definition = SubElement(self.tree, "define-gate", name=name)
        _annotate(definition, **ours)
        return name, definition

    def _fill(self, formula: Element, inputs: Sequence[Block]) -> None:
        seen = set()
        for block in inputs:
            if isinstance(block, str) and block not in seen:
                SubElement(formula, "basic-event", name=self.identifiers[block])
                seen.add(block)
            else:
                SubElement(formula, "gate", name=self.define(block))

    def _around(self, block: Block, **ours: str) -> str:
        name, definition = self._new(**ours)
        self._fill(definition, [block])
        return name

    def _of_gates(self, tag: str, inputs: Sequence[str]) -> str:
        name, definition = self._new()
        formula = SubElement(definition, tag)
        for one in inputs:
            SubElement(formula, "gate", name=one)
        return name

    def _written_out(self, vote: Group) -> str:
        name, definition = self._new()
        _annotate(definition, **{votes.VOTE: name, votes.AT_LEAST: str(vote.fatal)})
        inputs = [self._around(member, **{votes.INPUT_OF: name}) for member in vote.members]
        SubElement(definition, "gate", name=votes.written_out(inputs, vote.fatal, self._of_gates))
        return name

    def define(self, block: Block) -> str:
        if isinstance(block, str):  # alone, or twice in one gate, which the format forbids
            return self._around(block)
        if block.fatal in (1, len(block.members)):
            name, definition = self._new(kind=block.kind if block.kind == "k_of_n" else "")
            self._fill(SubElement(definition, "or" if block.fatal == 1 else "and"), block.members)
            return name
        needed = votes.gates_needed(len(block.members), block.fatal)
        if needed <= self.room and _members_overlap(block):
            self.room -= needed
            return self._written_out(block)
        name, definition = self._new()
        self._fill(SubElement(definition, "atleast", min=str(block.fatal)), block.members)
        return name


def _add_floats(holder: Element, *values: float | None) -> None:
    for value in values:
        SubElement(holder, "float", value=repr(value))


def write_open_psa(
    diagram: Diagram, chances: Mapping[str, Chance], rates: Mapping[str, float], hours: float | None
) -> bytes:
    """A standby group is one basic event, because no gate can say in which order units run."""
    diagram = without_standby(diagram)
    own = values_of(diagram, complete=False)
    root = Element("opsa-mef")
    tree, data = (
        SubElement(root, "define-fault-tree", name="system"),
        SubElement(root, "model-data"),
    )
    identifiers = _identifiers(list(diagram.used))
    _annotate(
        tree,
        diagram.title.strip(),
        version="1",
        title=diagram.title,
        time=diagram.time,
        target=diagram.target,
    )
    _Gates(tree, identifiers, diagram.structure).define(diagram.structure)
    for name, component in diagram.used.items():
        event = SubElement(data, "define-basic-event", name=identifiers[name])
        changed_name = name if name != identifiers[name] else ""
        _annotate(
            event,
            component.label.strip() or changed_name,
            name=changed_name,
            **component.model_dump(exclude={"part"}),
        )
        if name in rates:
            _add_floats(SubElement(event, "exponential"), rates[name], hours)
        elif life := own.weibulls.get(name):
            _add_floats(SubElement(event, "Weibull"), life.scale, life.shape, 0.0, hours)
        else:
            _add_floats(event, (chances.get(name) or own.chances[name]).fails)
    indent(root)
    content: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return content
