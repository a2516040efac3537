"""Views that export the zip of hand-ins and Moodle's grading worksheet."""

import base64
from typing import Any

from django.http import FileResponse, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from classroom.access import assignment_for, taught
from classroom.grades.grading import whole_feedback
from classroom.grades.student_status import standings
from classroom.models import Assignment, Bundle
from classroom.moodle import worksheet
from classroom.moodle.csv_table import CODE_PAGES, Table, read_table
from classroom.moodle.matching import Person
from classroom.submissions import class_zip
from classroom.views.uploads import uploaded
from fmea_common.concurrency import slow_lane
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.validation import excerpt
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number
from worksheets.exports.formats import file_name
from worksheets.views.downloads import attachment


def _my_bundle(request: LoggedInRequest, assignment_id: int) -> Bundle:
    assignment = taught(assignment_for(request.user, assignment_id))
    return get_object_or_404(assignment.bundles, owner_id=request.user.pk)


@page_with_form
def bundle_page(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    if request.method == "POST":
        class_zip.begin(assignment=assignment, by=request.user, language=get_language() or "en")
        return redirect("classroom:bundle", assignment.pk)
    bundle = assignment.bundles.filter(owner_id=request.user.pk).first()
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "progress": bundle and class_zip.progress(bundle),
    }
    return render(request, "classroom/bundle.html", context)


@require_POST
@slow_lane()
def bundle_step(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    bundle = _my_bundle(request, assignment_id)
    class_zip.advance(bundle=bundle)
    progress = class_zip.progress(bundle)
    if request.htmx:
        context = {"assignment": bundle.assignment, "progress": progress}
        return render(request, "classroom/bundle_progress.html", context)
    return JsonResponse(progress)


@require_safe
@costly
def bundle_file(request: LoggedInRequest, assignment_id: int) -> HttpResponseBase:
    bundle = _my_bundle(request, assignment_id)
    if bundle.files.filter(content=None).exists():
        return redirect("classroom:bundle", assignment_id)
    name = file_name(bundle.assignment.title, "zip")
    return FileResponse(class_zip.packed(bundle), as_attachment=True, filename=name)


def _results(assignment: Assignment) -> list[worksheet.Result]:
    results = []
    for standing in standings(assignment):
        graded = standing.graded
        feedback = whole_feedback(graded.submission) if graded else ""
        person = Person(str(standing.entry), standing.entry.email)
        results.append(worksheet.Result(person, graded.final_points if graded else None, feedback))
    return results


def _content(request: LoggedInRequest) -> bytes:
    """The preview's form carries the file on, so nothing is stored between the two requests."""
    if "content" not in request.POST:
        return uploaded(request)
    try:
        return base64.b64decode(request.POST["content"])
    except ValueError:
        raise Refusal(_("Choose a file first.")) from None


def _column_choices(table: Table, columns: worksheet.Columns) -> dict[str, Any]:
    labels = {
        "name": _("Full name"),
        "email": _("Email address"),
        "grade": _("Grade"),
        "maximum": _("Maximum grade"),
        "feedback": _("Feedback"),
    }
    return {
        "roles": [(role, label, columns[role]) for role, label in labels.items()],
        "header": list(enumerate(map(excerpt, table.header))),
        "guessed": not worksheet.is_english(table),
        "code_pages": CODE_PAGES if table.encoding in CODE_PAGES else (),
        "encoding": table.encoding,
    }


@page_with_form
@costly
def moodle(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    context: dict[str, Any] = {"course": assignment.course, "assignment": assignment}
    form = request.POST
    with telling_refusals(request):
        if request.method == "POST":
            content = _content(request)
            table = read_table(content, form.get("encoding"))
            columns = worksheet.guess_columns(table)
            if "content" in form:
                columns = {role: whole_number(form.get(role)) for role in columns}
            context |= _column_choices(table, columns) | {
                "content": base64.b64encode(content).decode()
            }
            results = _results(assignment)
            lines = worksheet.plan(table, columns, results, assignment.points)
            if "download" in form:
                name = file_name(f"{assignment.title} Moodle", "csv")
                return attachment(worksheet.filled(table, columns, lines), name, "text/csv")
            matched = {line.match.index for line in lines}
            context |= {
                "lines": lines,
                "written": sum(line.grade is not None for line in lines),
                "zeros": [line.person.name for line in lines if line.grade == 0],
                "locked": [line.person.name for line in lines if line.is_locked and line.result],
                "left_out": [
                    one.person
                    for index, one in enumerate(results)
                    if one.points is not None and index not in matched
                ],
            }
    return render(request, "classroom/moodle.html", context)
