"""Find the probability of each basic event, those of common-cause groups included."""

from functools import cached_property
from typing import TYPE_CHECKING

from reliability.formats.open_psa.definitions import Definition, Definitions, content
from reliability.formats.open_psa.gates import Gates
from reliability.formats.open_psa.model import MOST_EVENTS, Failure
from reliability.formats.open_psa.numbers import chance_of, number
from reliability.solver.fault_tree import Gate

if TYPE_CHECKING:
    from reliability.formats.open_psa.expressions import Expressions


class Events:
    """By node. A basic event that is declared without a probability is left out."""

    def __init__(self, defined: Definitions, gates: Gates, hours: float) -> None:
        self._defined, self._gates, self._hours = defined, gates, hours
        self.names: dict[int, str] = {}
        self.failures: dict[int, Failure] = {}
        self.common: list[int] = []  # those that fail several members of a group
        if defined.parameters.by_name:
            self._expressions  # noqa: B018 - a cycle is refused even if no event needs it
        for one, node in gates.nodes.items():
            if one.element.tag == "define-basic-event" and content(one.element):
                self.names[node], self.failures[node] = one.name, self._failure(one)
        for group, members in defined.members.items():
            self._expand(group, members)

    @cached_property
    def _expressions(self) -> "Expressions":
        from reliability.formats.open_psa.expressions import Expressions

        return Expressions(self._defined.parameters, self._hours)

    def _failure(self, event: Definition) -> Failure:
        if (body := event.body).tag == "float":
            return Failure(chance_of(number(body, event), event))
        return self._expressions.failure(body, event)

    def _expand(self, group: Definition, members: list[Definition]) -> None:
        """Each member becomes an OR gate over the events that fail it."""
        from reliability.formats.open_psa.common_causes import expanded

        gates, room = self._gates, MOST_EVENTS - len(self.failures)
        causes: dict[Definition, list[int]] = {member: [] for member in members}
        taken = {*self._defined.events.by_name, *self.names.values()}
        for name, together, failure in expanded(group, members, self._expressions, room):
            node = gates.new_node(together[0] if len(together) == 1 else group)
            if len(together) > 1:
                self.common.append(node)
                name = f"{name}{node}" if name in taken else name
                taken.add(name)
            self.names[node], self.failures[node] = name, failure
            for member in together:
                causes[member].append(node)
        for member, nodes in causes.items():
            gates.gates[gates.nodes[member]] = Gate("or", tuple(nodes))
