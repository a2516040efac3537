"""Views for uploading hand-ins as files or as Moodle's zip, and for their preview."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from classroom.access import assignment_for, submission_for, taught
from classroom.courses import roster_of
from classroom.forms.base import YEARS
from classroom.grades import grading
from classroom.models import Assignment, Intake, IntakeFile, OriginalFile, RosterEntry
from classroom.moodle.downloads import ZIP_LIMIT, Download, downloads_in
from classroom.moodle.matching import Person
from classroom.moodle.submission_times import Participant, senders_of
from classroom.submissions import uploads
from classroom.submissions.downloads import ending_of
from classroom.submissions.earlier_work import EarlierWork
from classroom.submissions.file_matching import Clues, guess_students, person_in, with_their_teams
from classroom.views.form_targets import posted_from
from classroom.views.uploads import uploaded
from fmea_common.concurrency import slow_lane
from fmea_common.errors import Refusal
from fmea_common.rate_limits import costly
from fmea_common.validation import excerpt
from fmea_common.web import LoggedInRequest, page_with_form, telling_refusals
from scales.risk import whole_number
from worksheets.imports.readers.file_types import MEGABYTE
from worksheets.views.downloads import attachment

NEW = "new"


def _assignment(request: LoggedInRequest, assignment_id: int) -> Assignment:
    assignment = taught(assignment_for(request.user, assignment_id))
    if assignment.kind != "fmea":
        raise Http404
    return assignment


def _downloads(request: LoggedInRequest) -> Iterator[Download]:
    files = request.FILES.getlist("file")
    if not files:
        raise Refusal(_("Choose a file first."))
    if sum(file.size or 0 for file in files) > ZIP_LIMIT:
        message = _("The file is larger than the limit of %(limit)d MB.")
        raise Refusal(message % {"limit": ZIP_LIMIT // MEGABYTE})
    return (one for file in files for one in downloads_in(file.name or "", file))


def _moment(text: str, assignment: Assignment) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = datetime.min
    if moment.year not in YEARS:
        raise Refusal(_("Enter a date and a time."))
    return moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(assignment.course.time_zone))


def _newcomer(file: IntakeFile) -> tuple[str, str]:
    """Their name and student number."""
    name, number = person_in(file.name)
    return (file.sender, "") if file.sender else (excerpt(name, 150) or "?", number)


def _parcels(job: Intake) -> dict[IntakeFile, list[IntakeFile]]:
    """Each sender's files, or a loose file alone, under the file that stands for them."""
    parcels: dict[object, list[IntakeFile]] = defaultdict(list)
    for file in uploads.listed(job).filter(problem=""):
        parcels[(file.sender, file.sender_id) if file.sender else file.pk].append(file)
    return {uploads.table_among(files) or files[0]: files for files in parcels.values()}


def _decisions(request: LoggedInRequest, job: Intake) -> dict[IntakeFile, uploads.Decision]:
    form, roster = request.POST, {str(one.pk): one for one in roster_of(job.assignment.course)}
    decisions: dict[IntakeFile, uploads.Decision] = {}
    for file, parcel in _parcels(job).items():
        chosen = dict.fromkeys(form.getlist(f"students-{file.pk}"))
        at = _moment(form.get(f"at-{file.pk}") or form.get("at", ""), job.assignment)
        students = [roster[key] for key in chosen if key in roster]
        name, number = _newcomer(file) if NEW in chosen else ("", "")
        decision = uploads.Decision(students, name, at, number)
        decisions |= dict.fromkeys(parcel, decision)
    return decisions


def _add_outcomes(lines: list[dict[str, Any]], assignment: Assignment, work: EarlierWork) -> None:
    """What becomes of each line's files, if its students stay as they are chosen."""
    joined: dict[object, list[dict[str, Any]]] = defaultdict(list)
    for line in lines:
        seats = frozenset(filter(None, line["seats"]))
        joined[seats if seats and NEW not in seats else line["file"].pk].append(line)
    earlier = {
        (source, frozenset(map(str, ids))) for source, ids in uploads.earlier_uploads(assignment)
    }
    for key, same in joined.items():
        files = sorted((file for line in same for file in line["files"]), key=lambda one: one.pk)
        table = uploads.table_among(files)
        students = {whole_number(seat) or 0 for seat in same[0]["seats"] if seat}
        outcome = {
            "table": table,
            "fates": work.fates(students, has_table=table is not None),
            "is_joined": len(same) > 1,
            "is_known": (uploads.source_of(files), key) in earlier,
        }
        for line in same:
            line.update(outcome)


def _clues(file: IntakeFile, senders: list[Participant]) -> Clues:
    members = [one["name"] for one in senders if one["group"]]
    authors = (file.findings or {}).get("authors", ())
    return Clues(file.name, file.sender, file.sender_id, authors, members)


