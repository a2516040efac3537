"""The editor's page."""

from functools import cache
from uuid import UUID

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from fmea_common.validation import CELL_LIMIT
from fmea_common.web import LoggedInRequest, script_messages
from worksheets.access import sheet_for
from worksheets.domain import headings
from worksheets.domain.document import ESSAY_LIMIT, TITLE_LIMIT
from worksheets.domain.hierarchy import LEVELS
from worksheets.edits.updates import whole_sheet
from worksheets.examples import ILLUSTRATIVE


@cache
def _script_modules() -> list[str]:
    """Listed in the page, so that they load at once and not import by import."""
    folder = settings.STATICFILES_DIRS[0] / "editor"
    return sorted(f"editor/{path.name}" for path in folder.glob("*.js"))


@require_safe
@ensure_csrf_cookie
def editor(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    columns = headings.classroom_headings()
    setup = {
        "state": whole_sheet(sheet),
        "user": request.user.pk,
        "editable": sheet.editable,
        "counters": {"role": sheet.role, "comment_revision": sheet.comment_revision},
        "urls": {
            name: reverse(f"worksheets:{name}", args=[sheet.pk])
            for name in ("editor", "edits", "poll", "checklist", "comments", "paste")
        },
        "levels": {
            name: {
                "plural": level.plural,
                "parent": level.parent and level.parent.name,
                "blank": level.node().model_dump(include=set(level.fields)),
            }
            for name, level in LEVELS.items()
        },
        "headings": columns,
        "limits": {"cell": CELL_LIMIT, "title": TITLE_LIMIT, "essay": ESSAY_LIMIT},
        "messages": script_messages(get_language()),
    }
    context = {
        "sheet": sheet,
        "setup": setup,
        "modules": _script_modules(),
        "headings": columns,
        "illustrative": sheet.example in ILLUSTRATIVE,
    }
    return render(request, "worksheets/editor.html", context)
