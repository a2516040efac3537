"""Write a block diagram as an Open-PSA fault tree."""

import re
from collections.abc import Mapping
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fmea_common.language import to_latin
from reliability.domain.diagram import Diagram
from reliability.domain.structure import Block
from reliability.formats.open_psa.model import OURS
from reliability.solver.fault_tree import Chance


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


def write_open_psa(
    diagram: Diagram, chances: Mapping[str, Chance], rates: Mapping[str, float], hours: float | None
) -> bytes:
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
    numbers = count()

    def gate(inputs: Any, tag: str, kind: str = "", **attributes: str) -> str:
        name = f"gate-{number}" if (number := next(numbers)) else "system-fails"
        definition = SubElement(tree, "define-gate", name=name)
        _annotate(definition, kind=kind)
        formula = SubElement(definition, tag, attributes) if tag else definition
        seen = set()
        for block in inputs:
            if isinstance(block, str) and block not in seen:
                SubElement(formula, "basic-event", name=identifiers[block])
            else:
                SubElement(formula, "gate", name=define(block))
            seen.add(block)
        return name

    def define(block: Block) -> str:
        if isinstance(block, str):  # alone, or twice in one gate, which the format forbids
            return gate([block], "")
        if block.fatal in (1, len(block.members)):
            kind = block.kind if block.kind == "k_of_n" else ""
            return gate(block.members, "or" if block.fatal == 1 else "and", kind)
        return gate(block.members, "atleast", min=str(block.fatal))

    define(diagram.structure)
    for name, component in diagram.used.items():
        event = SubElement(data, "define-basic-event", name=identifiers[name])
        changed_name = name if name != identifiers[name] else ""
        _annotate(
            event,
            component.label.strip() or changed_name,
            name=changed_name,
            **component.model_dump(exclude={"part"}),
        )
        holder = SubElement(event, "exponential") if name in rates else event
        for value in (rates[name], hours) if name in rates else (chances[name].fails,):
            SubElement(holder, "float", value=repr(value))
    indent(root)
    content: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return content
