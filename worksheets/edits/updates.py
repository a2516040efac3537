"""Data for an open editor: the whole sheet at first, and then only the changes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from fmea_common.plain_sql import as_stored
from scales.scale_set import DIRECTIONS, SCALES, SYMBOLS, TITLES, WORDS, ScaleSet, shown
from worksheets import storage
from worksheets.domain.assessment import assess, computed_keys
from worksheets.domain.hierarchy import CAUSE, LEVELS, MEASURE, ROUND, Level, walk
from worksheets.edits.rated_causes import rated_causes
from worksheets.exports.json_file import with_results
from worksheets.models import Change, Sheet, table

Update = dict[str, Any]

MOST_CHANGES = 500  # past this, sending the whole sheet is simpler and no larger
_MISSED = """
    SELECT * FROM worksheets_change WHERE sheet_id = %s AND revision > %s AND revision <= %s
    ORDER BY revision, step LIMIT %s
"""


def whole_sheet(sheet: Sheet) -> Update:
    data = with_results(storage.load_document(sheet))
    del data["scales"]
    return {
        "revision": sheet.revision,
        "sheet": data,
        "scales": scales_in_words(sheet.scales),
        # The editor derives the ids of empty cells, and must pass over these.
        "deleted": storage.deleted_ids(sheet),
    }


def scales_in_words(scales: ScaleSet) -> Update:
    words = {
        scale: {
            "symbol": SYMBOLS[scale],
            "word": str(WORDS[scale]),
            "title": str(TITLES[scale]),
            "direction": str(DIRECTIONS[scale]),
            "levels": [
                [list(level.ratings), shown(level.name), shown(level.description)]
                for level in scales.levels(scale)
            ],
        }
        for scale in SCALES
    }
    bands = {band.key: {"name": shown(band.name), "color": band.color} for band in scales.bands}
    return {"top": scales.top, "threshold": scales.threshold, "bands": bands, **words}


def changes_since(sheet: Sheet, revision: int, at_hand: Sequence[Change] = ()) -> Update:
    """All that an editor at `revision` lacks. `at_hand` spares a query when it is just that."""
    if not 0 <= revision <= sheet.revision:  # the database was restored from a backup
        return whole_sheet(sheet)
    changes = list(at_hand)
    if {change.revision for change in changes} != set(range(revision + 1, sheet.revision + 1)):
        bounds = as_stored([sheet.pk, revision, sheet.revision, MOST_CHANGES + 1])
        changes = list(Change.objects.raw(_MISSED, bounds))
    if len(changes) > MOST_CHANGES or any(change.field == "scales" for change in changes):
        return whole_sheet(sheet)
    values = {(one.node_id, one.field): one.new for one in changes if one.action == "set"}
    structure, rated = _structure([change for change in changes if change.action != "set"])
    for change in changes:
        if change.field in SCALES:
            rated[LEVELS[change.level]].add(change.node_id)
    return {
        "revision": sheet.revision,
        "values": [[node_id, field, value] for (node_id, field), value in values.items()],
        "results": results_of(rated, sheet.scales),
        **structure,
    }


def _structure(changes: list[Change]) -> tuple[Update, dict[Level, set[UUID]]]:
    """Added, moved, deleted and restored branches, and the nodes whose results they affect."""
    changed: dict[Level, set[UUID]] = defaultdict(set)
    for change in changes:
        changed[LEVELS[change.level]].add(change.node_id)
    branches, orders = [], []
    deleted: list[UUID] = []
    rated: dict[Level, set[UUID]] = defaultdict(set)
    for level in (level for level in LEVELS.values() if level in changed):  # parents first
        live = storage.load_branches(level, changed[level])
        for parent, node in live:
            branches.append([level.name, parent, node.model_dump(mode="json")])
            rated[CAUSE].update(one.id for at, one, _path in walk(level, node) if at is CAUSE)
        if gone := changed[level] - {node.id for _parent, node in live}:
            for below in (level, *level.descendants):
                deleted += storage.below(level, gone, below).values_list("pk", flat=True)
        parents = table(level).filter(pk__in=changed[level]).values("parent")
        siblings = defaultdict(list)
        for parent, pk in table(level).filter(parent__in=parents).values_list("parent", "pk"):
            siblings[parent].append(pk)
        orders += [[level.name, parent, ids] for parent, ids in siblings.items()]
        if level in (ROUND, MEASURE):
            rated[level] |= changed[level]
    rated[CAUSE].update(
        UUID(one.old["parent"]) for one in changes if (one.action, one.level) == ("move", "round")
    )
    return {"branches": branches, "deleted": deleted, "orders": orders}, rated


def results_of(rated: dict[Level, set[UUID]], scales: ScaleSet) -> Update:
    """The results of every cause that one of these nodes bears on."""
    results: Update = {}
    for cause, severity in rated_causes(rated):
        results |= computed_keys(cause, assess(cause, severity, scales), scales)
    return results
