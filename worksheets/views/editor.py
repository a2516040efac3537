"""The editor's page, and the results that a long sheet opens without."""

from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from fmea_common.saving import fragments, json_element
from fmea_common.validation import CELL_LIMIT
from fmea_common.web import LoggedInRequest, script_messages
from worksheets.access import sheet_for
from worksheets.domain import headings
from worksheets.domain.document import ESSAY_LIMIT, TITLE_LIMIT
from worksheets.domain.hierarchy import LEVELS, SHEET
from worksheets.edits.opening import opening_state
from worksheets.edits.updates import results_of
from worksheets.examples import ILLUSTRATIVE
from worksheets.views.editor_fragments import update_context


@require_safe
@ensure_csrf_cookie
def editor(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    columns, state = headings.classroom_headings(), opening_state(sheet)
    setup = {
        "state": state,
        "user": request.user.pk,
        "editable": sheet.editable,
        "offersLibrary": sheet.editable and sheet.offers_library,
        "counters": {"role": sheet.role, "comment_revision": sheet.comment_revision},
        "levels": {
            name: {
                "plural": level.plural,
                "parent": level.parent and level.parent.name,
                "blank": level.node().model_dump(include=set(level.fields)),
            }
            for name, level in LEVELS.items()
        },
        "headings": columns,
        "panelHeadings": headings.follow_up_headings() | {"notes": headings.notes_heading()},
        "statuses": headings.status_names(),
        "limits": {"cell": CELL_LIMIT, "title": TITLE_LIMIT, "essay": ESSAY_LIMIT},
        "messages": script_messages(get_language()),
    }
    context = {
        "sheet": sheet,
        "setup": setup,
        "setup_script": json_element(setup, "editor-setup"),
        "headings": columns,
        "illustrative": sheet.example in ILLUSTRATIVE,
        "save_url": reverse("worksheets:edits", args=[sheet.pk]),
        "poll_url": reverse("worksheets:poll", args=[sheet.pk]),
        **update_context(state, sheet.scales),
    }
    return render(request, "worksheets/editor.html", context)


@require_safe
def results(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    sheet = sheet_for(request.user, sheet_id)
    return fragments({"results": results_of({SHEET: {sheet.pk}}, sheet.scales)})
