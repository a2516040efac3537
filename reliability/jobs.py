"""Solving for a web request. A job that might be long gets a process that can be stopped."""

import os
import pickle
import subprocess
import sys
import threading
from functools import lru_cache

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from reliability.diagram import Diagram
from reliability.solution import Solution, solve
from reliability.solver.decisions import NODE_LIMITS
from reliability.structure import uses
from reliability.values import values_of
from scales.errors import Invalid, Problem, Refusal, TooManyTries

SECONDS = 10
WEB_NODE_LIMITS = NODE_LIMITS[:3]
# Below both, no diagram can take long: fixing the repeated components leaves a plain tree.
_SMALL_BLOCKS, _FEW_REPEATS = 120, 6
_one_at_a_time = threading.Lock()  # so that long jobs leave the other threads to the editors


def solve_in_time(diagram: Diagram, *, further: bool) -> Solution:
    """Raises Refusal."""
    values_of(diagram)
    counts = uses(diagram.structure)
    if (
        counts.total() <= _SMALL_BLOCKS
        and sum(count > 1 for count in counts.values()) <= _FEW_REPEATS
    ):
        return solve(diagram, further=further, node_limits=WEB_NODE_LIMITS)
    return _in_a_child(pickle.dumps((diagram, further, translation.get_language())))


@lru_cache(maxsize=4)  # stepping through the working asks for the same solution again and again
def _in_a_child(job: bytes) -> Solution:
    if not _one_at_a_time.acquire(timeout=3):
        raise TooManyTries(_("Another large diagram is being solved. Try again in a moment."))
    too_long = _(
        "This takes more than the limit of %(seconds)d seconds. "
        "The command “fmea rbd” has no such limit."
    )
    variables = os.environ | {"DJANGO_SETTINGS_MODULE": settings.FILE_SETTINGS_MODULE}
    try:
        command = [sys.executable, "-m", "reliability.worker"]
        answer = subprocess.run(
            command, input=job, env=variables, capture_output=True, timeout=SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise Refusal(too_long % {"seconds": SECONDS}) from None
    finally:
        _one_at_a_time.release()
    result: Solution | list[Problem] = pickle.loads(answer.stdout)  # written by our own child
    if isinstance(result, list):
        raise Invalid(result)
    return result
