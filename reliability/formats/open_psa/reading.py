"""Read a fault tree from Open-PSA files."""

import math
import re
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from fmea_common.errors import Refusal
from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _
from reliability.domain.structure import DEEPEST, MOST_BLOCKS, MOST_COMPONENTS
from reliability.formats.open_psa.model import MISSION_HOURS, OURS, Model, Notes
from reliability.formats.open_psa.parsing import parse_xml
from reliability.formats.open_psa.refusals import (
    SeveralTops,
    bad_k,
    refusal,
    too_deep,
    too_many,
    unsupported,
)
from reliability.solver.fault_tree import Chance, FaultTree, Gate, Kind
from reliability.solver.lifetime import chance_after

_NOTES = ("label", "attributes")
_REFERENCES = {"gate": ("gate",), "basic-event": ("basic-event",), "event": ("gate", "basic-event")}
_KINDS: dict[str, Kind] = {kind: kind for kind in ("and", "or", "atleast", "not", "xor")}
_UNITS = (None, "float", "int", "hours", "hours-1")


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _NOTES]


def _notes(element: Element, default_label: str = "") -> Notes:
    ours = {
        name.removeprefix(OURS): attribute.get("value", "")
        for attribute in element.iterfind("attributes/attribute")
        if (name := attribute.get("name", "")).startswith(OURS)
    }
    return Notes(element.findtext("label", "").strip() or default_label, ours)


def _definitions(container: Element) -> Iterator[Element]:
    for element in _content(container):
        if element.tag in ("define-fault-tree", "model-data") and container.tag == "opsa-mef":
            yield from _definitions(element)
        elif element.tag in ("define-gate", "define-basic-event", "define-parameter"):
            yield element
        else:
            raise unsupported(element.get("name") or container.tag, element)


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
                raise refusal(name, _("This name is defined twice."))
            if len(content := _content(element)) != 1:
                raise refusal(name, _("It must contain exactly one formula or value."))
            if element.get("unit") not in _UNITS:
                raise refusal(name, _("Times must be in hours, and rates per hour."))
            self.defined[kind][name] = content[0]
            if kind != "parameter":
                self.notes[name] = _notes(element)
        if (
            len(self.defined["basic-event"]) > MOST_COMPONENTS
            or len(self.defined["gate"]) > MOST_BLOCKS
        ):
            raise too_many()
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
            raise refusal(place, _("“%(name)s” is not defined.") % {"name": excerpt(name)})
        return self.numbers[name]

    def read_gate(self, number: int, formula: Element, depth: int = 0) -> None:
        place = self.names[number]
        if depth > DEEPEST:
            raise refusal(place, too_deep())
        if formula.tag in _REFERENCES:
            self.gates[number] = Gate("or", (self._input(place, formula, depth),))
            return
        if formula.tag not in _KINDS:
            raise unsupported(place, formula)
        inputs, k = (
            tuple(self._input(place, one, depth) for one in formula),
            formula.get("min", "").strip(),
        )
        if not inputs or (formula.tag == "not" and len(inputs) > 1):
            raise refusal(
                place, _("<%(tag)s> has the wrong number of inputs.") % {"tag": formula.tag}
            )
        if formula.tag == "atleast" and not (
            re.fullmatch("[0-9]{1,6}", k) and 1 <= int(k) <= len(inputs)
        ):
            raise refusal(place, bad_k(k, len(inputs)))
        self.gates[number] = Gate(
            _KINDS[formula.tag], inputs, int(k) if formula.tag == "atleast" else 0
        )

    def _resolved(self, place: str, element: Element) -> Element:
        for _hop in range(DEEPEST):
            if element.tag != "parameter":
                return element
            if (name := element.get("name", "")) not in self.defined["parameter"]:
                raise refusal(place, _("“%(name)s” is not defined.") % {"name": excerpt(name)})
            element = self.defined["parameter"][name]
        raise refusal(place, too_deep())

    def _amount(self, place: str, element: Element) -> float:
        element = self._resolved(place, element)
        if element.tag == "system-mission-time" and element.get("unit") in _UNITS:
            return self.hours
        if element.tag not in ("float", "int"):
            raise unsupported(place, element)
        try:
            value = float(element.get("value", ""))
        except ValueError:
            value = math.nan
        if not 0 <= value < 1e100:
            raise refusal(
                place,
                _("“%(value)s” is not valid here.") % {"value": excerpt(element.get("value", ""))},
            )
        return value

    def event(self, name: str) -> tuple[Chance, float | None, float | None]:
        """Its chance, and the rate and the hours that give it, if any."""
        element = self._resolved(name, self.defined["basic-event"][name])
        if element.tag == "exponential":
            if len(element) != 2:
                raise refusal(
                    name, _("<%(tag)s> has the wrong number of inputs.") % {"tag": element.tag}
                )
            rate, hours = (self._amount(name, one) for one in element)
            return chance_after(rate, hours), rate, hours
        value = self._amount(name, element)
        if value > 1:
            raise refusal(name, _("%(value)s is not between 0 and 1.") % {"value": f"{value:g}"})
        return Chance(value, 1 - value), None, None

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
    return read_files([("", content)], hours, top)


def read_files(
    files: Sequence[tuple[str, bytes]], hours: float = MISSION_HOURS, top: str | None = None
) -> Model:
    """One model from the names and contents of its files. Raises Refusal."""
    root, *others = roots = [parse_xml(content) for _name, content in files]
    for one in roots:
        if one.tag != "opsa-mef":
            raise unsupported("Open-PSA", one)
    for one in others:
        root.extend(one)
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
