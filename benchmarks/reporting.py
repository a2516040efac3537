"""The PDF at two sizes. Typst's memory is outside Python, so each is made in a new process."""

import multiprocessing
import resource
import statistics
from concurrent.futures import ProcessPoolExecutor

import django
from django.conf import settings

from benchmarks.measuring import report, seconds


def _measure(rows: int) -> tuple[float, float]:
    """Milliseconds, and megabytes of peak memory beyond those of a one-row report."""
    django.setup()
    settings.TYPESET_APART = False  # as in the process that a large sheet gets
    from benchmarks.samples import sample_document
    from worksheets.exports.formats import export

    document = sample_document(rows)
    export(sample_document(1), "pdf")
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    taken = seconds(lambda: export(document, "pdf"))
    return taken * 1000, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024


def run() -> None:
    context = multiprocessing.get_context("forkserver")  # its children start with little memory
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        results = list(pool.map(_measure, [2_000, 200] * 3))
    for index, (what, unit) in enumerate((("time", "ms"), ("peak memory", "MB"))):
        large, small = (statistics.median(one[index] for one in results[n::2]) for n in (0, 1))
        report(f"{what} at 2,000 rows / at 200", large, small, 12, unit)
