"""Hand-ins uploaded as files. They are read, and later recorded, in short steps."""

import hashlib
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from classroom.models import Assignment, Intake, IntakeFile, OriginalFile, RosterEntry
from classroom.moodle.downloads import MOST_FILES, UNPACKED_LIMIT, Download, too_many_files
from classroom.submissions.class_zip import STEP_SECONDS
from classroom.submissions.handing_in import checked, record_submission
from classroom.teams import lock_teams
from fmea_common.errors import Refusal
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import SHEET, count_rows
from worksheets.imports.files import read_file
from worksheets.imports.readers.file_types import unpacks_to_too_much
from worksheets.imports.reading import Choices
from worksheets.uploads import titled


@dataclass(frozen=True)
class Decision:
    """Whose a file is. With no students and no new name, it is left out."""

    students: Sequence[RosterEntry]
    new_name: str
    at: datetime


def begin(*, assignment: Assignment, by: AbstractBaseUser, downloads: Iterable[Download]) -> Intake:
    """It replaces this instructor's earlier one.

    Each file is stored by itself, so that a large zip never holds up those who are editing.
    """
    with transaction.atomic():
        lock_teams(assignment)
        discard(assignment=assignment, by=by)
        intake = assignment.intakes.create(owner_id=by.pk)
    count = size = 0
    try:
        for count, download in enumerate(downloads, start=1):
            if count > MOST_FILES:
                raise too_many_files()
            if (size := size + len(download.content)) > UNPACKED_LIMIT:
                raise unpacks_to_too_much(UNPACKED_LIMIT)
            intake.files.create(**vars(download), findings={} if download.problem else None)
        if not count:
            raise Refusal(_("There are no files in this zip."))
    except Refusal:
        intake.delete()
        raise
    intake.stage = "reading"
    intake.save(update_fields=["stage"])
    return intake


def discard(*, assignment: Assignment, by: AbstractBaseUser) -> None:
    assignment.intakes.filter(owner_id=by.pk).delete()


def listed(intake: Intake) -> QuerySet[IntakeFile]:
    return intake.files.defer("content", "document_json")


def _waiting(intake: Intake) -> QuerySet[IntakeFile]:
    if intake.stage == "recording":
        return intake.files.filter(submitted_at__isnull=False).exclude(entry_ids=[])
    return intake.files.filter(findings__isnull=True)


def progress(intake: Intake) -> dict[str, int]:
    files = intake.files.exclude(submitted_at=None) if intake.stage == "recording" else intake.files
    total = files.count()
    return {"done": total - _waiting(intake).count(), "total": total}


def advance(*, intake: Intake) -> None:
    """At least one file, and more while there is time."""
    deadline = time.monotonic() + STEP_SECONDS
    while time.monotonic() < deadline and (file := _waiting(intake).first()):
        (_record if intake.stage == "recording" else _read)(intake, file)


def _read(intake: Intake, file: IntakeFile) -> None:
    same = IntakeFile.objects.filter(pk=file.pk)
    try:
        reading = read_file(bytes(file.content), Choices(scales=intake.assignment.scales))
    except Refusal as refusal:
        same.update(problem=str(refusal), findings={}, content=b"")
        return
    findings = {
        "rows": count_rows(SHEET, reading.document),
        "authors": [author.name for author in reading.document.authors],
        "warnings": reading.warnings,
        "wrong_rpns": reading.wrong_rpns,
        "unread": reading.unread,
        "notes": reading.notes,
    }
    document = titled(reading.document, file.name)
    same.update(findings=findings, document_json=document.model_dump_json())


@transaction.atomic
def confirm(*, intake: Intake, decisions: Mapping[IntakeFile, Decision]) -> None:
    """Someone who has no account gets a place on the roster, once for all their files."""
    if not Intake.objects.filter(pk=intake.pk, stage="reading").update(stage="recording"):
        return  # it was sent twice
    intake.stage, added = "recording", dict[tuple[str, str], RosterEntry]()
    for file, decision in decisions.items():
        students, sender = list(decision.students), (decision.new_name, file.sender_id)
        if decision.new_name:
            if sender not in added:
                added[sender] = intake.assignment.course.roster.create(own_name=decision.new_name)
            students.append(added[sender])
        if students:
            ids = [one.pk for one in students]
            intake.files.filter(pk=file.pk).update(entry_ids=ids, submitted_at=decision.at)


@transaction.atomic
def _record(intake: Intake, file: IntakeFile) -> None:
    """The same file from the same students is the same hand-in, and is left as it is."""
    assignment = intake.assignment
    lock_teams(assignment)
    waiting = IntakeFile.objects.filter(pk=file.pk).exclude(entry_ids=[])
    if not waiting.update(entry_ids=[], content=b"", document_json="") or not file.submitted_at:
        return  # another tab was quicker
    students = list(assignment.course.roster.filter(pk__in=file.entry_ids).order_by("pk"))
    source = f"file {hashlib.sha256(file.content).hexdigest()[:40]}"
    for earlier in assignment.submissions.filter(source=source):
        if {one.entry_id for one in earlier.authorships.all()} == set(file.entry_ids):
            return
    if not students:
        return
    document = Document.model_validate_json(file.document_json)
    shares = {student: dict[str, int]() for student in students}
    submission = record_submission(
        assignment, checked(document, assignment), shares, file.submitted_at, source=source
    )
    OriginalFile.objects.create(
        submission=submission, name=file.name, findings=file.findings, content=file.content
    )
