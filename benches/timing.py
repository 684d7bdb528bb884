"""The time, memory and output of a process."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

MIB = 1 << 20


class Cost(NamedTuple):
    """Costs compare by their seconds, which are infinite if the process was stopped."""

    seconds: float
    peak_bytes: int
    output_bytes: int


Measure = TypeVar("Measure", float, Cost)


def best(measure: Callable[[], Measure]) -> Measure:
    """The least of up to 25 measurements. None is started after the first second."""
    end = time.monotonic() + 1
    results = [measure()]
    while len(results) < 25 and time.monotonic() < end:
        results.append(measure())
    return min(results)


def run(command: list[str], script: str = "", patience: float | None = None) -> Cost:
    """Runs a program on a script, and reads all its output through a pipe."""
    with tempfile.TemporaryFile("w+") as source:
        source.write(script + "\n")
        source.seek(0)
        start = time.perf_counter()
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            assert process.stdout is not None
            watchdog = threading.Timer(patience or threading.TIMEOUT_MAX, process.kill)
            watchdog.daemon = True
            watchdog.start()
            size = 0
            while piece := os.read(process.stdout.fileno(), 1 << 16):
                size += len(piece)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            watchdog.cancel()
            process.returncode = os.waitstatus_to_exitcode(status)
    if patience and seconds >= patience:
        seconds = float("inf")
    elif process.returncode != 0 or size == 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), size)
