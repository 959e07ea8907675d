import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from hullfem.machine import cores


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def whole_process(command: Sequence[object], folder: Path) -> tuple[float, float]:
    """Its seconds, and its peak memory in GiB, with a thread for each core."""
    threads, start = {"OMP_NUM_THREADS": str(cores())}, time.perf_counter()
    with (folder / "log").open("w") as log:
        child = subprocess.Popen(
            list(map(str, command)), cwd=folder, env=os.environ | threads, stdout=log, stderr=log
        )
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{command[0]} failed: {(folder / 'log').read_text()[-500:]}")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20


def hullfem_run(source: str, folder: Path) -> tuple[float, float]:
    return whole_process(
        [sys.executable, "-m", "hullfem", "run", source, "--out", "out", "--no-report"], folder
    )
