"""Services for comments on a row or a sheet, and counts of unread comments."""

from collections import Counter
from collections.abc import Collection
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, F, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.validation import clean_text
from worksheets.collaboration.roles import EDITORS
from worksheets.domain.hierarchy import ROW_LEVELS
from worksheets.domain.steps import Missing
from worksheets.models import Comment, CommentsRead, Sheet, table


def announce(sheet: Sheet) -> int:
    """Open editors see this counter rise. It also locks the sheet, which puts comments in order."""
    Sheet.objects.filter(pk=sheet.pk).update(comment_revision=F("comment_revision") + 1)
    sheet.refresh_from_db(fields=["comment_revision"])
    return sheet.comment_revision


def _thread(sheet: Sheet, comment_id: UUID) -> Comment:
    if thread := sheet.comments.filter(pk=comment_id, thread=None).first():
        return thread
    raise Refusal(_("This comment no longer exists."))


@transaction.atomic
def add_comment(
    *,
    sheet: Sheet,
    by: AbstractBaseUser,
    comment_id: UUID,
    text: str,
    node_id: UUID | None = None,
    reply_to: UUID | None = None,
) -> None:
    """Sent twice, it is added once. A reply opens a resolved thread again."""
    try:
        text = clean_text(text).strip()
    except ValueError as error:
        raise Refusal(str(error)) from None
    if not text:
        raise Refusal(_("Write something first."))
    number = announce(sheet)
    if Comment.objects.filter(pk=comment_id).exists():
        return
    if node_id and not any(table(at).filter(sheet=sheet, pk=node_id).exists() for at in ROW_LEVELS):
        raise Missing
    thread = _thread(sheet, reply_to) if reply_to else None
    if thread:
        sheet.comments.filter(pk=thread.pk).update(resolved_at=None)
    sheet.comments.create(
        id=comment_id, author_id=by.pk, text=text, node_id=node_id, thread=thread, number=number
    )


def may_resolve(sheet: Sheet, thread: Comment, user: AbstractBaseUser) -> bool:
    return sheet.role in EDITORS or thread.author_id == user.pk


@transaction.atomic
def resolve(*, sheet: Sheet, by: AbstractBaseUser, comment_id: UUID, resolved: bool) -> None:
    announce(sheet)
    thread = _thread(sheet, comment_id)
    if not may_resolve(sheet, thread, by):
        raise PermissionDenied
    thread.resolved_at = timezone.now() if resolved else None
    thread.save(update_fields=["resolved_at"])


def read_up_to(sheet: Sheet, user: AbstractBaseUser) -> int:
    read = CommentsRead.objects.filter(sheet=sheet, user_id=user.pk).first()
    return read.number if read else 0


def mark_read(*, sheet: Sheet, user: AbstractBaseUser, number: int) -> None:
    """`number` is the last that the user was shown, so one that arrived since stays unread."""
    number = max(min(number, sheet.comment_revision), read_up_to(sheet, user))
    CommentsRead.objects.update_or_create(sheet=sheet, user_id=user.pk, defaults={"number": number})


def unread_counts(sheets: Collection[Sheet], user: AbstractBaseUser) -> Counter[UUID]:
    read = CommentsRead.objects.filter(
        sheet=OuterRef("sheet"), user_id=user.pk, number__gte=OuterRef("number")
    )
    unread = Comment.objects.filter(~Exists(read), sheet__in=sheets).exclude(author_id=user.pk)
    return Counter(unread.values_list("sheet", flat=True))
