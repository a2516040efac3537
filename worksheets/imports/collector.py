"""Keep the garbage collector out of a job that builds many objects and keeps them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Its passes over a growing document free nothing, and take a third of a large import.

    Only the thread that paused it resumes it, so overlapping jobs cannot keep it off for good.
    """
    was_running = gc.isenabled()
    if was_running:
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
