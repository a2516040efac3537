"""Views that download a hand-in's attached files, and show its PDFs as pictures."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from classroom.access import submission_for
from classroom.models import Attachment
from classroom.submissions.downloads import ending_of
from classroom.submissions.pdf_pages import outline_of, page_picture
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.web import LoggedInRequest
from worksheets.views.downloads import attachment

_PAGE = '<img src="{}" width="{}" height="{}" alt="{}" loading="lazy">'


def _file(request: LoggedInRequest, submission_id: int, attachment_id: int) -> Attachment:
    submission, _me = submission_for(request.user, submission_id)
    return get_object_or_404(submission.attachments, pk=attachment_id)


@require_safe
def download(request: LoggedInRequest, submission_id: int, attachment_id: int) -> HttpResponse:
    file = _file(request, submission_id, attachment_id)
    name = file.name
    if request.GET.get("names") == "hidden":
        number = file.submission.attachments.filter(pk__lte=file.pk).count()
        name = f"{_('File')} {number}{ending_of(name)}"
    return attachment(bytes(file.content), name, "application/octet-stream")


@require_safe
@costly
def pdf_pages(request: LoggedInRequest, submission_id: int, attachment_id: int) -> HttpResponse:
    """A fragment with a picture for each page, or with the reason why there are none."""
    file = _file(request, submission_id, attachment_id)
    try:
        outline = outline_of(bytes(file.content))
    except Refusal as refusal:
        return HttpResponse(format_html('<p class="notice">{}</p>', refusal.brief))
    pages = []
    for number, size in enumerate(outline.sizes, start=1):
        url = reverse("classroom:pdf_page", args=[submission_id, attachment_id, number])
        place = {"number": number, "count": outline.page_count}
        pages.append((url, *size, _("Page %(number)d of %(count)d") % place))
    markup = format_html_join("", _PAGE, pages)
    if outline.page_count > len(pages):
        rest = _("Only the first %(count)d pages are shown. Download the file to read the rest.")
        markup += format_html('<p class="notice">{}</p>', rest % {"count": len(pages)})
    return HttpResponse(markup)


@require_safe
@costly
def pdf_page(
    request: LoggedInRequest, submission_id: int, attachment_id: int, page: int
) -> HttpResponse:
    picture = page_picture(bytes(_file(request, submission_id, attachment_id).content), page)
    if picture is None:
        raise Http404
    # It never changes. Vary keeps it from the next person who logs in at this computer.
    headers = {"Cache-Control": "private, max-age=3600", "Vary": "Cookie"}
    return HttpResponse(picture, "image/png", headers=headers)
