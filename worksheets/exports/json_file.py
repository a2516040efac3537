"""Writing the sheet document as JSON."""

import json
from typing import Any

from worksheets.assessment import computed_keys
from worksheets.document import Document
from worksheets.hierarchy import SHEET, Level
from worksheets.rows import rows_of


def write_json(document: Document) -> bytes:
    return json.dumps(document.model_dump(mode="json"), ensure_ascii=False, indent=1).encode()


def with_results(document: Document) -> dict[str, Any]:
    """The document as plain data, with what is computed beside what was typed."""
    results: dict[str, dict[str, object]] = {}
    for row in rows_of(document):
        results |= computed_keys(row.cause, row.risk, document.scales)

    def annotate(level: Level, node: dict[str, Any]) -> None:
        node |= results.get(node["id"], {})
        for below in level.children:
            for child in node[below.plural]:
                annotate(below, child)

    data = document.model_dump(mode="json")
    annotate(SHEET, data)
    return data
