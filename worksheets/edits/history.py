"""A sheet's history for display: who changed what and when, and each member's contribution."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt
from scales.scale_set import SCALES
from worksheets.analysis.checklist import count_words
from worksheets.analysis.differences import Stretch, stretches_between
from worksheets.collaboration.roles import Role
from worksheets.collaboration.sharing import people_of
from worksheets.domain.headings import field_name, level_name
from worksheets.domain.hierarchy import LEVELS
from worksheets.models import Change, Sheet, table

ONE_SITTING = timedelta(minutes=5)


@dataclass
class Entry:
    """One change, or the several saves of someone who went on typing in one cell."""

    change: Change
    old: Any
    name: str = ""  # of its node
    is_deleted: bool = False

    @property
    def what(self) -> str:
        change = self.change
        verbs = {
            "add": _("Added"),
            "move": _("Moved"),
            "delete": _("Deleted"),
            "restore": _("Restored"),
        }
        if change.action in verbs:
            return f"{verbs[change.action]}: {level_name(change.level)}"
        return field_name(change.level, change.field)

    @property
    def stretches(self) -> list[Stretch]:
        change = self.change
        return (
            stretches_between(change.field, self.old, change.new) if change.action == "set" else []
        )


def _goes_on(later: Change, earlier: Change) -> bool:
    same_cell = (later.author_id, later.node_id, later.field) == (
        earlier.author_id,
        earlier.node_id,
        earlier.field,
    )
    typing = later.action == "set" and isinstance(later.new, str)
    return same_cell and typing and later.at - earlier.at < ONE_SITTING


def entries_of(newest_first: Iterable[Change], *, fold: bool = True) -> list[Entry]:
    entries: list[Entry] = []
    for change in newest_first:
        if fold and entries and _goes_on(entries[-1].change, change):
            entries[-1].old = change.old
        else:
            entries.append(Entry(change, change.old))
    _name_nodes(entries)
    return entries


def _name_nodes(entries: Sequence[Entry]) -> None:
    by_level: dict[str, dict[UUID, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        by_level[entry.change.level][entry.change.node_id].append(entry)
    by_level.pop("sheet", None)
    for level, by_node in by_level.items():
        text = "parent__text" if level == "round" else "text"
        nodes = table(LEVELS[level]).filter(pk__in=by_node).values_list("pk", text, "deleted_with")
        for pk, name, deleted_with in nodes:
            for entry in by_node[pk]:
                entry.name, entry.is_deleted = excerpt(name, 60), deleted_with is not None


@dataclass
class Contribution:
    user: Any
    is_member: bool = True
    cells: set[tuple[UUID, str]] = field(default_factory=set)
    words: int = 0
    ratings: int = 0
    comments: int = 0
    last_at: datetime | None = None


def contributions(sheet: Sheet) -> list[Contribution]:
    """`words` is those added less those removed, so typing and deleting again earns nothing."""
    by_user = {
        user.pk: Contribution(user) for user, role in people_of(sheet) if role != Role.REVIEWER
    }
    for change in sheet.changes.exclude(author=None).select_related("author").iterator():
        own = by_user.setdefault(change.author_id, Contribution(change.author, is_member=False))
        own.last_at = change.at
        if change.action != "set":
            continue
        cell = (change.node_id, change.field)
        own.ratings += change.field in SCALES and cell not in own.cells
        own.cells.add(cell)
        if isinstance(change.new, str) and change.field != "due":
            own.words += count_words(change.new) - count_words(change.old)
    for author in sheet.comments.filter(author__in=by_user).values_list("author", flat=True):
        by_user[author].comments += 1
    for own in by_user.values():
        own.words = max(own.words, 0)
    return list(by_user.values())
