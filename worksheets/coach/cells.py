"""The text cells of a sheet, each once, although a merged cell shows in many rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from worksheets.domain.document import Document, Node
from worksheets.domain.rows import Row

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
    """From the tree, which spares working out every row's risk again."""
    functions = [one for part in document.parts for one in part.functions]
    modes = [one for function in functions for one in function.modes]
    effects = [one for mode in modes for one in mode.effects]
    causes = [one for effect in effects for one in effect.causes]
    controls = [one for cause in causes for one in cause.controls]
    measures = [one for cause in causes for round_ in cause.rounds for one in round_.measures]
    levels = (document.parts, functions, modes, effects, causes, controls, measures)
    texts = [node.text for nodes in levels for node in nodes]
    texts += [one.system_text for one in effects] + [one.rationale for one in measures]
    return sum(bool(text.strip()) for text in texts) + len(sheet_cells(document))
