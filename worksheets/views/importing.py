"""Views for importing: the upload, its preview, and pasted cells."""

from uuid import UUID

from django.core.exceptions import RequestDataTooBig
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from pydantic import BaseModel, Field

from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.saving import cleaned, fragments
from fmea_common.validation import validate
from fmea_common.web import LoggedInRequest, is_own_path, page_with_form, telling_refusals
from scales.library import available_sets
from scales.risk import whole_number
from scales.scale_set import ScaleSet
from worksheets.access import sheet_for
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.headings import classroom_headings
from worksheets.domain.rows import lines_of, rows_of
from worksheets.imports.files import has_table, read_file, read_limited, read_prose
from worksheets.imports.pasted_cells import read_block
from worksheets.imports.prose import Prose
from worksheets.imports.readers.file_types import is_word
from worksheets.imports.readers.json_file import parse_json
from worksheets.imports.reading import Choices, Reading, scales_up_to, with_prose
from worksheets.imports.tables.table import ID, LEVELS, role_names
from worksheets.models import Upload
from worksheets.uploads import import_sheet, keep_upload, plain_name, titled
from worksheets.views.coaching import coach_context
from worksheets.views.editor_forms import PasteForm

ROWS_SHOWN = 200


class Pasted(BaseModel):
    text: str
    level: str = Field(pattern=f"^({'|'.join(LEVELS)})$")


def uploaded_file(request: HttpRequest) -> tuple[str, bytes]:
    file = request.FILES.get("file")
    if file is None or isinstance(file, list):
        raise Refusal(_("Choose a file first."))
    return plain_name(file.name or ""), read_limited(file)


def _table_and_prose(request: HttpRequest) -> tuple[str, bytes, Prose | None]:
    """One file, or a table and a Word file with its explanation."""
    files = request.FILES.getlist("file")
    if len(files) < 2:
        return *uploaded_file(request), None
    named = [(plain_name(one.name or ""), read_limited(one)) for one in files[:2]]
    # Of two Word files, the one with the table is taken for the sheet.
    table, text = sorted(named, key=lambda one: (is_word(one[1]), not has_table(one[1])))
    if len(files) > 2 or not is_word(text[1]):
        raise Refusal(_("Choose one file, or a table and a Word file with its explanation."))
    return *table, read_prose(text[1])


def _way_back(request: HttpRequest) -> str:
    """The page that the import began on, if that page asked to get the user back."""
    target = request.GET.get("next", "")
    return target if is_own_path(target) else ""


@require_POST
@costly
def upload(request: LoggedInRequest) -> HttpResponse:
    with telling_refusals(request):
        name, content, prose = _table_and_prose(request)
        kept = keep_upload(name=name, content=content, owner=request.user, prose=prose)
        return redirect(reverse("worksheets:preview", args=[kept.pk], query=request.GET))
    return redirect(_way_back(request) or "worksheets:list")


def _choices(request: HttpRequest, sets: dict[str, ScaleSet]) -> Choices:
    form = request.POST
    # The roles in the form are those of the worksheet that was shown.
    fields = form.dict().items() if form.get("worksheet") == form.get("shown") else ()
    roles = {
        index: str(role)
        for name, role in fields
        if (index := whole_number(name.removeprefix("role-"))) is not None
    }
    scales, takes_prose = sets.get(form.get("scales", "")), "prose" in form or "offered" not in form
    return Choices(form.get("worksheet") or None, roles, scales, takes_prose)


def _reading(kept: Upload, choices: Choices) -> Reading:
    reading = read_file(bytes(kept.content), choices)
    return with_prose(reading, Prose(**kept.prose), choices) if kept.prose else reading


@page_with_form
@costly
def preview(request: LoggedInRequest, upload_id: UUID) -> HttpResponse:
    kept = get_object_or_404(Upload, pk=upload_id, owner_id=request.user.pk)
    sets = available_sets(request.user) | {"five": scales_up_to(5)}
    with_notes = request.method != "POST" or "notes" in request.POST or "asked" not in request.POST
    template = f"worksheets/{'import_preview' if request.htmx else 'import'}.html"
    choices = _choices(request, sets)
    try:
        reading = _reading(kept, choices)
    except Refusal as refusal:
        context = {"upload": kept, "refusal": refusal, "was_read": request.method == "POST"}
        return render(request, template, context)
    if "create" in request.POST:
        with transaction.atomic():
            if not kept.delete()[0]:  # it was sent twice
                return redirect(_way_back(request) or "worksheets:list")
            sheet = import_sheet(
                reading=reading, file_name=kept.name, owner=request.user, with_notes=with_notes
            )
        return redirect(_way_back(request) or reverse("worksheets:editor", args=[sheet.pk]))
    rows = rows_of(reading.document)
    return render(
        request,
        template,
        {
            "upload": kept,
            "reading": reading,
            "title": titled(reading.document, kept.name).title,
            "columns": [one for one in reading.columns if one.role != ID],
            "roles": role_names(),
            "sets": sets,
            "with_notes": with_notes,
            "with_prose": choices.with_prose,
            "row_count": len(rows),
            "rows_shown": min(len(rows), ROWS_SHOWN),
            "lines": lines_of(rows[:ROWS_SHOWN]),
            "headings": classroom_headings(),
            **coach_context(reading.document, rows),
        },
    )


@require_POST
@costly
def paste(request: LoggedInRequest, sheet_id: UUID) -> HttpResponse:
    """It only reads the cells. The editor adds them, as an edit like any other."""
    sheet = sheet_for(request.user, sheet_id, EDITORS)
    try:
        given = cleaned(PasteForm(request.POST)) if request.htmx else parse_json(request.body)
        pasted = validate(Pasted, given)
        block = read_block(pasted.text, pasted.level, sheet.scales)
    except RequestDataTooBig:
        return JsonResponse({"message": _("This change is too large to save.")}, status=413)
    except Refusal as refusal:
        return JsonResponse({"message": refusal.brief}, status=400)
    result = vars(block) | {"nodes": [node.model_dump(mode="json") for node in block.nodes]}
    return fragments(result) if request.htmx else JsonResponse(result)
