"""python -m benchmarks [NAME ...]

It works in a throwaway data folder. With DATABASE_URL it uses that database: name an empty one.
"""

import gc
import importlib
import logging
import os
import sys
import tempfile

import django
from django.core.management import call_command

NAMES = (
    "saving",
    "checklist",
    "coaching",
    "exporting",
    "reporting",
    "opening",
    "crowd",
    "voting",
    "teaching",
    "reviewing",
    "solving",
    "marking",
    "importing",
    "deadline",
    "guarding",
)


def main() -> None:
    chosen = sys.argv[1:] or NAMES
    if not set(chosen) <= set(NAMES):
        sys.exit(f"Choose from: {', '.join(NAMES)}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FMEA_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="benchmarks.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        logging.disable(logging.INFO)  # a line for each request would bury the figures
        gc.freeze()  # as the server does
        for name in chosen:
            print(f"\n{name}")
            importlib.import_module(f"benchmarks.{name}").run()


if __name__ == "__main__":
    main()
