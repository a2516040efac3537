"""Convert a PATCH request into the steps of one edit."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from rest_framework.response import Response

from fmea_common.errors import Invalid, Problem, Refusal, invalid
from fmea_common.validation import excerpt, validate
from worksheets.api.schemas import Placing
from worksheets.domain.document import COMPUTED_KEYS, parse_due
from worksheets.domain.hierarchy import SHEET, Level
from worksheets.domain.steps import Deleted, Move, Set, Step
from worksheets.models import Sheet, table

_IGNORED = COMPUTED_KEYS | {"id", "sheet", "expected"}  # so that an answer's keys can be sent back


class Stale(Refusal):
    def __init__(self, fields: list[str]) -> None:
        super().__init__(_("This was changed elsewhere in the meantime."))
        self.fields = fields


def stale_response(stale: Stale, present: dict[str, Any]) -> Response:
    return Response(present | {"detail": str(stale), "conflicts": stale.fields}, 409)


def patch_steps(sheet: Sheet, level: Level, node_id: UUID, body: dict[str, Any]) -> Iterator[Step]:
    """A generator, so that `expected` is compared once the edit holds the sheet's lock."""
    place = validate(Placing, body)
    expected = place.expected or {}
    values = {key: value for key, value in body.items() if key not in _IGNORED}
    also = ("scales",) if level is SHEET else ("parent", "after")
    unknown = [(excerpt(key),) for key in values if key not in (*level.fields, *also)]
    misplaced = [("expected", excerpt(key)) for key in expected if key not in level.fields]
    if unknown or misplaced:
        message = _("This key is not allowed here.")
        raise Invalid([Problem(path, message) for path in (*unknown, *misplaced)])

    if "due" in expected:
        with suppress(ValueError):  # what is no date differs from any that is stored
            expected = expected | {"due": parse_due(expected["due"])}

    present = table(level).get(pk=node_id)
    if level is not SHEET and present.deleted_with:
        raise Deleted(level.name, node_id)
    if stale := [field for field, value in expected.items() if getattr(present, field) != value]:
        raise Stale(stale)
    node = {"level": level.name, "id": node_id}
    for field in (*level.fields, "scales"):
        if field in values:
            yield Set.model_validate(node | {"field": field, "value": values[field]})
    if place.after or (place.parent and place.parent != present.parent_id):
        parent = place.parent or present.parent_id
        if isinstance(place.after, UUID) and not table(level).filter(pk=place.after, parent=parent):
            raise invalid("after", _("This sheet has no such row."))
        yield Move.model_validate(node | {"parent": parent, "after": place.after or "last"})
