"""Hand-ins uploaded as files. They are read, and later recorded, in short steps."""

import hashlib
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from classroom.models import Assignment, Intake, IntakeFile, OriginalFile, RosterEntry, Submission
from classroom.moodle.csv_table import read_table
from classroom.moodle.downloads import MOST_FILES, UNPACKED_LIMIT, Download, too_many_files
from classroom.moodle.submission_times import Participant, read_participants
from classroom.submissions.class_zip import STEP_SECONDS
from classroom.submissions.handing_in import checked, record_submission
from classroom.submissions.no_hand_in import no_sheet
from classroom.teams import lock_teams
from fmea_common.errors import Refusal
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import SHEET, count_rows
from worksheets.domain.rows import rows_of
from worksheets.imports.files import read_file, read_prose
from worksheets.imports.prose import Prose
from worksheets.imports.readers.file_types import unpacks_to_too_much
from worksheets.imports.reading import Choices
from worksheets.uploads import titled


@dataclass(frozen=True)
class Decision:
    """Whose a file is. With no students and no new name, it is left out."""

    students: Sequence[RosterEntry]
    new_name: str
    at: datetime
    new_number: str = ""


def begin(*, assignment: Assignment, by: AbstractBaseUser, downloads: Iterable[Download]) -> Intake:
    """It replaces this instructor's earlier one.

    Each file is stored by itself, so that a large zip never holds up those who are editing.
    """
    with transaction.atomic():
        lock_teams(assignment)
        discard(assignment=assignment, by=by)
        intake = assignment.intakes.create(owner_id=by.pk)
    size = 0
    try:
        for count, download in enumerate(downloads, start=1):
            if count > MOST_FILES:
                raise too_many_files()
            if (size := size + len(download.content)) > UNPACKED_LIMIT:
                raise unpacks_to_too_much(UNPACKED_LIMIT)
            if participants := _worksheet_in(download):
                intake.participants = participants
                continue
            intake.files.create(**vars(download), findings={} if download.problem else None)
        if not intake.files.exists():
            raise Refusal(_("There are no files in this zip."))
    except Refusal:
        intake.delete()
        raise
    intake.stage = "reading"
    intake.save(update_fields=["stage", "participants"])
    return intake


def _worksheet_in(download: Download) -> list[Participant]:
    """Moodle's grading worksheet may come along with its zip."""
    if not download.sender and download.name.lower().endswith(".csv"):
        with suppress(Refusal):
            return read_participants(read_table(download.content))
    return []


def use_worksheet(*, intake: Intake, content: bytes) -> None:
    intake.participants = read_participants(read_table(content))
    intake.save(update_fields=["participants"])


def discard(*, assignment: Assignment, by: AbstractBaseUser) -> None:
    assignment.intakes.filter(owner_id=by.pk).delete()


def listed(intake: Intake) -> QuerySet[IntakeFile]:
    return intake.files.defer("content", "document_json")


def _waiting(intake: Intake) -> QuerySet[IntakeFile]:
    if intake.stage == "recording":
        return intake.files.filter(submitted_at__isnull=False).exclude(entry_ids=[])
    return intake.files.filter(findings__isnull=True)


def is_half_recorded(assignment: Assignment, by: AbstractBaseUser) -> bool:
    """A finished upload keeps its stage, since its page lists what was left out."""
    intake = assignment.intakes.filter(owner_id=by.pk, stage="recording").first()
    return intake is not None and _waiting(intake).exists()


def progress(intake: Intake) -> dict[str, int]:
    files = intake.files.exclude(submitted_at=None) if intake.stage == "recording" else intake.files
    total = files.count()
    return {"done": total - _waiting(intake).count(), "total": total}


def advance(*, intake: Intake) -> None:
    """At least one file, and more while there is time."""
    deadline = time.monotonic() + STEP_SECONDS
    while time.monotonic() < deadline and (file := _waiting(intake).first()):
        (_record if intake.stage == "recording" else _read)(intake, file)


