"""Excel and OpenDocument workbooks as grids.

calamine sets aside memory for every cell up to the farthest one, and cannot be interrupted. So it
runs in a process of its own, with limits on memory and time.
"""

import marshal
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from worksheets.imports.grid import MOST_CELLS, Grid, Merge, too_many_cells
from worksheets.imports.readers.file_types import damaged, password_protected
from worksheets.imports.readers.workbook_xml import complete

SECONDS = 10
_CHILD = Path(__file__).with_name("workbook_process.py")


def answer_of_child(script: Path, content: bytes) -> Any:
    """Raises Refusal."""
    command = [sys.executable, "-P", str(script), str(MOST_CELLS)]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        message = _("Reading this file takes more than the limit of %(seconds)d seconds.")
        raise Refusal(message % {"seconds": SECONDS}) from None
    if child.returncode:
        too_large = re.search(b"MemoryError|memory allocation|limit exceeded", child.stderr)
        raise too_many_cells() if too_large else damaged()
    return marshal.loads(child.stdout)  # written by our own child


def read_workbook(content: bytes) -> list[Grid]:
    answer = answer_of_child(_CHILD, content)
    if answer == "password":
        raise password_protected()
    grids = [
        Grid(
            one["name"].replace("\0", ""),
            one["rows"],
            [Merge(*area) for area in one["merges"]],
            one["hidden"],
        )
        for one in answer
    ]
    if content.startswith(b"PK"):
        complete(grids, content)
    return grids
