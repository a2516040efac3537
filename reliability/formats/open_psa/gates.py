"""Turn formulas into the five kinds of gate that the solver knows, and find the top gate."""

from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from fmea_common.errors import Refusal
from fmea_common.translation import gettext as _
from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.definitions import EVENTS, Definition, Namespace, content, truth
from reliability.formats.open_psa.model import DEEPEST
from reliability.solver.fault_tree import ALWAYS, NEVER, Gate, Kind

_REFERENCES: dict[str, tuple[str, ...]] = {"event": EVENTS, **{kind: (kind,) for kind in EVENTS}}
_PLAIN: dict[str, Kind] = {"and": "and", "or": "or", "not": "not", "xor": "xor"}
_NEGATED: dict[str, Kind] = {"nand": "and", "nor": "or"}
_CONNECTIVES = {*_PLAIN, *_NEGATED, "atleast", "cardinality", "iff", "imply"}
_FIXED_INPUTS = {"not": 1, "imply": 2}


def whole_number(text: str) -> int:
    """−1 if it is none."""
    text = text.strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 7 else -1


class Gates:
    """Every named event is a node, and so is each formula inside another."""

    def __init__(self, events: Namespace) -> None:
        self.events = events
        self.owners = list(events.by_name.values())  # the definition that each node is written in
        self.nodes = {one: node for node, one in enumerate(self.owners)}
        self.gates: dict[int, Gate] = {}
        for one, node in self.nodes.items():
            if one.kind == "gate":
                self.gates[node] = self._gate(one.body, one, 0)
            elif one.kind == "house-event":
                self.gates[node] = self._house(one)
        self._refuse_cycles()

    def _house(self, house: Definition) -> Gate:
        if not content(house.element):
            return NEVER
        if house.body.tag != "constant":
            raise refusals.unsupported(house.place, house.body)
        return self._gate(house.body, house, 0)

    def new_node(self, owner: Definition, gate: Gate | None = None) -> int:
        self.owners.append(owner)
        if gate:
            self.gates[len(self.owners) - 1] = gate
        return len(self.owners) - 1

    def _input(self, element: Element, owner: Definition, depth: int) -> int:
        if (kinds := _REFERENCES.get(element.tag)) is None:
            return self.new_node(owner, self._gate(element, owner, depth + 1))
        if (kind := element.get("type")) in kinds:
            kinds = _REFERENCES[kind]
        return self.nodes[self.events.referred_to(element, owner, kinds)]

    def _gate(self, formula: Element, owner: Definition, depth: int) -> Gate:
        tag = formula.tag
        if depth > DEEPEST:
            raise owner.refusal(refusals.too_deep())
        if tag in _REFERENCES:
            return Gate("or", (self._input(formula, owner, depth),))
        if tag == "constant":
            return ALWAYS if truth(formula, owner) else NEVER
        if tag not in _CONNECTIVES:
            raise refusals.unsupported(owner.place, formula)
        inputs = tuple([self._input(one, owner, depth) for one in formula])
        if not inputs or len(inputs) != _FIXED_INPUTS.get(tag, len(inputs)):
            raise owner.refusal(refusals.wrong_inputs(formula))
        if tag in _PLAIN:
            return Gate(_PLAIN[tag], inputs)
        if tag in _NEGATED:
            return self._negated(Gate(_NEGATED[tag], inputs), owner)
        if tag == "imply":
            return Gate("or", (self.new_node(owner, Gate("not", inputs[:1])), inputs[1]))
        if tag == "iff":  # associative: each "iff" between two inputs is a negated "xor"
            odd = Gate("xor", inputs)
            return odd if len(inputs) % 2 else self._negated(odd, owner)
        return self._counting(formula, inputs, owner)

    def _negated(self, gate: Gate, owner: Definition) -> Gate:
        return Gate("not", (self.new_node(owner, gate),))

    def _counting(self, formula: Element, inputs: tuple[int, ...], owner: Definition) -> Gate:
        least, most = (whole_number(formula.get(bound, "")) for bound in ("min", "max"))
        if formula.tag == "atleast":
            if not 1 <= least <= len(inputs):
                raise owner.refusal(refusals.bad_k(formula.get("min", "").strip(), len(inputs)))
            return Gate("atleast", inputs, least)
        if not 0 <= least <= min(most, len(inputs)):
            message = _(
                "<cardinality> needs a min from 0 to %(n)d, and a max that is not below it."
            )
            raise owner.refusal(message % {"n": len(inputs)})
        bounds = [Gate("atleast", inputs, least)] if least else []
        if most < len(inputs):
            bounds.append(self._negated(Gate("atleast", inputs, most + 1), owner))
        return Gate("and", tuple(self.new_node(owner, bound) for bound in bounds))

    def _refuse_cycles(self) -> None:
        gates = self.gates
        below = {node: [one for one in gate.inputs if one in gates] for node, gate in gates.items()}
        try:
            TopologicalSorter(below).prepare()
        except CycleError as error:
            names = [self.owners[node].name for node in error.args[1][::-1]]
            cycle = refusals.listed(names, " → ", 20)
            raise Refusal(_("These gates form a cycle: %(names)s.") % {"names": cycle}) from None

    def top(self, wanted: str | None) -> int:
        if wanted is not None:
            if not (found := self.events.find(wanted, "", ("gate",))):
                raise Refusal(refusals.undefined(wanted))
            return self.nodes[found]
        used = {one for gate in self.gates.values() for one in gate.inputs}
        tops = [one for one, node in self.nodes.items() if one.kind == "gate" and node not in used]
        if not tops:
            raise Refusal(_("No gate is defined. Open the file with the fault tree as well."))
        if len(tops) > 1:
            raise refusals.SeveralTops([one.name for one in tops])
        return self.nodes[tops[0]]
