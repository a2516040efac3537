"""Our solver beside SCRAM on the trees in FMEA_FAULT_TREES, and on plain diagrams of two sizes."""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measuring import report, seconds, side_by_side

ROUNDS = 5


def _ours(path: Path) -> tuple[float, float, float]:
    """Seconds of the whole process, its peak megabytes, and the probability."""
    fmea = Path(sys.executable).with_name("fmea")
    # An installation has its bytecode, so the first round may write it.
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    started = time.perf_counter()
    with subprocess.Popen(
        [fmea, "rbd", path, "--json", "--only-probability"], stdout=subprocess.PIPE, env=variables
    ) as child:
        printed = child.stdout.read() if child.stdout else b""
        _pid, _status, usage = os.wait4(child.pid, 0)
    taken = time.perf_counter() - started
    return taken, usage.ru_maxrss / 1024, json.loads(printed)["unreliability"]


def _scram(path: Path) -> None:
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", str(path)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)  # a timeout would add time


def _trees(folder: Path) -> None:
    ours: list[float] = []
    theirs: list[float] = []
    peaks: list[float] = []
    for path in sorted(folder.glob("*.xml")):
        runs = [(*_ours(path), seconds(partial(_scram, path))) for _ in range(ROUNDS)]
        taken, peak, probability, scram = map(statistics.median, zip(*runs, strict=True))
        figures = f"{taken:7.3f} s {peak:6.0f} MB   SCRAM {scram:7.3f} s"
        print(f"  {path.stem:<12} {probability:<12.6g} {figures}")
        ours, theirs, peaks = [*ours, taken], [*theirs, scram], [*peaks, peak]
    means = (1000 * statistics.geometric_mean(times) for times in (ours, theirs))
    report("geometric mean of the whole processes / SCRAM's", next(means), next(means), 2)
    report("the slowest tree / 10 s", max(ours), 10, 1, "s")
    report("the most memory / 2 GB", max(peaks), 2048, 1, "MB")


def _plain(size: int) -> Any:
    from reliability.formats.json_file import parse_diagram

    rng, names = random.Random(size), [f"C{number}" for number in range(size)]
    level: list[Any] = list(names)
    kind = "parallel"
    while len(level) > 1:
        level = [{kind: level[start : start + 3]} for start in range(0, len(level), 3)]
        kind = "series" if kind == "parallel" else "parallel"
    components = {name: {"reliability": rng.randint(60, 99) / 100} for name in names}
    return parse_diagram(
        {"format": "fmea-rbd", "version": 1, "components": components, "structure": level[0]}
    )


def run() -> None:
    from reliability.working.solution import solve

    large, small = side_by_side(*(partial(solve, _plain(size)) for size in (1000, 100)), rounds=15)
    report("1,000 components, all results / 100", large, small, 12)
    if folder := os.environ.get("FMEA_FAULT_TREES"):
        _trees(Path(folder))
    else:
        print("  Set FMEA_FAULT_TREES to a folder of Open-PSA files, to compare with SCRAM.")
