"""Read and write fault trees in the Open-PSA Model Exchange Format.

An element that could change the result and that we do not support is refused, never skipped.
`fmea rbd` reads without Django, so what a plain tree does not need is imported only when used.
"""

from typing import TYPE_CHECKING, Any

from reliability.formats.open_psa.model import MISSION_HOURS, Model, Notes
from reliability.formats.open_psa.reading import read_files, read_open_psa
from reliability.formats.open_psa.refusals import SeveralTops

if TYPE_CHECKING:
    from reliability.formats.open_psa.writing import write_open_psa

__all__ = [
    "MISSION_HOURS",
    "Model",
    "Notes",
    "SeveralTops",
    "read_files",
    "read_open_psa",
    "write_open_psa",
]


def __getattr__(name: str) -> Any:
    if name != "write_open_psa":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from reliability.formats.open_psa.writing import write_open_psa

    return write_open_psa
