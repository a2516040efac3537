"""Load the ratings of the causes that an edit affects. This runs after every saved rating."""

from collections.abc import Collection, Mapping
from typing import Any
from uuid import UUID

from fmea_common.plain_sql import fetch
from worksheets.domain.document import Cause
from worksheets.domain.hierarchy import CAUSE, EFFECT, MEASURE, ROUND, SHEET, Level

_QUERY = """
    SELECT e.severity, c.id, c.occurrence, c.detection,
           r.id, r.occurrence, r.severity, r.detection, m.id, m.efficiency, m.cost
    FROM worksheets_cause c
    JOIN worksheets_effect e ON e.id = c.parent_id
    LEFT JOIN worksheets_round r ON r.parent_id = c.id AND r.deleted_with IS NULL
    LEFT JOIN worksheets_measure m ON m.parent_id = r.id AND m.deleted_with IS NULL
    WHERE c.deleted_with IS NULL AND ({})
    ORDER BY r.position
"""
_BEARS_ON = {
    SHEET: "c.sheet_id IN ({})",
    EFFECT: "c.parent_id IN ({})",
    CAUSE: "c.id IN ({})",
    ROUND: "c.id IN (SELECT parent_id FROM worksheets_round WHERE id IN ({}))",
    MEASURE: """c.id IN (SELECT parent_id FROM worksheets_round WHERE id IN
        (SELECT parent_id FROM worksheets_measure WHERE id IN ({})))""",
}


def rated_causes(changed: Mapping[Level, Collection[UUID]]) -> list[tuple[Cause, int | None]]:
    """Each cause, without its texts, beside its severity."""
    marks = {level: ",".join(["%s"] * len(ids)) for level, ids in changed.items() if ids}
    tests = [_BEARS_ON[level].format(marks[level]) for level in marks]
    if not tests:
        return []
    lines = fetch(
        _QUERY.format(" OR ".join(tests)), *(pk for ids in changed.values() for pk in ids)
    )

    nodes: dict[object, dict[str, Any]] = {}
    severities = {}
    for line in lines:
        severities[line[1]] = line[0]
        parent: dict[str, Any] = {}
        for level, (pk, *ratings) in ((CAUSE, line[1:4]), (ROUND, line[4:8]), (MEASURE, line[8:])):
            if pk is None:
                break
            if pk not in nodes:
                nodes[pk] = {"id": pk, **dict(zip(level.ratings, ratings, strict=True))}
                parent.setdefault(level.plural, []).append(nodes[pk])
            parent = nodes[pk]
    return [(Cause.model_validate(nodes[pk]), severity) for pk, severity in severities.items()]
