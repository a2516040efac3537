"""Services that apply an assignment's rules to a sheet: scales, checklist, aids and reviewers."""

from collections.abc import Collection

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction

from scales.scale_set import ScaleSet
from worksheets.analysis.checklist import DEFAULTS, Settings
from worksheets.collaboration.roles import Role
from worksheets.edits.apply import apply_scales
from worksheets.models import Membership, Sheet
from worksheets.storage import lock


@transaction.atomic
def impose_scales(*, sheet: Sheet, scales: ScaleSet, by: AbstractBaseUser) -> None:
    """Apply these scales, whether or not others are locked in, and lock them."""
    lock(sheet)
    sheet.scales_locked = False
    apply_scales(sheet=sheet, scales=scales, by=by)
    sheet.scales_locked = True
    sheet.save(update_fields=["scales_locked"])


def set_terms(
    *,
    sheets: Collection[Sheet],
    checklist: Settings,
    hand_in_url: str,
    shows_marks: bool = True,
    offers_library: bool = True,
) -> None:
    Sheet.objects.filter(pk__in=[sheet.pk for sheet in sheets]).update(
        checklist_settings=checklist.model_dump(),
        hand_in_url=hand_in_url,
        shows_marks=shows_marks,
        offers_library=offers_library,
    )


def note_handed_in(*, sheet: Sheet) -> None:
    Sheet.objects.filter(pk=sheet.pk).update(handed_in_revision=sheet.revision)


def is_edited_since(sheet: Sheet, revision: int | None) -> bool:
    """New scales come from the assignment, and are no edit of the student's."""
    if revision is None or revision >= sheet.revision:
        return False
    return sheet.changes.filter(revision__gt=revision).exclude(field="scales").exists()


def lift_terms(*, sheet: Sheet) -> None:
    Sheet.objects.filter(pk=sheet.pk).update(
        scales_locked=False,
        checklist_settings={},
        hand_in_url="",
        shows_marks=True,
        offers_library=True,
        handed_in_revision=None,
    )


def set_reviewers(*, sheet: Sheet, user_ids: Collection[int]) -> None:
    """Someone who has another role already keeps that one."""
    sheet.memberships.filter(role=Role.REVIEWER).exclude(user__in=user_ids).delete()
    reviewers = [
        Membership(sheet=sheet, user_id=user_id, role=Role.REVIEWER)
        for user_id in user_ids
        if user_id != sheet.owner_id
    ]
    Membership.objects.bulk_create(reviewers, ignore_conflicts=True)


def checklist_settings(sheet: Sheet) -> Settings:
    return (
        Settings.model_validate(sheet.checklist_settings) if sheet.checklist_settings else DEFAULTS
    )
