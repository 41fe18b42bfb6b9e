"""Every benchmark but the kernels', one after another. It takes over an hour on an idle machine.

python benchmarks/run.py
"""

import subprocess
import sys
from pathlib import Path

SCRIPTS = [
    "quality.py",
    "mip.py shi-ji",
    "mip.py small",
    "defaults.py lines",
    "defaults.py copies",
    "scale.py",
    "loading.py",
]


def main() -> None:
    failed = []
    for script in SCRIPTS:
        print(f"\n== {script}", flush=True)
        command = [sys.executable, *script.split()]
        if subprocess.run(command, cwd=Path(__file__).parent, check=False).returncode:
            failed.append(script)
    if failed:
        raise SystemExit(f"these failed their checks: {', '.join(failed)}")


if __name__ == "__main__":
    main()
