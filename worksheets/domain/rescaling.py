"""Check that a sheet's ratings fit another scale set."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from fmea_common.errors import abridged, invalid
from scales.scale_set import rating_name
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import CAUSE, walk
from worksheets.domain.rows import Row, rows_of

CELLS_LISTED = 50


def check_ratings_fit(document: Document, top: int) -> None:
    """Refuse, listing the cells, while a rating is above `top`."""
    cells = [
        f"{place}, {rating_name(scale)}: {rating}"
        for row in rows_of(document)
        for place, scale, rating in _ratings(row)
        if rating and rating > top
    ]
    if cells:
        reason = _("These ratings are above %(top)d. Lower or clear them first:") % {"top": top}
        raise invalid("scales", "\n".join([reason, *abridged(cells, CELLS_LISTED)]))


def _ratings(row: Row) -> Iterator[tuple[str, str, int | None]]:
    place = row.place
    if row.path[-1] == 0:  # a severity is shown on its effect's first row
        yield place, "severity", row.effect.severity
    for level, node, path in walk(CAUSE, row.cause):
        within = f", {_('round %(number)s') % {'number': int(path[1]) + 1}}" if path else ""
        for scale in level.ratings:
            yield place + within, scale, getattr(node, scale)
