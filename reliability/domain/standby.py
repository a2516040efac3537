"""The units and the switch of a cold standby group."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from reliability.domain.structure import Block, Group
from reliability.solver.fault_tree import Chance

MAX_UNITS = 100


def unit_names(group: Group) -> list[str]:
    return [str(unit) for unit in group.members]


def switch_of(group: Group) -> Chance:
    """Its complement is taken in decimal, so it keeps all its digits."""
    return Chance(float(1 - Decimal(repr(group.switch))), group.switch)


def fault_in_units(units: Sequence[Block]) -> str | None:
    """Why these blocks cannot be a standby group's units, if they cannot."""
    if any(isinstance(unit, Group) for unit in units):
        return _("A standby unit must be a single component, not a group.")
    if len(units) > MAX_UNITS:
        return _("A standby group can have at most %(limit)d units.") % {"limit": MAX_UNITS}
    return None
