"""The text cells of a sheet, each once, although a merged cell shows in many rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from worksheets.domain.document import Document, Node
from worksheets.domain.rows import Row, rows_of

LEVELS = ("part", "function", "mode", "effect", "cause")


class Cell(NamedTuple):
    field: str
    node: Node
    node_field: str
    text: str


def with_new_levels(rows: Sequence[Row]) -> Iterator[tuple[Row, tuple[str, ...]]]:
    """Each row, and the levels whose cells it is the first to show."""
    before: tuple[int, ...] = (-1,) * len(LEVELS)
    for row in rows:
        depth = 0
        while depth < len(LEVELS) - 1 and row.path[depth] == before[depth]:
            depth += 1
        yield row, LEVELS[depth:]
        before = row.path


def row_cells(row: Row, levels: Sequence[str]) -> list[Cell]:
    """The cells that hold text, from left to right."""
    cells = []
    for level in levels:
        node = getattr(row, level)
        cells.append(Cell(level, node, "text", node.text))
        if level == "effect":
            cells.append(Cell("system_effect", node, "system_text", node.system_text))
    cells += [Cell("control", one, "text", one.text) for one in row.cause.controls]
    for round_ in row.cause.rounds:
        for measure in round_.measures:
            cells.append(Cell("measure", measure, "text", measure.text))
            cells.append(Cell("rationale", measure, "rationale", measure.rationale))
    return [cell for cell in cells if cell.text.strip()]


def sheet_cells(document: Document) -> list[Cell]:
    texts = {name: getattr(document, name) for name in ("title", "explanation", "rpn_comment")}
    return [Cell(name, document, name, text) for name, text in texts.items() if text.strip()]


def count_texts(document: Document) -> int:
    in_rows = sum(len(row_cells(*one)) for one in with_new_levels(rows_of(document)))
    return in_rows + len(sheet_cells(document))
