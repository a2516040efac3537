"""What is read from Open-PSA files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from reliability.solver.fault_tree import Chance, FaultTree

MISSION_HOURS = 8760.0  # for <system-mission-time/>, which a file cannot set: a year, as in SCRAM
OURS = "fmea-"  # starts the names of the attributes that we write


class Notes(NamedTuple):
    """An element's label, and our own attributes on it. They never change a result."""

    label: str = ""
    ours: Mapping[str, str] = {}


@dataclass(frozen=True)
class Model:
    tree: FaultTree
    chances: list[Chance]
    rates: list[float | None]
    hours: list[float | None] = field(default_factory=list)  # of each event that depends on time
    notes: dict[int, Notes] = field(default_factory=dict)  # by node
    heading: Notes = field(default_factory=Notes)  # labelled with the tree's name if nothing else
    remarks: list[str] = field(default_factory=list)  # translated, to be shown with the result
    weibulls: dict[int, tuple[float, float]] = field(default_factory=dict)  # shape and scale
