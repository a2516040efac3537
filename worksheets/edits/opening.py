"""The sheet as the editor's page opens it: all its texts, and the results of its first rows.

A sheet of 10,000 rows has some 25,000 nodes. Making a model of each would take seconds.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from uuid import UUID

from fmea_common.plain_sql import fetch
from worksheets import storage
from worksheets.domain.hierarchy import CAUSE, MEASURE, PART, SHEET, Level
from worksheets.edits.updates import Update, results_of, scales_in_words
from worksheets.models import Sheet, table

ROWS_RATED = 200
# Most sheets never use these fields, and the editor knows their blank values.
_SELDOM_USED = {CAUSE: ("notes",), MEASURE: ("owner", "due", "status")}

_NODES = """
    SELECT CAST(parent_id AS TEXT), CAST(id AS TEXT), {fields} FROM {table}
    WHERE sheet_id = %s AND deleted_with IS NULL ORDER BY position
"""


def _with_dashes(pk: str) -> str:
    """SQLite stores a UUID without them."""
    return pk if "-" in pk else f"{pk[:8]}-{pk[8:12]}-{pk[12:16]}-{pk[16:20]}-{pk[20:]}"


def _by_parent(sheet: Sheet, level: Level) -> dict[str, list[storage.NodeData]]:
    children = [(child.plural, _by_parent(sheet, child)) for child in level.children]
    seldom = _SELDOM_USED.get(level, ())
    usual = tuple(name for name in level.fields if name not in seldom)
    fields, blanks = usual + seldom, [level.node.model_fields[name].default for name in seldom]
    query = _NODES.format(fields=", ".join(fields), table=table(level).model._meta.db_table)
    found = defaultdict(list)
    for parent, pk, *values in fetch(query, sheet.pk):
        sent = fields if seldom and values[len(usual) :] != blanks else usual
        node = dict(zip(sent, values, strict=False), id=_with_dashes(pk))
        for plural, nodes in children:
            if pk in nodes:
                node[plural] = nodes[pk]
        found[parent].append(node)
    return found


def _cause_ids(level: Level, nodes: list[storage.NodeData]) -> Iterator[UUID]:
    for node in nodes:
        if level is CAUSE:
            yield UUID(node["id"])
        else:
            [below] = level.children
            yield from _cause_ids(below, node.get(below.plural, []))


def _read(sheet: Sheet) -> Update:
    parts = next(iter(_by_parent(sheet, PART).values()), [])
    causes = list(islice(_cause_ids(PART, parts), ROWS_RATED + 1))
    return {
        "revision": sheet.revision,
        "sheet": {name: getattr(sheet, name) for name in ("id", *SHEET.fields)} | {"parts": parts},
        "scales": scales_in_words(sheet.scales),
        "deleted": storage.deleted_ids(sheet),
        "results": results_of({CAUSE: set(causes)}, sheet.scales),
        "is_partly_rated": len(causes) > ROWS_RATED,
    }


def opening_state(sheet: Sheet) -> Update:
    return storage.at_one_moment(sheet, _read)
