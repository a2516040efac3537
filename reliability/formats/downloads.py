"""A diagram's download formats. Those that need its solution may raise Refusal."""

import json
from collections.abc import Callable
from contextlib import suppress

from fmea_common.errors import Refusal
from reliability.domain.diagram import Diagram
from reliability.domain.structure import MOST_BLOCKS, as_events, standby_groups
from reliability.domain.values import values_of
from reliability.drawing.blocks import block_diagram
from reliability.drawing.fault_tree import unfolded_within
from reliability.drawing.pictures import tree_picture, typed_captions
from reliability.formats.json_file import diagram_data
from reliability.formats.open_psa import write_open_psa
from reliability.formats.pdf import write_report
from reliability.time_limit import is_small, solve_in_time


def _json(diagram: Diagram) -> bytes:
    return json.dumps(diagram_data(diagram), ensure_ascii=False, indent=1).encode()


def _picture(diagram: Diagram) -> bytes:
    return block_diagram(diagram.structure, typed_captions(diagram)).encode()


def _tree(diagram: Diagram) -> bytes:
    everything = unfolded_within(as_events(diagram.structure), MOST_BLOCKS)
    return (
        tree_picture(diagram, solve_in_time(diagram, further=False), everything).markup().encode()
    )


def _report(diagram: Diagram) -> bytes:
    """Without the lifetime, if that could use up the time limit that the rest needs."""
    if is_small(diagram):
        with suppress(Refusal):
            return write_report(diagram, solve_in_time(diagram, further=False, lifetime=True))
    return write_report(diagram, solve_in_time(diagram, further=False))


def _open_psa(diagram: Diagram) -> bytes:
    values = values_of(diagram)
    # Solving first also refuses a standby group that would take too long to write.
    needs_solving = values.unknown or standby_groups(diagram.structure)
    chances = solve_in_time(diagram, further=False).components if needs_solving else values.chances
    return write_open_psa(diagram, chances, values.rates, values.time)


FILES: dict[str, tuple[str, Callable[[Diagram], bytes]]] = {
    "json": ("application/json", _json),
    "svg": ("image/svg+xml", _picture),
    "tree.svg": ("image/svg+xml", _tree),
    "pdf": ("application/pdf", _report),
    "xml": ("application/xml", _open_psa),
}
