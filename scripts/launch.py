"""Set up `.venv` when it is missing or out of date, then run the demo or the tests.

Usage: launch.py run [--port N] | launch.py test [PYTEST ARGUMENTS]
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {
    "run": (".", ["-m", "fmea_site", "serve", "--demo"]),
    "test": (".[test]", ["-m", "pytest"]),
}


def fail(message: str) -> None:
    print(message, file=sys.stderr)
    sys.exit(2)


def fingerprint() -> str:
    """Changes when the dependencies do, or when the checkout is moved."""
    pinned = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return hashlib.sha256(pinned + os.fsencode(ROOT)).hexdigest()


def install(task: str, requirement: str) -> None:
    stamp = VENV / f"installed-{task}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint():
        return
    print("Installing into .venv. This happens once, and takes a minute or two.", flush=True)
    has_pip = any(PYTHON.parent.glob("pip*")) and PYTHON.exists()
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        fail("Could not make .venv. On Debian and Ubuntu, install the package python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-c", "constraints.txt", "-e", requirement], cwd=ROOT):
        fail("Could not install the dependencies. Check the network connection and try again.")
    stamp.write_text(fingerprint())


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script meets any Python
        fail("FMEA Classroom needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        fail(__doc__)
    requirement, arguments = TASKS[sys.argv[1]]
    install(sys.argv[1], requirement)
    command = [str(PYTHON), *arguments, *sys.argv[2:]]
    os.chdir(ROOT)
    if os.name == "nt":  # exec on Windows would return to the prompt at once
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
