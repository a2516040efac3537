"""Reading the sheet document from JSON."""

from django.utils.translation import gettext as _

from fmea_common.errors import invalid
from fmea_common.json_text import parse_json as parse_json
from fmea_common.json_text import unwrapped as unwrapped
from fmea_common.json_text import with_version
from fmea_common.validation import validate
from worksheets.domain.document import FORMAT, ROW_LIMIT, VERSION, Document
from worksheets.domain.hierarchy import SHEET, count_rows, with_ids


def parse_document(data: object) -> Document:
    """A valid document with an id on every node. Raises Invalid."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        message = _("This is not an FMEA sheet: its format must be “%(format)s”.")
        raise invalid("format", message % {"format": FORMAT})
    data = with_version(data, VERSION)
    # The scales come first, because they set the range of every rating.
    scales = validate(Document, {"scales": data.get("scales")}).scales
    document = validate(Document, data | {"scales": scales}, top=scales.top)
    if count_rows(SHEET, document) > ROW_LIMIT:
        raise invalid("parts", too_many_rows())
    return with_ids(SHEET, document, keep=True)


def too_many_rows() -> str:
    return _("A sheet can have at most %(limit)d rows.") % {"limit": ROW_LIMIT}
