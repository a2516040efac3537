"""Read an uploaded file from a request, within a size limit."""

from django.http import HttpRequest
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal

MOODLE_FILE_LIMIT = 3 * 1024 * 1024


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
