"""Services for the coach's marks that a team has called right as they are."""

from collections.abc import Sequence

from django.db import transaction

from fmea_common.saving import version_of
from worksheets.coach.findings import Finding
from worksheets.collaboration.comments import announce
from worksheets.models import Dismissal, Sheet


def key_of(finding: Finding) -> str:
    """It changes with the text that the finding rests on, which brings a hidden mark back."""
    return version_of(f"{finding.rule} {finding.node_id} {finding.node_field} {finding.basis}")


def hidden_keys(sheet: Sheet) -> set[str]:
    return set(sheet.dismissals.values_list("key", flat=True))


def open_findings(sheet: Sheet, found: Sequence[Finding]) -> list[Finding]:
    if not sheet.shows_marks:
        return []
    hidden = hidden_keys(sheet)
    return [one for one in found if not hidden or key_of(one) not in hidden]


@transaction.atomic
def dismiss(*, sheet: Sheet, key: str) -> None:
    announce(sheet)
    Dismissal.objects.get_or_create(sheet=sheet, key=key)


@transaction.atomic
def show_again(*, sheet: Sheet) -> None:
    announce(sheet)
    sheet.dismissals.all().delete()
