"""Apply an edit. Every change to a sheet's content goes through `apply_edit`."""

import copy
from collections.abc import Iterable
from uuid import UUID, uuid4

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.plain_sql import as_json, execute
from scales.scale_set import ScaleSet
from worksheets.domain.steps import Set, Step
from worksheets.edits.writer import Writer
from worksheets.models import Change, Sheet
from worksheets.storage import lock

_RAISE = (
    "UPDATE worksheets_sheet SET revision = %s, changed_at = %s WHERE id = %s AND revision = %s"
)
_LOG = """
    INSERT INTO worksheets_change
        (sheet_id, revision, at, edit_id, step, author_id, action, level, node_id, field, old, new)
    VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s)
"""


def apply_edit(
    *, sheet: Sheet, steps: Iterable[Step], by: AbstractBaseUser, edit_id: UUID | None = None
) -> list[Change]:
    """Apply all the steps or none, log them, and raise the sheet's revision.

    Returns what changed: nothing, if the edit with this id was applied before. `sheet` is
    brought up to date. Raises Refusal.
    """
    edit_id = edit_id or uuid4()
    try:
        with transaction.atomic():
            writer = Writer(_next_revision(sheet), by.pk)
            for step in steps:
                writer.apply(step)
            if not writer.changes:
                transaction.set_rollback(True)
                return []
            _record(writer, edit_id)
    except (Refusal, IntegrityError) as error:
        # Looked up only now, to spare a query in every edit that is sent just once.
        if sheet.changes.filter(edit_id=edit_id).exists():
            return []
        if isinstance(error, IntegrityError):
            raise Refusal(_("A new row needs an id that is not in use.")) from error
        raise
    for column in ("revision", "changed_at", *writer.touched):
        setattr(sheet, column, getattr(writer.sheet, column))
    return writer.changes


def _next_revision(sheet: Sheet) -> Sheet:
    """Raise the revision, and return a copy of the sheet at it.

    This locks the sheet's row, so edits take turns and each compares with what the last one
    left. When nobody has edited since `sheet` was read, it need not be read again.
    """
    while True:
        raised = copy.copy(sheet)
        raised.revision, raised.changed_at = sheet.revision + 1, timezone.now()
        if execute(_RAISE, raised.revision, raised.changed_at, sheet.pk, sheet.revision):
            return raised
        lock(sheet)


def _record(writer: Writer, edit_id: UUID) -> None:
    sheet = writer.sheet
    for step, change in enumerate(writer.changes):
        change.sheet_id, change.revision, change.at = sheet.pk, sheet.revision, sheet.changed_at
        change.edit_id, change.step, change.author_id = edit_id, step, writer.author_id
        what = change.action, change.level, change.node_id, change.field
        when = sheet.pk, sheet.revision, sheet.changed_at, edit_id, step, writer.author_id
        execute(_LOG, *when, *what, as_json(change.old), as_json(change.new))
    sheet.save(update_fields=writer.touched)


def rename_sheet(*, sheet: Sheet, title: str, by: AbstractBaseUser) -> None:
    apply_edit(
        sheet=sheet, steps=[Set(level="sheet", id=sheet.pk, field="title", value=title)], by=by
    )


def apply_scales(*, sheet: Sheet, scales: ScaleSet, by: AbstractBaseUser) -> None:
    step = Set(level="sheet", id=sheet.pk, field="scales", value=scales)
    apply_edit(sheet=sheet, steps=[step], by=by)
