"""Services that create, copy, delete and restore whole sheets."""

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.language import Language
from worksheets.domain.document import TITLE_LIMIT, Document
from worksheets.domain.hierarchy import PART, SHEET, count_rows, with_ids
from worksheets.examples import example
from worksheets.library_use import copy_remembered_texts
from worksheets.models import Sheet
from worksheets.storage import insert, load_document


@transaction.atomic
def create_sheet(*, document: Document, owner: AbstractBaseUser, example: str = "") -> Sheet:
    """A new sheet with the document's content, and with new ids throughout."""
    sheet = Sheet.objects.create(
        owner_id=owner.pk,
        scales_json=document.scales.model_dump_json(),
        row_count=count_rows(SHEET, document),
        example=example,
        **{field: getattr(document, field) for field in SHEET.fields},
    )
    insert(sheet, PART, sheet.pk, with_ids(SHEET, document, keep=False).parts)
    return sheet


def start_from_example(*, key: str, language: Language, owner: AbstractBaseUser) -> Sheet:
    return create_sheet(document=example(key, language), owner=owner, example=key)


def duplicate_sheet(*, sheet: Sheet, owner: AbstractBaseUser) -> Sheet:
    document = load_document(sheet)
    title = (_("%(name)s (copy)") % {"name": document.shown_title})[:TITLE_LIMIT]
    copy = document.model_copy(update={"title": title})
    made = create_sheet(document=copy, owner=owner, example=sheet.example)
    copy_remembered_texts(source=sheet, target=made)
    return made


def delete_sheet(*, sheet: Sheet) -> None:
    Sheet.objects.filter(pk=sheet.pk).update(deleted_at=timezone.now())


def restore_sheet(*, sheet: Sheet) -> None:
    Sheet.objects.filter(pk=sheet.pk).update(deleted_at=None)
