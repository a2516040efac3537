"""The change log in words: who changed what and when, and how much each has done."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from difflib import SequenceMatcher
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from scales.scale_set import SCALES, rating_name, shown
from scales.validation import excerpt
from worksheets import headings
from worksheets.checklist import count_words
from worksheets.hierarchy import LEVELS
from worksheets.models import Change, Sheet, table
from worksheets.sharing import people_of

ONE_SITTING = timedelta(minutes=5)
_CONTEXT_WORDS = 6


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
            return f"{verbs[change.action]}: {_level_name(change.level)}"
        return field_name(change.level, change.field)

    @property
    def difference(self) -> list[tuple[str, str]]:
        """Stretches of text, each `del`, `ins` or unchanged (`span`)."""
        if self.change.action != "set":
            return []
        old, new = (
            _in_words(self.change.field, one).split() for one in (self.old, self.change.new)
        )
        stretches = []
        for kind, a, b, c, d in SequenceMatcher(None, old, new).get_opcodes():
            if kind != "equal":
                stretches += [("del", " ".join(old[a:b])), ("ins", " ".join(new[c:d]))]
            elif b - a > 2 * _CONTEXT_WORDS:
                ends = [*old[a : a + _CONTEXT_WORDS], "…", *old[b - _CONTEXT_WORDS : b]]
                stretches.append(("span", " ".join(ends)))
            else:
                stretches.append(("span", " ".join(old[a:b])))
        return [(tag, text) for tag, text in stretches if text]


def _level_name(level: str) -> str:
    return (
        headings.classroom_headings()
        | {"control": _("Control"), "round": _("Round"), "measure": _("Measure")}
    )[level]


def field_name(level: str, name: str) -> str:
    if name in SCALES:
        after = _("%(rating)s after the measures") % {"rating": rating_name(name)}
        return after if level == "round" else rating_name(name)
    names = {
        "title": _("Title"),
        "language": _("Language"),
        "explanation": _("Explanation"),
        "rpn_comment": _("Comment on the RPNs"),
        "scales": _("Scales"),
        "system_text": _("Effect on the system"),
        "kind": _("Kind of control"),
        "rationale": _("Why this measure"),
        "chosen": _("Chosen"),
    }
    return names.get(name) or _level_name(level)


def _in_words(name: str, value: Any) -> str:
    if name == "scales":
        return shown(value["name"])
    if name == "chosen":
        return _("Yes") if value else _("No")
    if name == "kind":
        prevents = value == "prevention"
        return (
            pgettext("kind of control", "Prevention")
            if prevents
            else pgettext("kind of control", "Detection")
        )
    return str(value or "")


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
    by_user = {user.pk: Contribution(user) for user, _role in people_of(sheet)}
    for change in sheet.changes.exclude(author=None).select_related("author").iterator():
        own = by_user.setdefault(change.author_id, Contribution(change.author, is_member=False))
        own.last_at = change.at
        if change.action != "set":
            continue
        cell = (change.node_id, change.field)
        own.ratings += change.field in SCALES and cell not in own.cells
        own.cells.add(cell)
        if isinstance(change.new, str):
            own.words += count_words(change.new) - count_words(change.old)
    for author in sheet.comments.filter(author__in=by_user).values_list("author", flat=True):
        by_user[author].comments += 1
    for own in by_user.values():
        own.words = max(own.words, 0)
    return list(by_user.values())
