"""Convert cells pasted into the editor into branches to add."""

import re
from dataclasses import dataclass

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal, abridged
from fmea_common.validation import validate
from scales.scale_set import ScaleSet
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Document, Node
from worksheets.domain.hierarchy import ROW_LEVELS, SHEET, walk
from worksheets.imports.column_warnings import unused_columns
from worksheets.imports.grid import Grid
from worksheets.imports.lines import LineReader
from worksheets.imports.readers.text_file import read_text
from worksheets.imports.reading import grow
from worksheets.imports.tables.header import MOST_COLUMNS, find_table
from worksheets.imports.tables.table import COMMENT, LEVELS, NEW_RATINGS, SKIP, Column, Table
from worksheets.imports.tree import CAUSE, EFFECT, Tree
from worksheets.imports.values import number_in

_EDITOR_ORDER = (*LEVELS, *RATINGS, "rpn", "measure", *NEW_RATINGS, "new_rpn")
_CELL = re.compile(r'("(?:[^"\t]|"")*")(?=[\t\r\n]|\Z)|[^\t\r\n]+')


@dataclass(frozen=True)
class Block:
    level: str
    nodes: list[Node]  # for the level "cause", unnamed effects that hold the causes
    rows: int
    warnings: list[str]


def _quoted_once(cell: re.Match[str]) -> str:
    """A spreadsheet leaves `"Dry" running` unquoted, and a CSV reader would drop its marks."""
    if cell[1] or not cell[0].lstrip().startswith('"'):
        return cell[0]
    return '"{}"'.format(cell[0].replace('"', '""'))


def read_block(text: str, level: str, scales: ScaleSet) -> Block:
    """`level` is that of the cell pasted into. Headings, or where ratings stand, overrule it."""
    grid = read_text(_CELL.sub(_quoted_once, text) + "\n", separator="\t")
    if not grid.rows:
        raise Refusal(_("The copied cells are empty."))
    table = find_table(grid)
    if table is None or not table.body or not any(one.role in RATINGS for one in table.columns):
        table = _by_position(grid, LEVELS.index(level))
    warnings = list(unused_columns(table))
    tree = Tree(table, warnings)
    grow(tree, LineReader(table, scales.top, warnings, has_notes=bool(table.header)).lines())
    document = validate(Document, tree.root, top=scales.top)
    depth = min((at for at, name in enumerate(LEVELS) if name in table.by_role), default=CAUSE)
    holder = ROW_LEVELS[min(depth, EFFECT)]
    nodes = [node for at, node, _path in walk(SHEET, document) if at is holder]
    return Block(LEVELS[depth], nodes, tree.rows, abridged(warnings, 5))


def _by_position(grid: Grid, depth: int) -> Table:
    """The editor's own order of columns."""
    width = min(max(map(len, grid.rows.values())), MOST_COLUMNS)
    columns = [list(filter(None, (grid.cell(row, at) for row in grid.rows))) for at in range(width)]
    numeric = [
        bool(cells) and 2 * sum(map(bool, map(number_in, cells))) > len(cells) for cells in columns
    ]
    skipped = int(
        depth == 0
        and width > 1
        and all(map(str.isdigit, columns[0]))
        and numeric[0]
        and not numeric[1]
    )
    ratings = next((at for at in range(skipped, width - 2) if all(numeric[at : at + 3])), None)
    if ratings is not None and ratings - skipped <= len(LEVELS):
        depth = min(depth, len(LEVELS) - (ratings - skipped))
    roles = [*[SKIP] * skipped, *_EDITOR_ORDER[depth:]]
    rpn = roles.index("rpn")
    if rpn < width and columns[rpn] and not numeric[rpn]:
        roles.remove("rpn")
    roles += [COMMENT] * width
    placed = (Column(at, "", roles[at], "".join(columns[at][:1])) for at in range(width))
    return Table(grid, range(0), tuple(placed), tuple(grid.rows))
