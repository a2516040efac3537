"""Views that download a sheet as a file."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from fmea_common.language import LANGUAGES
from fmea_common.rate_limits import costly
from fmea_common.web import LoggedInRequest
from worksheets.access import sheet_for
from worksheets.domain.document import Document
from worksheets.exports.formats import FORMATS, file_name
from worksheets.exports.time_limit import export_in_time
from worksheets.storage import load_document


@require_safe
@costly
def download(request: LoggedInRequest, sheet_id: UUID, extension: str) -> HttpResponse:
    document = load_document(sheet_for(request.user, sheet_id))
    return file_response(document, extension, request.GET.get("language"))


def file_response(document: Document, extension: str, language: str | None) -> HttpResponse:
    if extension not in FORMATS:
        raise Http404
    content = export_in_time(document, extension, language if language in LANGUAGES else None)
    name = file_name(document.shown_title, extension)
    return attachment(content, name, FORMATS[extension].content_type)


def attachment(content: bytes, name: str, content_type: str) -> HttpResponse:
    response = HttpResponse(content, content_type)
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response
