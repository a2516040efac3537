"""Views that list, create, join and configure courses."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from classroom import courses
from classroom.access import course_for, courses_of, is_instructor, taught
from classroom.forms.base import CourseForm
from classroom.grades.gradebook import gradebook_csv, gradebook_excel, gradebook_of
from classroom.grades.student_status import counting_submissions, standing_of, standings
from classroom.models import Course
from classroom.views.form_targets import posted_from
from fmea_common.rate_limits import costly
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number
from worksheets.collaboration.sharing import user_named
from worksheets.exports.formats import FORMATS, file_name
from worksheets.views.downloads import attachment


def _list(request: LoggedInRequest, form: CourseForm | None = None) -> HttpResponse:
    context = {
        "courses": courses_of(request.user),
        "form": is_instructor(request.user) and (form or CourseForm()),
    }
    return render(request, "classroom/courses.html", context)


@require_safe
def course_list(request: LoggedInRequest) -> HttpResponse:
    return _list(request)


@posted_from("classroom:courses")
def create(request: LoggedInRequest) -> HttpResponse:
    form = CourseForm(request.POST)
    if not form.is_valid():
        return _list(request, form)
    return redirect(courses.create_course(by=request.user, **form.cleaned_data))


@posted_from("classroom:courses")
def join(request: LoggedInRequest) -> HttpResponse:
    with telling_refusals(request):
        course = courses.course_with_code(code=request.POST.get("code", ""), user=request.user)
        courses.join_course(course=course, user=request.user)
        return _arrive(request, course, request.POST.get("to", ""))
    return _list(request)


def _arrive(request: HttpRequest, course: Course, to: str) -> HttpResponse:
    """The projector's QR code leads on to its assignment, or to the vote."""
    if to == "vote" and course.roster.filter(user=request.user.pk, removed=False).exists():
        return redirect("classroom:ballot", course.pk)
    assignment = course.assignments.filter(pk=whole_number(to) or 0).first()
    return redirect(assignment if assignment and assignment.is_open else course)


@login_not_required
@require_safe
def join_link(request: HttpRequest, code: str) -> HttpResponse:
    """A newcomer signs up and is in. Anyone else confirms, so no link enrols them unawares."""
    if not request.user.is_authenticated:
        request.session["joining"] = [code, timezone.now().timestamp()]
        return redirect_to_login(request.get_full_path(), reverse("account_signup"))
    followed, when = request.session.pop("joining", [None, 0])
    with telling_refusals(request):
        course = courses.course_with_code(code=code, user=request.user)
        if followed == code and request.user.date_joined.timestamp() >= when:
            courses.join_course(course=course, user=request.user)
        if courses_of(request.user).filter(pk=course.pk).exists():
            return _arrive(request, course, request.GET.get("to", ""))
        return render(request, "classroom/join.html", {"course": course})
    return redirect("classroom:courses")


@require_safe
def course_page(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course, me = course_for(request.user, course_id)
    if me:
        mine = [standing_of(one, me) for one in course.assignments.all() if one.is_open]
        return render(
            request, "classroom/course_student.html", {"course": course, "standings": mine}
        )
    roster = courses.roster_of(course)
    counted = {
        one: counting_submissions(standings(one, roster)) for one in course.assignments.all()
    }
    context = {
        "course": course,
        "students": len(roster),
        "link": request.build_absolute_uri(reverse("classroom:join_link", args=[course.join_code])),
        "assignments": [
            (assignment, len(handed), sum(one.points is not None for one in handed))
            for assignment, handed in counted.items()
        ],
    }
    return render(request, "classroom/course.html", context)


@page_with_form
def course_settings(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    initial = {"name": course.name, "time_zone": course.time_zone}
    form = CourseForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        courses.change_course(course=course, **form.cleaned_data)
        return redirect(course)
    return render(request, "classroom/settings.html", {"course": course, "form": form})


@posted_from("classroom:course", "course_id")
def course_action(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    match request.POST.get("action"):
        case "renew":
            courses.renew_code(course=course)
        case "open" | "close" as action:
            courses.change_course(course=course, joining_open=action == "open")
        case "archive" | "unarchive" as action:
            courses.change_course(course=course, archived=action == "archive")
        case "copy":
            course = courses.copy_course(course=course, by=request.user)
            messages.success(
                request,
                _("The course has been copied. The deadlines in this copy are 52 weeks later."),
            )
    return redirect(course)


@posted_from("classroom:settings", "course_id")
def change_instructors(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    verb = courses.remove_instructor if "remove" in request.POST else courses.add_instructor
    with telling_refusals(request):
        verb(course=course, user=user_named(request.POST.get("username", "")))
    if not course.instructors.filter(pk=request.user.pk).exists():
        return redirect("classroom:courses")
    return redirect("classroom:settings", course.pk)


@require_safe
def gradebook_page(request: LoggedInRequest, course_id: int) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    context = {"course": course, "book": gradebook_of(course)}
    return render(request, "classroom/gradebook.html", context)


@require_safe
@costly
def gradebook(request: LoggedInRequest, course_id: int, extension: str) -> HttpResponse:
    course = taught(course_for(request.user, course_id))
    writers = {"xlsx": gradebook_excel, "csv": gradebook_csv}
    if extension not in writers:
        raise Http404
    name = file_name(" ".join([_("Grades"), course.name]), extension)
    return attachment(writers[extension](course), name, FORMATS[extension].content_type)
