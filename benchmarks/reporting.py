"""The PDF at three sizes. Typst's memory is outside Python, so each is made in a new process."""

import multiprocessing
import resource
import statistics
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import django
from django.conf import settings

from benchmarks.measuring import report, seconds

MEMORY_TARGET = 600  # megabytes, at 10,000 rows


class Result(NamedTuple):
    milliseconds: float
    megabytes: float  # of the whole job
    growth: float  # megabytes beyond those of a one-row report


def _peak(who: int) -> float:
    return resource.getrusage(who).ru_maxrss / 1024


def _measure(rows: int) -> Result:
    """The pieces are set one at a time, so the job's peak is at most its own plus their largest."""
    django.setup()
    settings.TYPESET_APART = False  # as in the process that a large sheet gets
    from benchmarks.samples import sample_document
    from worksheets.exports.formats import export

    document = sample_document(rows)
    export(sample_document(1), "pdf")
    before = _peak(resource.RUSAGE_SELF)
    taken = seconds(lambda: export(document, "pdf"))
    # On the high side: Linux counts a child as at least the size of its parent.
    peak = _peak(resource.RUSAGE_SELF) + _peak(resource.RUSAGE_CHILDREN)
    return Result(taken * 1000, peak, peak - before)


def run() -> None:
    context = multiprocessing.get_context("forkserver")  # its children start with little memory
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        *results, largest = pool.map(_measure, [*[2_000, 200] * 3, 10_000])
    large, small = (
        Result(*map(statistics.median, zip(*results[n::2], strict=True))) for n in (0, 1)
    )
    report("time at 2,000 rows / at 200", large.milliseconds, small.milliseconds, 12)
    report("peak memory at 2,000 rows / at 200", large.growth, small.growth, 12, "MB")
    report("time at 10,000 rows / at 2,000", largest.milliseconds, large.milliseconds, 6)
    report(
        "the job's peak memory at 10,000 rows / 600 MB", largest.megabytes, MEMORY_TARGET, 1, "MB"
    )
