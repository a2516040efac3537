"""Services for importing a file: store the upload for its preview, and create a sheet from it."""

from dataclasses import asdict
from datetime import timedelta
from pathlib import PureWindowsPath
from uuid import UUID, uuid4

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone

from fmea_common.validation import CELL_LIMIT, clean_text, excerpt
from worksheets.domain.document import TITLE_LIMIT, Document
from worksheets.domain.hierarchy import SHEET, walk
from worksheets.imports.prose import Prose
from worksheets.imports.reading import Reading
from worksheets.models import Comment, Sheet, Upload
from worksheets.sheets import create_sheet
from worksheets.storage import load_document

KEPT_FOR, MOST_KEPT = timedelta(days=1), 5


def plain_name(path: str) -> str:
    """A file's own name, without any folder."""
    name = PureWindowsPath(path)
    return excerpt(name.stem, 150) + excerpt(name.suffix, 10)


def titled(document: Document, file_name: str) -> Document:
    if document.title.strip():
        return document
    return document.model_copy(update={"title": PureWindowsPath(file_name).stem[:TITLE_LIMIT]})


@transaction.atomic
def keep_upload(
    *, name: str, content: bytes, owner: AbstractBaseUser, prose: Prose | None = None
) -> Upload:
    """Previews that were walked away from are cleared here, so no scheduled job is needed."""
    Upload.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()
    older = Upload.objects.filter(owner_id=owner.pk).order_by("-at")[MOST_KEPT - 1 :]
    Upload.objects.filter(pk__in=list(older.values_list("pk", flat=True))).delete()
    return Upload.objects.create(
        owner_id=owner.pk,
        name=plain_name(name),
        content=content,
        prose=asdict(prose) if prose else {},
    )


@transaction.atomic
def import_sheet(
    *, reading: Reading, file_name: str, owner: AbstractBaseUser, with_notes: bool = True
) -> Sheet:
    """What has no place in the sheet becomes the owner's comments."""
    sheet = create_sheet(document=titled(reading.document, file_name), owner=owner)
    texts: list[tuple[UUID | None, str]] = [(None, reading.notes)] if with_notes else []
    if reading.comments:
        pairs = zip(walk(SHEET, reading.document), walk(SHEET, load_document(sheet)), strict=True)
        texts += [(new[1].id, reading.comments.get(old[1].id, "")) for old, new in pairs]
    cleaned = [(node, clean_text(text, 3 * len(text)).strip()) for node, text in texts]
    pieces = [
        (node, text[start : start + CELL_LIMIT])
        for node, text in cleaned
        for start in range(0, len(text), CELL_LIMIT)
    ]
    Comment.objects.bulk_create(
        Comment(id=uuid4(), sheet=sheet, number=number, node_id=node, author_id=owner.pk, text=text)
        for number, (node, text) in enumerate(pieces, start=1)
    )
    sheet.comment_revision = len(pieces)
    sheet.save(update_fields=["comment_revision"])
    return sheet
