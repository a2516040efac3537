"""What is read from Open-PSA files. Named tuples, because dataclasses are slow to import."""

from collections.abc import Mapping
from typing import NamedTuple

from reliability.solver.fault_tree import Chance, FaultTree

MISSION_HOURS = 8760.0  # for <system-mission-time/>, which a file cannot set: a year, as in SCRAM
MOST_EVENTS, MOST_GATES, DEEPEST = 5_000, 20_000, 50  # as in a diagram, without importing one
OURS = "fmea-"  # starts the names of the attributes that we write


class Notes(NamedTuple):
    """An element's label, and our own attributes on it. They never change a result."""

    label: str = ""
    ours: Mapping[str, str] = {}


class Failure(NamedTuple):
    """A basic event's chance, and what gives it."""

    chance: Chance
    hours: float | None = None
    rate: float | None = None
    weibull: tuple[float, float] | None = None  # shape and scale
    distributions: frozenset[str] = frozenset()  # the tags of those whose mean was taken
    is_converted: bool = False  # whether it depends on a value in years or FIT


class Model(NamedTuple):
    tree: FaultTree
    chances: list[Chance]
    rates: list[float | None]
    hours: list[float | None] = []  # of each event that depends on time
    notes: dict[int, Notes] = {}  # by node
    heading: Notes = Notes()  # labelled with the tree's name if nothing else
    remarks: list[str] = []  # translated sentences, to be shown with the result
    weibulls: dict[int, tuple[float, float]] = {}  # shape and scale, by event
