from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from scales.errors import Refusal

MOODLE_FILE_LIMIT = 3 * 1024 * 1024

page_with_form = require_http_methods(["GET", "HEAD", "POST"])


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    """A refusal ends the block, and is shown on the next page."""
    try:
        yield
    except Refusal as refusal:
        messages.error(request, refusal.brief)


def uploaded(request: HttpRequest) -> bytes:
    file = request.FILES.get("file")
    if file is None or isinstance(file, list):
        raise Refusal(_("Choose a file first."))
    content: bytes = file.read(MOODLE_FILE_LIMIT + 1)
    if len(content) > MOODLE_FILE_LIMIT:
        raise Refusal(_("The file is larger than the limit of %(limit)d MB.") % {"limit": 3})
    if not content.strip():
        raise Refusal(_("The file is empty."))
    return content
