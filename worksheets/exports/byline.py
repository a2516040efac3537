"""An export's title, and the lines with authors and date under it."""

import re

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from worksheets.domain.document import Document


def begins_with(title: str, word: str) -> bool:
    """As a word of its own, in any case. “FMEA” may be in Cyrillic, and run into a number."""
    pattern = r"(FMEA|ФМЕА)(?![^\W\d_])" if word == "FMEA" else rf"{re.escape(word)}( |$)"
    return bool(re.match(pattern, title, re.IGNORECASE))


def full_title(document: Document) -> str:
    title = document.shown_title
    return title if begins_with(title, "FMEA") else f"FMEA: {title}"


def byline(document: Document) -> list[str]:
    """The lines under an export's title."""
    authors = ", ".join(map(str, document.authors))
    date = date_format(document.date, "DATE_FORMAT") if document.date else ""
    return [_("Authors: %(names)s") % {"names": authors}, _("Date: %(date)s") % {"date": date}]
