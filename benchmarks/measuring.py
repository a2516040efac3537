import gc
import statistics
import time
import tracemalloc
from collections.abc import Callable

Job = Callable[[], object]


def seconds(job: Job) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def side_by_side(*jobs: Job, rounds: int) -> list[float]:
    """Each job's median time in ms. They take turns, so a busy machine slows them all alike."""

    def timed(job: Job) -> float:
        if rounds < 100:  # long jobs: none should pay for the garbage of the one before
            gc.collect()
        return seconds(job) * 1000

    times = [[timed(job) for job in jobs] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def peak_megabytes(job: Job) -> float:
    """Of Python's own allocations."""
    gc.collect()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def report(what: str, ours: float, theirs: float, target: float, unit: str = "ms") -> None:
    verdict = "met" if ours / theirs <= target else "MISSED"
    figures = f"{ours:.2f} / {theirs:.2f} {unit} = {ours / theirs:.2f}"
    print(f"  {what:<52} {figures:<36} at most {target:g}: {verdict}", flush=True)
