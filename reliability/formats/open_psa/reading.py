"""Read a fault tree from Open-PSA files."""

from collections.abc import Sequence

from fmea_common.errors import Refusal
from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _
from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.definitions import Definitions, notes_on
from reliability.formats.open_psa.events import Events
from reliability.formats.open_psa.gates import Gates
from reliability.formats.open_psa.model import MISSION_HOURS, MOST_EVENTS, MOST_GATES, Model, Notes
from reliability.formats.open_psa.parsing import parse_xml
from reliability.solver.fault_tree import FaultTree, Gate, bottom_up


def read_open_psa(content: bytes, hours: float = MISSION_HOURS, top: str | None = None) -> Model:
    return read_files([("", content)], hours, top)


def read_files(
    files: Sequence[tuple[str, bytes]], hours: float = MISSION_HOURS, top: str | None = None
) -> Model:
    """One model from files' names and contents. Among several, a Refusal names the file."""
    defined = _definitions(files)
    gates = Gates(defined.events)
    events = Events(defined, gates, hours)
    root, logic = gates.top(top), gates.gates
    if not all(gate.inputs for gate in logic.values()):
        from reliability.formats.open_psa.constants import without_constants

        logic = without_constants(logic, root, len(gates.owners))
    used = list(bottom_up(logic, root))
    for node in used:
        if node not in logic and node not in events.failures:
            raise gates.owners[node].refusal(_("This basic event has no probability."))

    # The solver wants the events first, and each gate after its inputs.
    order = [*events.failures, *(node for node in used if node in logic)]
    numbers = {node: number for number, node in enumerate(order)}
    numbered = {
        numbers[node]: Gate(gate.kind, tuple([numbers[one] for one in gate.inputs]), gate.k)
        for node in used
        if (gate := logic.get(node))
    }
    failures, constant = list(events.failures.values()), not logic[root].inputs
    remarks = []
    if constant or events.common or any(one.distributions or one.is_converted for one in failures):
        from reliability.formats.open_psa.remarks import remarks_on

        remarks = list(remarks_on(logic[root], events, set(used)))
    return Model(
        FaultTree(list(events.names.values()), numbered, numbers[root]),
        chances=[one.chance for one in failures],
        rates=[None if constant else one.rate for one in failures],  # a constant has no lifetime
        hours=[one.hours for one in failures],
        notes={
            numbers[node]: notes_on(gates.owners[node].element)
            for node in [*gates.nodes.values(), *events.common]
            if node in numbers
        },
        heading=_heading(defined, gates.owners[root].scope),
        remarks=remarks,
        weibulls={
            at: one.weibull for at, one in enumerate(failures) if one.weibull and not constant
        },
    )


def _definitions(files: Sequence[tuple[str, bytes]]) -> Definitions:
    defined = Definitions()
    names = [name for name, _content in files]
    for number, (name, content) in enumerate(files, 1):
        if len(files) == 1:
            name = ""
        elif names.count(name) > 1 or not name:
            name = f"{name} ({number})"
        try:
            root = parse_xml(content)
        except Refusal as error:
            raise refusals.refusal(excerpt(name, 200), str(error)) if name else error from None
        defined.add_file(name, root)
    kinds = [one.kind for one in defined.events.by_name.values()]
    if kinds.count("basic-event") > MOST_EVENTS or kinds.count("gate") > MOST_GATES:
        raise refusals.too_many()
    return defined


def _heading(defined: Definitions, scope: str) -> Notes:
    """Of the fault tree that holds the top gate."""
    for name, tree in defined.trees.by_name.items():
        if scope.startswith(f"{name}."):
            return notes_on(tree.element, name)
    return notes_on(defined.roots[0])