def _digest(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()


def table_among(files: Iterable[IntakeFile]) -> IntakeFile | None:
    """The one that becomes the sheet: the first with the most RPNs, and then the most rows."""
    rows = {
        one: (one.findings.get("rpns", 0), one.findings["rows"])
        for one in files
        if one.findings and "rows" in one.findings
    }
    return max(rows, key=rows.__getitem__, default=None)


def _digest_of(file: IntakeFile) -> str:
    """A file that an earlier release read has none in its findings."""
    return (file.findings or {}).get("digest") or _digest(file.content)


def source_of(files: Iterable[IntakeFile]) -> str:
    """The same for the same contents, whatever their names and order."""
    digests = sorted({_digest_of(one) for one in files})
    return f"file {(digests[0] if len(digests) == 1 else _digest(''.join(digests).encode()))[:40]}"


def earlier_uploads(assignment: Assignment) -> set[tuple[str, frozenset[int]]]:
    """The source and the authors of each."""
    found = assignment.submissions.filter(source__startswith="file ").only("source", "assignment")
    return {
        (one.source, frozenset(author.entry_id for author in one.authorships.all()))
        for one in found.prefetch_related("authorships")
    }


def _read(intake: Intake, file: IntakeFile) -> None:
    same = IntakeFile.objects.filter(pk=file.pk)
    digest = _digest(file.content)
    try:
        reading = read_file(bytes(file.content), Choices(scales=intake.assignment.scales))
    except Refusal as refusal:
        found: dict[str, object] = {"digest": digest, "no_table": str(refusal)}
        with suppress(Refusal):
            found["prose"] = asdict(read_prose(bytes(file.content)))
        same.update(findings=found)
        return
    other_analyses = [name for name in reading.worksheets if name != reading.worksheet]
    findings = {
        "digest": digest,
        "rows": count_rows(SHEET, reading.document),
        "rpns": sum(bool(row.risk.rpn) for row in rows_of(reading.document)),
        "authors": [author.name for author in reading.document.authors],
        "warnings": reading.every_warning,
        "wrong_rpns": reading.wrong_rpns,
        "unread": [*other_analyses, *reading.unread],
        "notes": reading.notes,
    }
    document = titled(reading.document, file.name)
    same.update(findings=findings, document_json=document.model_dump_json())


@transaction.atomic
def confirm(*, intake: Intake, decisions: Mapping[IntakeFile, Decision]) -> None:
    """Someone who has no account gets a place on the roster, once for all their files."""
    if not Intake.objects.filter(pk=intake.pk, stage="reading").update(stage="recording"):
        return  # it was sent twice
    intake.stage, added = "recording", dict[tuple[str, ...], RosterEntry]()
    for file, decision in decisions.items():
        students = list(decision.students)
        sender = decision.new_name, decision.new_number, file.sender_id
        if decision.new_name:
            if sender not in added:
                added[sender] = intake.assignment.course.roster.create(
                    own_name=decision.new_name, own_student_number=decision.new_number
                )
            students.append(added[sender])
        if students:
            ids = sorted(one.pk for one in students)
            intake.files.filter(pk=file.pk).update(entry_ids=ids, submitted_at=decision.at)


@transaction.atomic
def _record(intake: Intake, file: IntakeFile) -> None:
    """All the files of this file's students become one hand-in, unless they have it already."""
    assignment = intake.assignment
    lock_teams(assignment)
    theirs = _waiting(intake).filter(entry_ids=file.entry_ids)
    files = list(theirs.defer("content", "document_json"))  # none if another tab was quicker
    students = list(assignment.course.roster.filter(pk__in=file.entry_ids).order_by("pk"))
    if files and students and not _is_handed_in(assignment, students, files):
        _hand_in(assignment, students, files)
    theirs.update(entry_ids=[], content=b"", document_json="")


def _is_handed_in(
    assignment: Assignment, students: Sequence[RosterEntry], files: Sequence[IntakeFile]
) -> bool:
    ids, digests = {one.pk for one in students}, {_digest_of(one) for one in files}
    earlier = assignment.submissions.filter(
        source__startswith="file ", authorships__entry=students[0]
    )
    return any(
        {author.entry_id for author in one.authorships.all()} == ids and digests <= _digests_in(one)
        for one in earlier
    )


def _digests_in(submission: Submission) -> set[str]:
    kept = (OriginalFile.objects.filter(submission=submission), submission.attachments.all())
    return {
        _digest(content)
        for files in kept
        for content in files.values_list("content", flat=True).iterator(1)
    }


def joins(last: Submission, authors: Iterable[int], students: Iterable[int]) -> bool:
    """For files with no table: an explanation that comes later must not take its table's place."""
    return last.has_sheet and set(authors) >= set(students)


def _hand_in(
    assignment: Assignment, students: Sequence[RosterEntry], files: Sequence[IntakeFile]
) -> None:
    table = table_among(files)
    last = assignment.submissions.filter(authorships__entry=students[0]).last()
    authors = [one.entry_id for one in last.authorships.all()] if last else []
    if not table and last and joins(last, authors, (one.pk for one in students)):
        _attach(last, files, kept=_digests_in(last))
        return
    if table:
        document = Document.model_validate_json(table.document_json)
        for file in files:
            document = Prose(**(file.findings or {}).get("prose", {})).added_to(document)
        work = checked(document, assignment)
    else:
        work = no_sheet(assignment)
    submission = record_submission(
        assignment,
        work,
        {student: {} for student in students},
        max(one.submitted_at for one in files if one.submitted_at),
        source=source_of(files),
        has_sheet=table is not None,
    )
    kept = set()
    if table:
        OriginalFile.objects.create(
            submission=submission, name=table.name, findings=table.findings, content=table.content
        )
        kept.add(_digest_of(table))
    _attach(submission, files, kept)


def _attach(submission: Submission, files: Sequence[IntakeFile], kept: set[str]) -> None:
    """`kept` has the digests of the files that it holds already."""
    for file in files:
        if (digest := _digest_of(file)) not in kept:
            kept.add(digest)
            # Not through `file`, which would hold all the contents in memory at once.
            content = IntakeFile.objects.values_list("content", flat=True).get(pk=file.pk)
            submission.attachments.create(name=file.name, content=content)
