"""Reading the sheet document from JSON."""

import json
import re
from collections import Counter

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal, invalid
from fmea_common.validation import excerpt, validate
from worksheets.domain.document import FORMAT, ROW_LIMIT, VERSION, Document
from worksheets.domain.hierarchy import SHEET, count_rows, with_ids

_FENCED = re.compile(r"^[`~]{3}\w*+[ \t\r]*+\n(\s*+\{.*?)(?:^[`~]{3}|\Z)", re.MULTILINE | re.DOTALL)
_COMMENTS = re.compile(r"(?>\s*+(?:(?://|#)[^\n]*+|/\*.*?\*/))++\s*+", re.DOTALL)


def parse_json(content: bytes) -> object:
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError:
        raise Refusal(_("This is not a JSON file: it is not UTF-8 text.")) from None
    except json.JSONDecodeError as error:
        place = {"line": error.lineno, "column": error.colno}
        message = _(
            "This is not valid JSON: there is an error at line %(line)d, column %(column)d."
        )
        raise Refusal(message % place) from None
    except (RecursionError, ValueError):
        raise Refusal(
            _("This JSON is nested too deeply, or contains a number that is too long.")
        ) from None


def unwrapped(text: str) -> str:
    """The JSON in a code fence, or after lines of comment. Its lines keep their numbers."""
    if (fenced := _FENCED.search(text)) and '"format"' in fenced[1]:
        return "\n" * text.count("\n", 0, fenced.start(1)) + fenced[1]
    if (comments := _COMMENTS.match(text)) and text[comments.end() :].startswith("{"):
        return "\n" * comments[0].count("\n") + text[comments.end() :]
    return text


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON lets the last of two equal keys win, which would lose the first in silence."""
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _count)] = Counter(key for key, _value in pairs).most_common(1)
        raise Refusal(_("The key “%(key)s” appears twice in one object.") % {"key": excerpt(key)})
    return members


def parse_document(data: object) -> Document:
    """A valid document with an id on every node. Raises Invalid."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        message = _("This is not an FMEA sheet: its format must be “%(format)s”.")
        raise invalid("format", message % {"format": FORMAT})
    if data.get("version") == str(VERSION):
        data = data | {"version": VERSION}
    if data.get("version") != VERSION or data["version"] is True:
        message = _("This program reads version %(version)d of the format.")
        raise invalid("version", message % {"version": VERSION})
    # The scales come first, because they set the range of every rating.
    scales = validate(Document, {"scales": data.get("scales")}).scales
    document = validate(Document, data | {"scales": scales}, top=scales.top)
    if count_rows(SHEET, document) > ROW_LIMIT:
        raise invalid("parts", too_many_rows())
    return with_ids(SHEET, document, keep=True)


def too_many_rows() -> str:
    return _("A sheet can have at most %(limit)d rows.") % {"limit": ROW_LIMIT}
