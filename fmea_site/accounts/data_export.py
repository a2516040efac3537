"""Export a user's personal data as a zip. It holds only what they can see on the pages."""

import json
import tempfile
from collections.abc import Iterator
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.serializers.json import DjangoJSONEncoder

from classroom.access import courses_of
from classroom.api.views import whole_submission
from classroom.models import Authorship, Ballot, Exercise, OriginalFile, PracticeStory, Remark
from classroom.submissions.downloads import attached_files
from fmea_site.accounts.models import User
from reliability.access import diagrams_of
from reliability.formats.json_file import diagram_data
from reliability.storage import load_diagram
from scales.models import CustomScaleSet
from worksheets.access import deleted_sheets_of, sheets_of
from worksheets.exports.formats import export, file_name
from worksheets.models import Change, Comment
from worksheets.storage import load_document

_ABOUT = ("username", "full_name", "email", "student_number", "is_instructor", "date_joined")


def own_data(user: User) -> IO[bytes]:
    target = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for name, content in _files(user):
            archive.writestr(name, content)
    target.seek(0)
    return target


def _json(data: Any) -> bytes:
    return json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1).encode()


def _files(user: User) -> Iterator[tuple[str, bytes]]:
    account = {name: getattr(user, name) for name in _ABOUT} | {
        "courses": [course.name for course in courses_of(user)],
        "tokens": list(user.tokens.values("name", "created_at", "used_at")),
        "remarks": [one.text for one in Remark.objects.filter(owner=user)],
    }
    yield "account.json", _json(account)
    for folder, sheets in (
        ("sheets", sheets_of(user)),
        ("deleted sheets", deleted_sheets_of(user)),
    ):
        for sheet in sheets:
            name = file_name(f"{str(sheet)[:60]} ({sheet.pk.hex[:8]})", "json")
            yield f"{folder}/{name}", export(load_document(sheet), "json")
    for stored in (*diagrams_of(user), *diagrams_of(user, deleted=True)):
        name = file_name(f"{str(stored)[:60]} ({stored.pk.hex[:8]})", "json", "RBD")
        yield f"diagrams/{name}", _json(diagram_data(load_diagram(stored)))
    for one in CustomScaleSet.objects.filter(owner=user):
        yield f"scales/{one.pk}.json", one.definition.encode()
    comments = Comment.objects.filter(author=user).values("sheet", "node_id", "at", "text")
    yield "comments.json", _json(list(comments))
    edits = Change.objects.filter(author=user).order_by("at", "step")
    names = ("sheet", "at", "action", "level", "node_id", "field", "old", "new")
    yield "edits.json", _json(list(edits.values(*names)))
    drafts = Exercise.objects.filter(entry__user=user).values("assignment__title", "draft")
    yield "exercise drafts.json", _json(list(drafts))
    if practice := PracticeStory.objects.filter(owner=user).values("name", "draft"):
        yield "practice stories.json", _json(list(practice))
    if ballots := Ballot.objects.filter(entry__user=user):
        keys = ("vote__row", "round", "occurrence", "severity", "detection")
        yield "votes.json", _json(list(ballots.values(*keys)))
    appeals = Authorship.objects.filter(entry__user=user).exclude(appealed_at=None)
    if appeals:
        yield "requests for another look.json", _json(list(appeals.values("submission", "appeal")))
    for authorship in Authorship.objects.filter(entry__user=user):
        submission = authorship.submission
        yield (
            f"hand-ins/{submission.pk}.json",
            _json(whole_submission(submission, authorship.entry)),
        )
        for original in OriginalFile.objects.filter(submission=submission):
            stem, _dot, ending = original.name.rpartition(".")
            name = file_name(stem, "".join(filter(str.isalnum, ending)), str(submission.pk))
            yield f"hand-ins/{name}", bytes(original.content)
        for name, content in attached_files(submission):
            yield f"hand-ins/{submission.pk}/{name}", content
