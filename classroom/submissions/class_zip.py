"""Build a zip of all hand-ins, in short resumable steps that the page requests."""

import tempfile
import time
from collections import defaultdict
from typing import IO
from zipfile import ZipFile

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils.translation import gettext as _

from classroom.grades.student_status import Version, counting_submissions, standings
from classroom.models import Assignment, Bundle, BundleFile, Submission
from classroom.submissions.downloads import EXTENSIONS, attached_files, handed_file
from classroom.teams import lock_teams
from worksheets.exports.formats import file_name

STEP_SECONDS = 0.5


@transaction.atomic
def begin(*, assignment: Assignment, by: AbstractBaseUser, language: str) -> Bundle:
    """It replaces this instructor's earlier one. Versions that do not count go into a folder."""
    lock_teams(assignment)
    assignment.bundles.filter(owner_id=by.pk).delete()
    bundle = assignment.bundles.create(owner_id=by.pk, language=language)
    everyone = standings(assignment)
    counting = counting_submissions(everyone)
    versions: dict[Submission, list[Version]] = defaultdict(list)
    for version in (version for standing in everyone for version in standing.versions):
        versions[version.submission].append(version)
    files = []
    attached = set(assignment.submissions.exclude(attachments=None).values_list("pk", flat=True))
    for submission, authors in versions.items():
        folder = "" if submission in counting else _("Other versions") + "/"
        names = ", ".join(str(one.entry) for one in authors)[:60]
        stem = folder + file_name(f"{names} ({submission.pk})", "", assignment.kind.upper())[:-1]
        for extension in EXTENSIONS[assignment.kind] if submission.has_sheet else ():
            name = f"{stem}.{extension}"
            files.append(BundleFile(bundle=bundle, submission=submission, name=name))
        if submission.pk in attached:  # a folder, which is filled when the zip is packed
            name = f"{stem}/"
            files.append(BundleFile(bundle=bundle, submission=submission, name=name, content=b""))
    BundleFile.objects.bulk_create(files)
    return bundle


def progress(bundle: Bundle) -> dict[str, int]:
    return {"done": bundle.files.exclude(content=None).count(), "total": bundle.files.count()}


def advance(*, bundle: Bundle) -> None:
    """At least one file, and more while there is time. Two tabs at once only repeat work."""
    deadline = time.monotonic() + STEP_SECONDS
    for file in bundle.files.filter(content=None).order_by("pk")[:20]:
        content = handed_file(file.submission, file.name.rpartition(".")[2], bundle.language)
        bundle.files.filter(pk=file.pk).update(content=content)
        if time.monotonic() > deadline:
            return


def packed(bundle: Bundle) -> IO[bytes]:
    """In a temporary file, so that a class of any size takes little memory."""
    target = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    with ZipFile(target, "w") as archive:
        for file in bundle.files.order_by("pk").iterator(10):
            if file.name.endswith("/"):
                for name, content in attached_files(file.submission):
                    archive.writestr(file.name + name, content)
            else:
                archive.writestr(file.name, bytes(file.content or b""))
    target.seek(0)
    return target
