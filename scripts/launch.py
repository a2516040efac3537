"""Set up `.venv` when it is missing or out of date, then run the demo or the tests.

Usage: launch.py run [--port N] | launch.py test [--quick] [PYTEST ARGUMENTS]
"""

import hashlib
import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {
    "run": (".", ["-m", "fmea_site", "serve", "--demo"]),
    "test": (".[test]", ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=8"]),
}
QUICK = ["-m", "not slow"]
# The dependencies that need a compiler where they have no wheel.
COMPILED = (
    "pypdfium2",
    "argon2-cffi-bindings",
    "cffi",
    "cryptography",
    "granian",
    "oxidd",
    "psycopg-binary",
    "pydantic-core",
    "python-calamine",
    "pyyaml",
    "rapidfuzz",
    "rpds-py",
    "typst",
)
PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")


def fail(message: str) -> None:
    print(message, file=sys.stderr)
    sys.exit(2)


def fingerprint() -> str:
    """Changes when the dependencies do, or when the checkout is moved."""
    pinned = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return hashlib.sha256(pinned + os.fsencode(ROOT)).hexdigest()


def has_wheel(python: Path, package: str) -> bool:
    """Whether pip finds a wheel of the pinned version for this computer. It installs nothing."""
    options = ["--dry-run", "--ignore-installed", "--no-deps", "--only-binary=:all:", "--retries=1"]
    command = [str(python), *PIP_INSTALL, *options, "-c", "constraints.txt", package]
    return subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


def way_out(platform: str) -> str:
    if platform == "win-arm64":
        return (
            "Install the x64 build of Python (“Windows installer (64-bit)” on python.org), which "
            "Windows on ARM can run. Then delete the folder .venv, and start again with that "
            "Python. Or use WSL."
        )
    return (
        "Delete the folder .venv, and start again with a 64-bit Python from 3.11 to 3.14 on "
        "Linux, macOS or Windows. Or use Docker: see docs/running.md."
    )


def explain_failure(python: Path) -> str:
    # Django's wheel fits every computer, so without it the package index is out of reach.
    if not has_wheel(python, "django"):
        return "Could not reach the package index. Check the network connection and try again."
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda package: has_wheel(python, package), COMPILED))
    missing = ", ".join(package for package, has in zip(COMPILED, found, strict=True) if not has)
    if not missing:
        return "Could not install the dependencies. The message from pip, above, gives the cause."
    platform = sysconfig.get_platform()
    return (
        f"There is no ready-built package (wheel) of {missing} for Python "
        f"{sysconfig.get_python_version()} on {platform}.\n{way_out(platform)}"
    )


def install(task: str, requirement: str) -> None:
    stamp = VENV / f"installed-{task}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint():
        return
    print("Installing into .venv. This happens once, and takes a minute or two.", flush=True)
    has_pip = any(PYTHON.parent.glob("pip*")) and PYTHON.exists()
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        fail("Could not make .venv. On Debian and Ubuntu, install the package python3-venv.")
    command = [str(PYTHON), *PIP_INSTALL, "-c", "constraints.txt", "-e", requirement]
    if subprocess.call(command, cwd=ROOT):
        fail(explain_failure(PYTHON))
    stamp.write_text(fingerprint())


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script meets any Python
        fail("FMEA Classroom needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        fail(__doc__)
    requirement, arguments = TASKS[sys.argv[1]]
    install(sys.argv[1], requirement)
    command = [str(PYTHON), *arguments]
    for argument in sys.argv[2:]:
        command += QUICK if (sys.argv[1], argument) == ("test", "--quick") else [argument]
    # The tests start hundreds of processes, and each would compile the source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.chdir(ROOT)
    if os.name == "nt":  # exec on Windows would return to the prompt at once
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
