"""Prints the tables of docs/performance.md.

Usage: main.py PROGRAM [growth | twins] [WORKLOAD...]
"""

import importlib.metadata
import importlib.util
import math
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from timing import MIB, Cost, best, run
from workloads import TWINS, WORKLOADS, Workload

#: A peer is stopped after this many seconds, unless it is the only one for its workload.
PATIENCE = 12
PROGRAMS = {"PARI/GP": ["gp", "-q", "-f", "-s", "1G"], "Singular": ["Singular", "-q"], "Giac": ["giac"]}


def installed_peers() -> dict[str, str]:
    """The version of each peer that is installed."""
    found = {}
    if importlib.util.find_spec("flint"):
        found["python-flint"] = importlib.metadata.version("python-flint")
    for peer, flag in [("PARI/GP", "--version-short"), ("Singular", "--dump-versiontuple"), ("Giac", "--version")]:
        if shutil.which(PROGRAMS[peer][0]):
            said = subprocess.run([PROGRAMS[peer][0], flag], input="", text=True, capture_output=True, check=True)
            found[peer] = said.stdout.split()[-1]
    return found


def machine() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return f"{model[1] if model else platform.processor()}, {os.cpu_count()} cores, {platform.system()}"


def command(statement: str, *flags: str) -> list[str]:
    return [sys.argv[1], "--format", "json", *flags, statement]


def cost(statement: str, *flags: str) -> Cost:
    return best(lambda: run(command(statement, *flags)))


def peer_seconds(peer: str, workload: Workload) -> float:
    """The time is infinite if the peer was stopped, and not a number if it failed."""
    script = workload.peers[peer].format(n=workload.order)
    if peer in PROGRAMS:
        try:
            return best(lambda: run(PROGRAMS[peer], script, PATIENCE if len(workload.peers) > 1 else None)).seconds
        except subprocess.CalledProcessError:
            return math.nan
    helper = [sys.executable, str(Path(__file__).with_name("flint_peer.py")), script, str(workload.order)]
    return float(subprocess.check_output(helper + command(workload.statement.format(n=workload.order))))


def figure(number: float) -> str:
    """Three significant digits, with no exponent."""
    if not math.isfinite(number):
        return "failed" if math.isnan(number) else f"> {PATIENCE}"
    return f"{number:.{max(0, 2 - math.floor(math.log10(number)))}f}"


def mebibytes(size: int) -> str:
    return f"{size / MIB:.1f}"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")


def compare(workloads: list[Workload], peers: list[str]) -> None:
    times = [f"{system} (s)" for system in ["Branchwise", "One thread", *peers]]
    header("Workload", "Order", *times, "Ratio to fastest peer", "Output (MiB)", "Peak (MiB)")
    for workload in workloads:
        statement = workload.statement.format(n=workload.order)
        ours, alone = cost(statement), cost(statement, "--threads", "1")
        theirs = {peer: peer_seconds(peer, workload) for peer in peers if peer in workload.peers}
        fastest = min(filter(math.isfinite, theirs.values()), default=math.inf)
        row(
            workload.name,
            workload.order,
            figure(ours.seconds),
            figure(alone.seconds),
            *(figure(theirs[peer]) if peer in theirs else "" for peer in peers),
            figure(ours.seconds / fastest) if math.isfinite(fastest) else "",
            mebibytes(ours.output_bytes),
            mebibytes(ours.peak_bytes),
        )


def twins() -> None:
    header("Coefficients with", "Time (s)", "Plain twin (s)", "Ratio of times", "Ratio of outputs")
    for kind, hard, plain in TWINS:
        ours, twin = cost(hard), cost(plain)
        ratios = [ours.seconds / twin.seconds, ours.output_bytes / twin.output_bytes]
        row(kind, *map(figure, [ours.seconds, twin.seconds, *ratios]))


def growth(workloads: list[Workload]) -> None:
    header("Workload", "Order", "Time (s)", "Output (MiB)", "Peak (MiB)", "Power for time", "Power for output")
    for workload in (workload for workload in workloads if workload.grows):
        orders = [workload.order, 10 * workload.order]
        usual, high = (cost(workload.statement.format(n=order), "--limit", "memory=16000") for order in orders)
        powers = [math.log10(high.seconds / usual.seconds), math.log10(high.output_bytes / usual.output_bytes)]
        sizes = map(mebibytes, [high.output_bytes, high.peak_bytes])
        row(workload.name, orders[1], figure(high.seconds), *sizes, *(f"{power:.2f}" for power in powers))


def main() -> None:
    words, names = set(sys.argv[2:]), [workload.name for workload in WORKLOADS]
    if not words <= {"growth", "twins", *names}:
        sys.exit(f"choose from: growth, twins, {', '.join(names)}")
    chosen = [workload for workload in WORKLOADS if workload.name in words] or WORKLOADS
    peers = installed_peers()
    print(f"{machine()}. Peers: {', '.join(map(' '.join, peers.items())) or 'none is installed'}.")
    if "growth" in words:
        growth(chosen)
    elif words != {"twins"}:
        compare(chosen, list(peers))
    if not words or "twins" in words:
        twins()


if __name__ == "__main__":
    main()
