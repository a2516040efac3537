"""The page where instructors add a course's own components to the library."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from classroom import components
from classroom.access import course_for, taught
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number
from worksheets.access import sheets_of
from worksheets.storage import load_document


@page_with_form
def course_components(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    sheets = {str(sheet.pk): sheet for sheet in sheets_of(request.user)}
    if request.method != "POST":
        context = {"course": course, "sheets": sheets.values()}
        return render(request, "classroom/components.html", context)
    if removed := whole_number(request.POST.get("remove")):
        components.remove_component(course=course, component_id=removed)
    elif sheet := sheets.get(request.POST.get("sheet", "")):
        with telling_refusals(request):
            count = components.add_components(course=course, document=load_document(sheet))
            messages.success(request, _("Components added: %(count)d.") % {"count": count})
    else:
        messages.error(request, _("Choose one of your sheets."))
    return redirect("classroom:components", course.pk)
