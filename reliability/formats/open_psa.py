"""Read and write fault trees in the Open-PSA Model Exchange Format.

An element that could change the result and that we do not support is refused, never skipped.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.language import to_latin
from fmea_common.validation import excerpt
from reliability.domain.diagram import Diagram, too_many_components
from reliability.domain.notation import bad_k, too_deep
from reliability.domain.structure import DEEPEST, MOST_BLOCKS, MOST_COMPONENTS, Block
from reliability.domain.values import probability
from reliability.solver.fault_tree import Chance, FaultTree, Gate, Kind
from reliability.solver.lifetime import chance_after

MISSION_HOURS = 8760.0  # for <system-mission-time/>, which a file cannot set: a year, as in SCRAM
_NOTES = ("label", "attributes")
_REFERENCES = {"gate": ("gate",), "basic-event": ("basic-event",), "event": ("gate", "basic-event")}
_KINDS: dict[str, Kind] = {kind: kind for kind in ("and", "or", "atleast", "not", "xor")}
_UNITS = (None, "float", "int", "hours", "hours-1")
_OURS = "fmea-"  # starts the names of the attributes that we write


@dataclass(frozen=True)
class Notes:
    """An element's label, and our own attributes on it. They never change a result."""

    label: str = ""
    ours: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Model:
    tree: FaultTree
    chances: list[Chance]
    rates: list[float | None]
    hours: list[float | None] = field(default_factory=list)  # of each event that has a rate
    notes: dict[int, Notes] = field(default_factory=dict)  # by node
    heading: Notes = field(default_factory=Notes)  # labelled with the tree's name if nothing else


class SeveralTops(Refusal):
    def __init__(self, names: str) -> None:
        message = _("There must be one top gate, or choose with --top. Found: %(names)s.")
        super().__init__(message % {"names": names})
        self.names = names


def _refusal(place: str, message: str) -> Refusal:
    return Refusal(f"{excerpt(place, 80)}: {message}")


def _unsupported(place: str, element: Element) -> Refusal:
    return _refusal(
        place, _("The element <%(tag)s> is not supported here.") % {"tag": excerpt(element.tag)}
    )


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _NOTES]


def _notes(element: Element, default_label: str = "") -> Notes:
    ours = {
        name.removeprefix(_OURS): attribute.get("value", "")
        for attribute in element.iterfind("attributes/attribute")
        if (name := attribute.get("name", "")).startswith(_OURS)
    }
    return Notes(element.findtext("label", "").strip() or default_label, ours)


def _definitions(container: Element) -> Iterator[Element]:
    for element in _content(container):
        if element.tag in ("define-fault-tree", "model-data") and container.tag == "opsa-mef":
            yield from _definitions(element)
        elif element.tag in ("define-gate", "define-basic-event", "define-parameter"):
            yield element
        else:
            raise _unsupported(element.get("name") or container.tag, element)


