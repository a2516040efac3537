"""A deadline: 300 students edit, and then all hand in within one minute. It runs on Linux.

Each scenario has a database, and so a process, of its own: python -m benchmarks.deadline NAME
"""

import gc
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack

import django
from django.core.management import call_command

from benchmarks.postgres import running_postgres

SCENARIOS = {
    "sqlite": "SQLite, one server with two workers",
    "postgresql": "PostgreSQL, two servers",
    "killed": "PostgreSQL, two servers, of which one is killed",
    "restarted": "PostgreSQL, two servers, and the database crashes and restarts",
}


def run() -> None:
    for name in SCENARIOS:
        subprocess.run([sys.executable, "-m", "benchmarks.deadline", name], check=True)


def main(name: str) -> None:
    print(f"  {SCENARIOS[name]}", flush=True)
    with ExitStack() as stack:
        postgres = None if name == "sqlite" else stack.enter_context(running_postgres())
        os.environ.update(
            FMEA_DATA_DIR=stack.enter_context(tempfile.TemporaryDirectory()),
            DATABASE_URL=postgres.new_database() if postgres else "",
            DJANGO_SETTINGS_MODULE="benchmarks.settings",
        )
        django.setup()
        call_command("migrate", verbosity=0)
        from benchmarks.deadline_run import rehearse  # which needs Django to be set up

        gc.freeze()  # the clients must not pause for their own garbage
        rehearse(name, postgres)


if __name__ == "__main__":
    main(sys.argv[1])
