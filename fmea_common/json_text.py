"""Parse JSON as people send it, and say what is wrong with it."""

import json
import re
from collections import Counter
from typing import Any

from fmea_common.errors import Refusal, invalid
from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _

_FENCED = re.compile(
    r"^[`~]{3}\w*+[ \t\r]*+\n(\s*+[{/#].*?)(?:^[`~]{3}|\Z)", re.MULTILINE | re.DOTALL
)
_COMMENTS = re.compile(r"(?>\s*+(?:(?://|#)[^\n]*+|/\*.*?\*/))++\s*+", re.DOTALL)


def parse_json(content: bytes) -> object:
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError:
        raise _not_text() from None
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


def parse_json_file(content: bytes) -> object:
    """A file that can only be JSON, so any code fence in it is taken to hold the document."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        raise _not_text() from None
    return parse_json(unwrapped(text, holding="").encode())


def _not_text() -> Refusal:
    return Refusal(_("This is not a JSON file: it is not UTF-8 text."))


def unwrapped(text: str, holding: str = '"format"') -> str:
    """The JSON in a code fence, or after lines of comment. Its lines keep their numbers."""
    for fenced in _FENCED.finditer(text):
        if holding in fenced[1] and (inner := _after_comments(fenced[1])):
            return "\n" * text.count("\n", 0, fenced.start(1)) + inner
    return _after_comments(text) or text


def _after_comments(text: str) -> str | None:
    """None unless an object follows."""
    start = comments.end() if (comments := _COMMENTS.match(text)) else 0
    if not text[start:].lstrip().startswith("{"):
        return None
    return "\n" * text.count("\n", 0, start) + text[start:]


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON lets the last of two equal keys win, which would lose the first in silence."""
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _count)] = Counter(key for key, _value in pairs).most_common(1)
        raise Refusal(_("The key “%(key)s” appears twice in one object.") % {"key": excerpt(key)})
    return members


def with_version(document: dict[str, Any], version: int) -> dict[str, Any]:
    """With its version as a number, though it may be written in quotes. Raises Invalid."""
    given = document.get("version")
    if given not in (version, str(version)) or given is True:
        message = _("This program reads version %(version)d of the format.")
        raise invalid("version", message % {"version": version})
    return document | {"version": version}