def _preview(request: LoggedInRequest, job: Intake) -> dict[str, Any]:
    assignment, roster = job.assignment, roster_of(job.assignment.course)
    parcels = _parcels(job)
    senders = {one: senders_of(one.sender, one.sender_id, job.participants) for one in parcels}
    guesses = guess_students(
        [_clues(file, its) for file, its in senders.items()],
        [Person(str(one), group=one.group) for one in roster],
        [one.student_number for one in roster],
        assignment.team_size,
    )
    guesses = with_their_teams(guesses, ["rows" in (one.findings or {}) for one in parcels])
    taken = {index for guess in guesses for index in guess.students}
    lines = []
    for file, guess in zip(parcels, guesses, strict=True):
        chosen = [str(roster[at].pk) for at in guess.students] + [NEW] * guess.is_new
        posted = request.POST.getlist(f"students-{file.pk}")
        if any(posted) or (posted and "times" not in request.POST):
            chosen = list(filter(None, posted))
        # A matched file offers only those who have none, or a large class's page would be huge.
        offered: list[RosterEntry] = [
            one
            for index, one in enumerate(roster)
            if not guess.students
            or len(roster) <= 50
            or index not in taken
            or str(one.pk) in chosen
        ]
        lines.append(
            {
                "file": file,
                "files": parcels[file],
                "guess": guess,
                "seats": chosen + [""] * (assignment.team_size - len(chosen)),
                "offered": offered,
                "newcomer": _newcomer(file),
                "at": request.POST.get(f"at-{file.pk}")
                or max((one["at"] for one in senders[file]), default=""),
            }
        )
    work = EarlierWork(assignment)
    _add_outcomes(lines, assignment, work)
    local = min(timezone.now(), assignment.due).astimezone(ZoneInfo(assignment.course.time_zone))
    return {
        "lines": sorted(lines, key=lambda line: any(line["seats"])),
        "handed_in": work.by_entry,
        "at": request.POST.get("at", f"{local:%Y-%m-%dT%H:%M}"),
    }


@page_with_form
@costly
def intake_page(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    assignment = _assignment(request, assignment_id)
    job = assignment.intakes.filter(owner_id=request.user.pk).exclude(stage="unpacking").first()
    progress = uploads.progress(job) if job else None
    is_busy = bool(progress and progress["done"] < progress["total"])
    if request.method == "POST":
        with telling_refusals(request):
            if "discard" in request.POST:
                uploads.discard(assignment=assignment, by=request.user)
            elif assignment.course.archived:
                raise Refusal(_("This course is archived and no longer accepts hand-ins."))
            elif "times" in request.POST:
                if job:
                    uploads.use_worksheet(intake=job, content=uploaded(request))
            elif "confirm" not in request.POST:
                job = None  # which stays so if the upload is refused
                uploads.begin(assignment=assignment, by=request.user, downloads=_downloads(request))
            elif job and not is_busy:
                uploads.confirm(intake=job, decisions=_decisions(request, job))
            if "times" not in request.POST:  # that page keeps what was chosen on it
                return redirect("classroom:intake", assignment.pk)
    context: dict[str, Any] = {"course": assignment.course, "assignment": assignment, "job": job}
    if job:
        left_out = uploads.listed(job).filter(submitted_at=None)
        context |= {"progress": progress, "is_busy": is_busy, "left_out": left_out}
        if job.stage == "reading" and not is_busy:
            context |= _preview(request, job) | {"left_out": left_out.exclude(problem="")}
    return render(request, "classroom/intake.html", context)


@require_POST
@slow_lane()
def intake_step(request: LoggedInRequest, assignment_id: int) -> HttpResponse:
    job = get_object_or_404(_assignment(request, assignment_id).intakes, owner_id=request.user.pk)
    uploads.advance(intake=job)
    progress = uploads.progress(job)
    if not request.htmx:
        return JsonResponse(progress)
    if progress["done"] >= progress["total"]:
        return HttpResponseClientRedirect(reverse("classroom:intake", args=[assignment_id]))
    context = {"progress": progress, "step_url": request.path}
    return render(request, "classroom/progress.html", context)


@require_safe
def original(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission, _me = submission_for(request.user, submission_id)
    file = get_object_or_404(OriginalFile, submission=submission)
    is_hidden = request.GET.get("names") == "hidden"
    name = _("Table") + ending_of(file.name) if is_hidden else file.name
    return attachment(bytes(file.content), name, "application/octet-stream")


@posted_from("classroom:submission", "submission_id")
def set_time(request: LoggedInRequest, submission_id: int) -> HttpResponse:
    submission = taught(submission_for(request.user, submission_id))
    with telling_refusals(request):
        at = _moment(request.POST.get("at", ""), submission.assignment)
        grading.set_time(submission=submission, at=at, by=request.user)
        messages.success(request, _("The hand-in time has been changed."))
    return redirect(submission)
