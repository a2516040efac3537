"""Read our workbook's first worksheet. A changed cell overrides the hidden copy."""

from dataclasses import dataclass, field
from uuid import UUID, uuid4

from worksheets.domain import rows
from worksheets.domain.assessment import RATINGS
from worksheets.domain.document import Measure, Round
from worksheets.domain.headings import measures_text
from worksheets.domain.hierarchy import ROW_LEVELS
from worksheets.exports.hidden_copy import row_key
from worksheets.imports.cell_texts import split_effects, split_measures
from worksheets.imports.lines import Improvement, Line
from worksheets.imports.tables.table import LEVELS
from worksheets.imports.tree import CAUSE, EFFECT, Data, Tree


def same_text(cell: str, written: str) -> bool:
    """Spreadsheet programs are free with the spaces in a cell."""
    return cell == written or _squeezed(cell) == _squeezed(written)


def _squeezed(text: str) -> list[list[str]]:
    return [line.split() for line in text.strip().split("\n")]


def changes(line: Line, row: rows.Row, depth: int, *, blanks_count: bool) -> Data:
    """The fields of the row's node at this depth that the line shows with another value."""
    name = LEVELS[depth]
    node, found = getattr(row, name), Data()
    text = "" if name in line.merged else line.texts.get(name, "")
    if (text or blanks_count) and depth == EFFECT:
        shown, written = split_effects(text), split_effects(row.effects_text)
        if not all(map(same_text, shown, written)):
            found = {"text": shown[0], "system_text": shown[1]}
    elif (text or blanks_count) and not same_text(text, node.text):
        found = {"text": text}
    for scale in ROW_LEVELS[depth].ratings:
        rating = (
            None if scale in line.merged and not getattr(node, scale) else line.ratings.get(scale)
        )
        is_shown = blanks_count or (rating is not None and scale not in line.merged)
        if is_shown and (rating or None) != getattr(node, scale):
            found[scale] = rating or None
    return found


@dataclass
class OwnTree(Tree):
    """A line without a known id was added by hand, and is read as in any other file."""

    origins: dict[str, rows.Line] = field(default_factory=dict)  # by key, until they are met
    made: dict[UUID, tuple[Data, Data]] = field(default_factory=dict)  # each with its parent
    branches: dict[str, list[Data]] = field(default_factory=dict)  # by the row's key

    def add(self, line: Line) -> None:
        origin = self.origins.pop(line.key, None)
        if origin is None:
            super().add(line)
            return
        own = (line.texts.keys() | line.ratings.keys()) - line.merged
        after = line.rounds[0] if line.rounds else Improvement()
        deepest = max(
            depth
            for depth, level in enumerate(ROW_LEVELS)
            if getattr(origin.row, level.name).id
            or own & {level.name, *level.ratings}
            or (depth == CAUSE and (after.measures or after.ratings))
        )
        for depth in range(deepest + 1):
            self._follow(line, origin, depth)
        del self.branch[deepest + 1 :]
        self.branches.setdefault(row_key(origin.row), list(self.branch))
        if origin.round or after.measures or after.ratings:
            round_ = _round(origin.round.round if origin.round else Round(id=uuid4()), after)
            self.branch[CAUSE].setdefault("rounds", []).append(round_)
        self.finish(line)

    def _follow(self, line: Line, origin: rows.Line, depth: int) -> None:
        level = ROW_LEVELS[depth]
        old = getattr(origin.row, level.name)
        parent = self.branch[depth - 1] if depth else self.root
        node, its_parent = self.made.get(old.id, (None, None))
        is_home = level.name in origin.spans  # where the export wrote this node's cells
        changed = changes(line, origin.row, depth, blanks_count=is_home and node is None)
        if node and its_parent is parent and all(node[key] == changed[key] for key in changed):
            if len(self.branch) <= depth or self.branch[depth] is not node:
                self.branch[depth:] = [node]
            return
        if (
            level.name in line.merged
            and is_home
            and old.text.strip()
            and len(self.branch) > depth
            and depth < CAUSE
        ):
            self.made[old.id] = self.branch[depth], parent  # merged with the one above, by hand
            return
        values = {name: (node[name] if node else getattr(old, name)) for name in level.fields}
        if old.id and node is None:
            values["id"] = old.id
            if depth == CAUSE:
                values["controls"] = [one.model_dump() for one in old.controls]
        new = self.start(depth, values | changed)
        if old.id:
            self.made[old.id] = new, parent


def _round(old: Round, after: Improvement) -> Data:
    cell = "\n".join(after.measures)
    measures = [one.model_dump() for one in old.measures]
    if not same_text(cell, measures_text(old)):
        measures = _reconciled(old, split_measures(cell))
    ratings = {name: after.ratings.get(name) or None for name in RATINGS}
    return {"id": old.id, "measures": measures, **ratings}


def _reconciled(old: Round, texts: list[str]) -> list[Data]:
    """A reworded measure keeps its ratings and its reason. Those that are not shown stay."""
    left = list(old.measures)

    def take(candidates: list[Measure]) -> Measure | None:
        return left.pop(left.index(candidates[0])) if candidates else None

    matched = [take([one for one in left if same_text(text, one.text)]) for text in texts]
    shown = old.chosen_measures
    measures = []
    for text, match in zip(texts, matched, strict=True):
        source = match or take([one for one in left if one in shown]) or Measure(id=uuid4())
        measures.append(source.model_dump() | {"text": text, "chosen": True})
    return measures + [one.model_dump() for one in left if one not in shown]
