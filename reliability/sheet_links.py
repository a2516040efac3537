"""Captions for blocks that are linked to a sheet's parts, with each part's highest RPN."""

from dataclasses import replace

from django.urls import reverse

from reliability.domain.diagram import Diagram
from reliability.drawing.captions import Caption
from reliability.drawing.pictures import typed_captions
from scales.scale_set import shown
from worksheets.models import Sheet
from worksheets.risk_summaries import highest_rpn_by_part


def linked_captions(diagram: Diagram, sheet: Sheet | None) -> dict[str, Caption]:
    """A linked block shows its part's highest RPN, and leads to its rows."""
    captions = typed_captions(diagram)
    if sheet is None:
        return captions
    highest, url = highest_rpn_by_part(sheet), reverse("worksheets:editor", args=[sheet.pk])
    for name, component in diagram.used.items():
        if component.part in highest:
            rpn = highest[component.part]
            band = sheet.scales.band_of(rpn)
            badge = f"RPN {rpn} {shown(band.name)[:12]}" if band else "RPN –"
            color = band.color if band else "#858fa1"
            captions[name] = replace(
                captions[name],
                badge=badge,
                badge_color=color,
                badge_url=f"{url}?part={component.part}",
            )
    return captions
