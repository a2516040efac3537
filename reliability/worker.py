"""The child process of `jobs.py`: a job on standard input, its result on standard output."""

import pickle
import sys

import django
from django.utils import translation

from reliability.jobs import WEB_NODE_LIMITS
from reliability.solution import solve
from scales.errors import Invalid, Problem, Refusal


def main() -> None:
    django.setup()
    diagram, further, language = pickle.load(sys.stdin.buffer)
    translation.activate(language)
    result: object
    try:
        result = solve(diagram, further=further, node_limits=WEB_NODE_LIMITS)
    except Refusal as refusal:
        result = (
            list(refusal.problems) if isinstance(refusal, Invalid) else [Problem((), str(refusal))]
        )
    pickle.dump(result, sys.stdout.buffer)


if __name__ == "__main__":
    main()