class _Reader:
    def __init__(self, root: Element, hours: float) -> None:
        self.hours = hours
        self.defined: dict[str, dict[str, Element]] = {
            "gate": {},
            "basic-event": {},
            "parameter": {},
        }
        self.notes: dict[str, Notes] = {}
        for element in _definitions(root):
            kind, name = element.tag.removeprefix("define-"), element.get("name", "")
            rivals = ("parameter",) if kind == "parameter" else _REFERENCES["event"]
            if any(name in self.defined[rival] for rival in rivals):
                raise _refusal(name, _("This name is defined twice."))
            if len(content := _content(element)) != 1:
                raise _refusal(name, _("It must contain exactly one formula or value."))
            if element.get("unit") not in _UNITS:
                raise _refusal(name, _("Times must be in hours, and rates per hour."))
            self.defined[kind][name] = content[0]
            if kind != "parameter":
                self.notes[name] = _notes(element)
        if (
            len(self.defined["basic-event"]) > MOST_COMPONENTS
            or len(self.defined["gate"]) > MOST_BLOCKS
        ):
            raise Refusal(too_many_components())
        self.names = [*self.defined["basic-event"], *self.defined["gate"]]
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.gates: dict[int, Gate] = {}

    def _input(self, place: str, element: Element, depth: int) -> int:
        if element.tag not in _REFERENCES:
            self.names.append(place)
            self.read_gate(number := len(self.names) - 1, element, depth + 1)
            return number
        name = element.get("name", "")
        if not any(name in self.defined[kind] for kind in _REFERENCES[element.tag]):
            raise _refusal(place, _("“%(name)s” is not defined.") % {"name": excerpt(name)})
        return self.numbers[name]

    def read_gate(self, number: int, formula: Element, depth: int = 0) -> None:
        place = self.names[number]
        if depth > DEEPEST:
            raise _refusal(place, too_deep())
        if formula.tag in _REFERENCES:
            self.gates[number] = Gate("or", (self._input(place, formula, depth),))
            return
        if formula.tag not in _KINDS:
            raise _unsupported(place, formula)
        inputs, k = (
            tuple(self._input(place, one, depth) for one in formula),
            formula.get("min", "").strip(),
        )
        if not inputs or (formula.tag == "not" and len(inputs) > 1):
            raise _refusal(
                place, _("<%(tag)s> has the wrong number of inputs.") % {"tag": formula.tag}
            )
        if formula.tag == "atleast" and not (
            re.fullmatch("[0-9]{1,6}", k) and 1 <= int(k) <= len(inputs)
        ):
            raise _refusal(place, bad_k(k, len(inputs)))
        self.gates[number] = Gate(
            _KINDS[formula.tag], inputs, int(k) if formula.tag == "atleast" else 0
        )

    def _resolved(self, place: str, element: Element) -> Element:
        for _hop in range(DEEPEST):
            if element.tag != "parameter":
                return element
            if (name := element.get("name", "")) not in self.defined["parameter"]:
                raise _refusal(place, _("“%(name)s” is not defined.") % {"name": excerpt(name)})
            element = self.defined["parameter"][name]
        raise _refusal(place, too_deep())

    def _amount(self, place: str, element: Element) -> float:
        element = self._resolved(place, element)
        if element.tag == "system-mission-time" and element.get("unit") in _UNITS:
            return self.hours
        if element.tag not in ("float", "int"):
            raise _unsupported(place, element)
        try:
            value = float(element.get("value", ""))
        except ValueError:
            value = math.nan
        if not 0 <= value < 1e100:
            raise _refusal(
                place,
                _("“%(value)s” is not valid here.") % {"value": excerpt(element.get("value", ""))},
            )
        return value

    def event(self, name: str) -> tuple[Chance, float | None, float | None]:
        """Its chance, and the rate and the hours that give it, if any."""
        element = self._resolved(name, self.defined["basic-event"][name])
        if element.tag == "exponential":
            if len(element) != 2:
                raise _refusal(
                    name, _("<%(tag)s> has the wrong number of inputs.") % {"tag": element.tag}
                )
            rate, hours = (self._amount(name, one) for one in element)
            return chance_after(rate, hours), rate, hours
        value = self._amount(name, element)
        if value > 1:
            raise _refusal(name, _("%(value)s is not between 0 and 1.") % {"value": f"{value:g}"})
        return Chance(*reversed(probability(repr(value)))), None, None

    def top(self, wanted: str | None) -> int:
        try:
            TopologicalSorter({node: gate.inputs for node, gate in self.gates.items()}).prepare()
        except CycleError as error:
            cycle = " → ".join(excerpt(self.names[node]) for node in error.args[1][::-1][:20])
            raise Refusal(_("These gates form a cycle: %(names)s.") % {"names": cycle}) from None
        if wanted is not None:
            if wanted not in self.defined["gate"]:
                raise Refusal(_("“%(name)s” is not defined.") % {"name": excerpt(wanted)})
            return self.numbers[wanted]
        tops = sorted(
            self.gates.keys() - {one for gate in self.gates.values() for one in gate.inputs}
        )
        if len(tops) != 1:
            names = ", ".join(excerpt(self.names[node]) for node in tops[:10]) or "–"
            raise SeveralTops(names)
        return tops[0]


def read_open_psa(content: bytes, hours: float = MISSION_HOURS, top: str | None = None) -> Model:
    try:
        root = fromstring(content.lstrip(b" \t\r\n") if b"\0" not in content else content)
    except DefusedXmlException:
        raise Refusal(_("This XML declares entities, which are not allowed.")) from None
    except ParseError as error:
        line, column = error.position
        message = _("This is not valid XML: there is an error at line %(line)d, column %(column)d.")
        raise Refusal(message % {"line": line, "column": column + 1}) from None
    except (LookupError, ValueError):
        raise Refusal(
            _("This XML is in an encoding that cannot be read. Save it as UTF-8.")
        ) from None
    if root.tag != "opsa-mef":
        raise _unsupported("Open-PSA", root)
    reader = _Reader(root, hours)
    for name, formula in reader.defined["gate"].items():
        reader.read_gate(reader.numbers[name], formula)
    names = list(reader.defined["basic-event"])
    events = [reader.event(name) for name in names]
    tree = FaultTree(names, reader.gates, reader.top(top))
    first = root.find("define-fault-tree")
    return Model(
        tree,
        chances=[chance for chance, _rate, _hours in events],
        rates=[rate for _chance, rate, _hours in events],
        hours=[time for _chance, _rate, time in events],
        notes={reader.numbers[name]: notes for name, notes in reader.notes.items()},
        heading=_notes(root) if first is None else _notes(first, first.get("name", "")),
    )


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
            SubElement(attributes, "attribute", name=_OURS + name, value=value)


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
