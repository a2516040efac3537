"""The line with authors and date under an export's title."""

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from worksheets.domain.document import Document


def byline(document: Document) -> list[str]:
    """The lines under an export's title."""
    authors = ", ".join(map(str, document.authors))
    date = date_format(document.date, "DATE_FORMAT") if document.date else ""
    return [_("Authors: %(names)s") % {"names": authors}, _("Date: %(date)s") % {"date": date}]
