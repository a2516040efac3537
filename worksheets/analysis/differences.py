"""Compare two values, or two versions of a document."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt
from scales.scale_set import shown
from worksheets.analysis.checklist import is_blank
from worksheets.domain.document import Document
from worksheets.domain.headings import control_kinds, field_name, level_name, status_names
from worksheets.domain.hierarchy import SHEET, walk

Stretch = tuple[str, str]  # text that is "del", "ins", or unchanged: "span"

_CONTEXT_WORDS = 6


@dataclass(frozen=True)
class Difference:
    what: str
    name: str
    stretches: list[Stretch]


def _in_words(field: str, value: Any) -> list[str]:
    if field == "scales":
        value = shown(value["name"])
    elif field == "chosen":
        value = _("Yes") if value else _("No")
    elif field == "kind":
        value = control_kinds()[value]
    elif field == "status":
        value = status_names()[value]
    return str(value or "").split()


def stretches_between(field: str, old_value: Any, new_value: Any) -> list[Stretch]:
    old, new = _in_words(field, old_value), _in_words(field, new_value)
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


def differences(
    earlier: Document, later: Document, without: Collection[str] = ()
) -> Iterator[Difference]:
    """Nodes are paired by their ids. Changes of order, and the fields `without`, are left out."""
    before = {node.id: (level, node) for level, node, _path in walk(SHEET, earlier)}
    before[later.id] = before.pop(earlier.id)
    for level, node, _path in walk(SHEET, later):
        _level, old = before.pop(node.id, (level, None))
        name = excerpt(getattr(node, "text", ""), 60)
        if old is None and name:
            yield Difference(f"{_('Added')}: {level_name(level.name)}", "", [("ins", name)])
        for field in (one for one in level.fields if one not in without):
            values = getattr(old or level.node(), field), getattr(node, field)
            if values[0] != values[1] and (old or field != "text"):
                what = field_name(level.name, field)
                yield Difference(
                    what, "" if field == "text" else name, stretches_between(field, *values)
                )
    for level, node in before.values():
        if not is_blank(level, node):
            name = excerpt(getattr(node, "text", ""), 60)
            yield Difference(f"{_('Deleted')}: {level_name(level.name)}", "", [("del", name)])
