"""Template context for the parts of the editor that the server draws."""

import math
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

from django.template.loader import render_to_string

from scales.scale_set import Band, ScaleSet, shown
from worksheets.edits.updates import Update


@lru_cache(maxsize=4096)
def _rendered(**values: str) -> str:
    """Cached, because every save needs one of the same few."""
    return render_to_string("worksheets/editor/risk.html", values)


def _risk(rpn: int | None, band: Band | None) -> str:
    if band is None:
        return ""
    return _rendered(rpn=str(rpn), key=band.key, color=band.color, name=shown(band.name))


def update_context(update: Update, scales: ScaleSet) -> dict[str, Any]:
    """Each changed RPN by its node. A whole sheet instead comes with all that can occur."""
    if "sheet" in update:
        ratings = range(1, scales.top + 1)
        possible = {math.prod(three) for three in combinations_with_replacement(ratings, 3)}
        risks = [(str(rpn), _risk(rpn, scales.band_of(rpn))) for rpn in sorted(possible)]
        return {"scales": scales, "possible_risks": risks}
    rpns = {pk: result["rpn"] for pk, result in update["results"].items() if "rpn" in result}
    return {"risks": [(pk, _risk(rpn, scales.band_of(rpn))) for pk, rpn in rpns.items()]}


def other_names(people: list[dict[str, Any]], user_id: int) -> list[str]:
    return list({one["user"]: one["name"] for one in people if one["user"] != user_id}.values())
