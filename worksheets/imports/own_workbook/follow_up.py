"""Read a measure's owner, due date and status from the cells of our workbook and our CSV."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from fmea_common.language import LANGUAGES, folded
from fmea_common.validation import excerpt
from worksheets.domain.document import parse_due
from worksheets.domain.headings import status_names
from worksheets.exports.csv_file import split_by_measure

Warn = Callable[[str, str], None]  # takes the field's name and a message


@cache
def _statuses() -> dict[str, str]:
    statuses = {"": "open"}
    for language in LANGUAGES:
        with translation.override(language):
            statuses |= {folded(name): status for status, name in status_names().items()}
    return statuses


def parse_status(text: str) -> str:
    """Its name in any of our languages. Blank is open. Raises ValueError."""
    if status := _statuses().get(folded(text) or text.strip()):
        return status
    message = _("“%(value)s” is not a status. Enter one of: %(names)s.")
    raise ValueError(
        message % {"value": excerpt(text), "names": ", ".join(status_names().values())}
    )


_PARSERS: dict[str, Callable[[str], object]] = {
    "owner": str,
    "due": parse_due,
    "status": parse_status,
}


def follow_up_values(cells: Mapping[str, str], warn: Warn) -> dict[str, Any]:
    """One measure's values, from its cells by field. One that cannot be read is left out."""
    values = {}
    for name, parse in _PARSERS.items():
        try:
            if name in cells:
                values[name] = parse(cells[name])
        except ValueError as error:
            warn(name, str(error))
    return values


def csv_follow_up(cells: Mapping[str, str], count: int, warn: Warn) -> list[dict[str, Any]]:
    """The values of each of the `count` measures on a line of our CSV, through all its rounds."""
    own: list[dict[str, str]] = [{} for _index in range(count)]
    for name in (name for name in _PARSERS if cells.get(name)):
        texts = split_by_measure(cells[name], count)
        if len(texts) == count:
            for measure, text in zip(own, texts, strict=True):
                measure[name] = text
        else:
            message = _("“%(text)s” was skipped: give one line with “•” for each measure.")
            warn(name, message % {"text": excerpt(cells[name])})
    return [follow_up_values(measure, warn) for measure in own]
