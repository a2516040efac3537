"""Run a pure function in a subprocess, which can be stopped and frees its memory."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import TypeVar

from django.conf import settings
from django.utils import translation

from fmea_common.concurrency import slow_lane
from fmea_common.errors import Invalid, Refusal
from fmea_common.translation import start_django

Result = TypeVar("Result")


def run_apart(job: Callable[[], Result], *, seconds: int, too_long: str) -> Result:
    """`job` must be one that pickle takes, such as a `partial`. Raises Refusal."""
    variables = os.environ | {"DJANGO_SETTINGS_MODULE": settings.FILE_SETTINGS_MODULE}
    question = pickle.dumps((translation.get_language(), job))
    command = [sys.executable, "-P", "-m", __name__]
    try:
        with slow_lane():
            child = subprocess.run(
                command,
                input=question,
                env=variables,
                capture_output=True,
                timeout=seconds,
                check=True,
            )
    except subprocess.SubprocessError:
        raise Refusal(too_long) from None
    result: Result
    result, problems, message = pickle.loads(child.stdout)  # written by our own child
    if message:
        raise Invalid(problems) if problems else Refusal(message)
    return result


def _answer() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # those who are editing come first
    start_django()
    language, job = pickle.load(sys.stdin.buffer)
    translation.activate(language)
    try:
        answer = job(), (), ""
    except Refusal as refusal:
        answer = None, getattr(refusal, "problems", ()), str(refusal)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _answer()
