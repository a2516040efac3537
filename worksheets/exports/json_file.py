"""Writing the sheet document as JSON."""

import json
from typing import Any

from worksheets.domain.assessment import computed_keys
from worksheets.domain.document import Document, Node
from worksheets.domain.hierarchy import SHEET, Level
from worksheets.domain.rows import rows_of


def write_json(document: Document) -> bytes:
    return json.dumps(document.model_dump(mode="json"), ensure_ascii=False, indent=1).encode()


def with_results(document: Document) -> dict[str, Any]:
    """The document as plain data, with what is computed beside what was typed."""
    results: dict[str, dict[str, object]] = {}
    for row in rows_of(document):
        results |= computed_keys(row.cause, row.risk, document.scales)

    return annotated(SHEET, document, results)


def annotated(level: Level, node: Node, results: dict[str, Any]) -> dict[str, Any]:
    def annotate(level: Level, data: dict[str, Any]) -> dict[str, Any]:
        data |= results.get(data["id"], {})
        for below in level.children:
            for child in data[below.plural]:
                annotate(below, child)
        return data

    return annotate(level, node.model_dump(mode="json"))
