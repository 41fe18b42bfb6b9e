"""The wall time and peak memory of a command."""

import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

# A process starts with the peak memory of the one that started it, so a small one goes between.
_LAUNCHER = """
import os, subprocess, sys, time
began = time.perf_counter()
process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(process.pid, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - began, usage.ru_maxrss)
"""
_UNITS_IN_MB = 2**20 if sys.platform == "darwin" else 2**10


class Measured(NamedTuple):
    exit_code: int
    seconds: float
    peak_mb: float
    errors: str  # what it wrote to its standard error


def measure(command: Sequence[object]) -> Measured:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(launch, capture_output=True, text=True, check=True)
    code, seconds, peak = done.stdout.split()
    return Measured(int(code), float(seconds), int(peak) / _UNITS_IN_MB, done.stderr)
