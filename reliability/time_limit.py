"""Solve within a web request's time limit. A large job runs in a subprocess."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import TypeVar

from django.utils import translation
from django.utils.translation import gettext as _

from fmea_common.processes import run_apart
from reliability.domain.diagram import Diagram
from reliability.domain.standby import unit_names
from reliability.domain.structure import standby_groups, uses
from reliability.domain.values import Values, values_of
from reliability.solver.decision_diagrams import NODE_LIMITS
from reliability.working.solution import Solution, solve

SECONDS = 10
WEB_NODE_LIMITS = NODE_LIMITS[:3]
# Below both, no diagram can take long: fixing the repeated components leaves a plain tree.
_SMALL_BLOCKS, _FEW_REPEATS = 120, 6
# A lifetime evaluates each standby group hundreds of times, and Weibull units by integration.
_FEW_UNITS, _FEW_UNITS_WITH_WEIBULL = 6, 2
_WIDEST_RATIO = 1e9  # of two units' rates: the work grows with its logarithm
Result = TypeVar("Result")


def is_small(diagram: Diagram) -> bool:
    counts = uses(diagram.structure)
    return (
        counts.total() <= _SMALL_BLOCKS
        and sum(count > 1 for count in counts.values()) <= _FEW_REPEATS
    )


def _has_quick_standby(diagram: Diagram, values: Values) -> bool:
    groups = standby_groups(diagram.structure).values()
    units = [name for group in groups for name in unit_names(group)]
    if any(name in values.weibulls for name in units):
        return len(units) <= _FEW_UNITS_WITH_WEIBULL
    rates = [values.rates[name] for name in units if values.rates[name]] or [1.0]
    return len(units) <= _FEW_UNITS and max(rates) <= _WIDEST_RATIO * min(rates)


def solve_in_time(diagram: Diagram, *, further: bool, lifetime: bool = False) -> Solution:
    """Raises Refusal."""
    values = values_of(diagram)
    job = partial(solve, diagram, further=further, node_limits=WEB_NODE_LIMITS, lifetime=lifetime)
    if is_small(diagram) and _has_quick_standby(diagram, values):
        return job()
    # By value, so that a diagram that was solved as it was opened is found again once stored.
    numbers = frozenset(diagram.components.items()), diagram.time, diagram.target
    key = diagram.structure, numbers, further, lifetime, translation.get_language()
    return _in_a_child(_Job(key, job))


@dataclass(frozen=True)
class _Job:
    key: Hashable
    run: Callable[[], Solution] = field(compare=False)


@lru_cache(maxsize=4)  # stepping through the working asks for the same solution again and again
def _in_a_child(job: _Job) -> Solution:
    return run_in_time(job.run)


def run_in_time(job: Callable[[], Result]) -> Result:
    """In a subprocess and in the slow lane. Raises Refusal."""
    too_long = _(
        "This takes more than the limit of %(seconds)d seconds. "
        "The command “fmea rbd” has no such limit."
    )
    return run_apart(job, seconds=SECONDS, too_long=too_long % {"seconds": SECONDS})
