"""Template context for the parts of the editor that the server draws."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from django.template.loader import render_to_string

from scales.scale_set import Band, ScaleSet, shown
from worksheets.domain.hierarchy import CAUSE, ROUND, SHEET, Level
from worksheets.edits.updates import Update


def _nodes(level: Level, data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if level in (CAUSE, ROUND):
        yield data
    for below in level.children:
        for child in data[below.plural]:
            yield from _nodes(below, child)


@lru_cache(maxsize=4096)
def _rendered(**values: str) -> str:
    """Cached, because every save and every row of a sheet needs one of the same few."""
    return render_to_string("worksheets/editor/risk.html", values)


def _risk(rpn: int | None, band: Band | None) -> str:
    if band is None:
        return ""
    return _rendered(rpn=str(rpn), key=band.key, color=band.color, name=shown(band.name))


def risks_in(update: Update, scales: ScaleSet) -> list[tuple[str, str]]:
    """A node's id, and its RPN with the band. Of a whole sheet, only those that have an RPN."""
    if "sheet" in update:
        rpns = {node["id"]: node["rpn"] for node in _nodes(SHEET, update["sheet"]) if node["rpn"]}
    else:
        rpns = {pk: result["rpn"] for pk, result in update["results"].items() if "rpn" in result}
    return [(pk, _risk(rpn, scales.band_of(rpn))) for pk, rpn in rpns.items()]


def update_context(update: Update, scales: ScaleSet) -> dict[str, Any]:
    return {"risks": risks_in(update, scales), "scales": scales if "sheet" in update else None}


def other_names(people: list[dict[str, Any]], user_id: int) -> list[str]:
    return list({one["user"]: one["name"] for one in people if one["user"] != user_id}.values())
