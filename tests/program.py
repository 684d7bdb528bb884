"""The command line under test, which the variable BRANCHWISE names."""

import os
import subprocess

PROGRAM = os.environ.get("BRANCHWISE", "branchwise")


def output(statement: str, format: str = "text") -> str:
    run = subprocess.run([PROGRAM, "--format", format, statement], capture_output=True, text=True, timeout=60)
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()
