"""Rebuilding the tree from merged cells, from blanks that mean “as above”, and from repeats."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from math import prod
from typing import Any
from uuid import UUID, uuid4

from django.utils.translation import gettext as _

from fmea_common.validation import CELL_LIMIT, clean_text, excerpt
from worksheets.domain.assessment import RATINGS
from worksheets.domain.hierarchy import ROW_LEVELS
from worksheets.imports.cell_texts import split_controls, split_effects, split_measures
from worksheets.imports.lines import UNREADABLE, Improvement, Line
from worksheets.imports.own_workbook.follow_up import csv_follow_up
from worksheets.imports.tables.table import LEVELS, Table
from worksheets.imports.values import is_void, number_in, says_same

Data = dict[str, Any]
EFFECT, CAUSE = LEVELS.index("effect"), LEVELS.index("cause")
PLURALS = [level.plural for level in ROW_LEVELS]
_THOUSANDS = re.compile(r"(?<=^\d)[., \xa0](?=\d{3}$)")


def causes_of(root: Data) -> list[Data]:
    nodes = [root]
    for plural in PLURALS:
        nodes = [child for node in nodes for child in node.get(plural, ())]
    return nodes


@dataclass
class Tree:
    """It grows line by line. Its nodes are a document's data."""

    table: Table
    warnings: list[str]
    blanks_inherit: bool = True
    root: Data = field(default_factory=lambda: {"parts": []})
    branch: list[Data] = field(default_factory=list)  # the last line's nodes, from its part down
    comments: dict[UUID, str] = field(default_factory=lambda: defaultdict(str))
    last_controls: dict[str, str] = field(default_factory=dict)  # by role, for a ditto mark
    wrong_rpns: int = 0
    rows: int = 0

    def add(self, line: Line) -> None:
        if self._continues_cause(line):
            self._add_details(self.branch[CAUSE], line, is_new=False)
        else:
            self._grow(line)
        self.finish(line)

    def finish(self, line: Line) -> None:
        if line.comment and self.branch:
            self.comments[self.branch[-1]["id"]] += line.comment
        if "rpn" not in line.merged or not line.merged.issuperset(RATINGS):
            ratings = self.branch[CAUSE] | self.branch[EFFECT] if len(self.branch) > CAUSE else {}
            self._check_rpn(line.row, line.rpn, ratings, line.ratings)
        for after in line.rounds if "new_rpn" not in line.merged else ():
            self._check_rpn(line.row, after.rpn, after.ratings, after.ratings)

    def place_notes(self) -> dict[UUID, str]:
        """Notes belong to a cause, so a branch that ends early gets an unnamed one.

        Returns what is too long for them, by that cause.
        """
        overflow = {}

        def visit(node: Data, depth: int, inherited: str) -> None:
            text = inherited + self.comments.get(node.get("id"), "")  # type: ignore[arg-type]
            if depth > CAUSE:
                if text:
                    notes = clean_text(
                        f"{node.get('notes', '')}\n{text}".strip(), 3 * len(text) + CELL_LIMIT
                    )
                    node["notes"] = notes[:CELL_LIMIT]
                    overflow[node["id"]] = notes[CELL_LIMIT:]
                return
            if text and not node.get(PLURALS[depth]):
                node[PLURALS[depth]] = [{"id": uuid4()}]
            for at, child in enumerate(node.get(PLURALS[depth], ())):
                visit(child, depth + 1, "" if at else text)

        if self.comments:
            visit(self.root, 0, "")
        return {node: text for node, text in overflow.items() if text}

    def start(self, depth: int, node: Data) -> Data:
        """A new node at this depth, under the present branch."""
        parent = self.branch[depth - 1] if depth else self.root
        siblings = parent.setdefault(PLURALS[depth], [])
        self.rows += bool(siblings) or not depth
        node.setdefault("id", uuid4())
        siblings.append(node)
        self.branch[depth:] = [node]
        return node

    def values_at(self, depth: int, line: Line) -> Data:
        """The fields of this level's node that the line gives."""
        text = line.texts.get(LEVELS[depth])
        values: Data = {"text": text} if text else {}
        if depth == EFFECT:
            local, system = split_effects(text or "")
            system = line.texts.get("system_text", system)
            values = {"text": local} if local else {}
            values |= {"system_text": system} if system else {}
        for name in ROW_LEVELS[depth].ratings:
            if name in line.ratings:
                values[name] = line.ratings[name] or None
        return values

    def _continues_cause(self, line: Line) -> bool:
        """A line with nothing but further controls, measures or new ratings."""
        own = (line.texts.keys() | line.ratings.keys()) - line.merged
        has_rpn = line.rpn and "rpn" not in line.merged and not is_void(line.rpn[1])
        return (
            len(self.branch) > CAUSE
            and not own & {*LEVELS, *RATINGS, "system_text"}
            and not (has_rpn and not self.blanks_inherit)
        )

    def _grow(self, line: Line) -> None:
        given = [self.values_at(depth, line) for depth in range(len(LEVELS))]
        has_details = line.controls or any(one.measures or one.ratings for one in line.rounds)
        deepest = (
            CAUSE if has_details else max((at for at, one in enumerate(given) if one), default=-1)
        )
        above, anew = list(self.branch), None
        for depth, values in enumerate(given[: deepest + 1]):
            old = above[depth] if depth < len(above) else None
            if anew is None and old is not None:
                if depth < CAUSE and self._is_same(old, values, is_last=depth == deepest):
                    continue
                if (
                    self.blanks_inherit
                    and not values.keys() & {"text"}
                    and not (depth == EFFECT and "system_text" in values and not old.get("text"))
                ):
                    values = self._as_above(depth, old, values, line)
            elif depth == CAUSE and anew == EFFECT and old and self._cause_leads(values):
                values = {"text": old.get("text", "")} | values
            anew = depth if anew is None else anew
            self.start(depth, values)
        if deepest == CAUSE:
            self._add_details(self.branch[CAUSE], line, is_new=True)
        elif deepest < 0 and line.comment and not self.branch:
            self.start(0, {})

    def _is_same(self, old: Data, values: Data, *, is_last: bool) -> bool:
        """A line that ends here and only repeats the one above is a row of its own."""
        if is_last and values:
            return False
        if self.blanks_inherit:
            return all(old.get(name) == value for name, value in values.items())
        names = ("text", "system_text", "severity")
        return all(old.get(name) == values.get(name) for name in names)

    def _as_above(self, depth: int, old: Data, values: Data, line: Line) -> Data:
        """The same effect with another severity, or the same cause rated once more."""
        names = ("text", "system_text", "severity") if depth == EFFECT else ("text", "occurrence")
        if depth == CAUSE and not old.get("text"):
            return values
        if depth == CAUSE and not line.texts and "cause" not in line.merged:
            message = _("This row has ratings but no text, so it repeats the cause above it.")
            self.warnings.append(self.table.grid.at_row(line.row, message))
        return {name: old[name] for name in names if name in old} | values

    def _cause_leads(self, values: Data) -> bool:
        """Where causes stand left of effects, one cause may have several rated effects."""
        cause, effect = self.table.first("cause"), self.table.first("effect")
        leads = cause is not None and effect is not None and cause < effect
        return leads and self.blanks_inherit and bool(values) and "text" not in values

    def _add_details(self, cause: Data, line: Line, *, is_new: bool) -> None:
        for role, text in line.controls:
            if is_new or role not in line.merged:
                kind = "prevention" if role == "prevention" else "detection"
                if not (self.blanks_inherit and says_same(text) and role in self.last_controls):
                    self.last_controls[role] = text
                controls = split_controls(self.last_controls[role], kind)
                cause.setdefault("controls", []).extend(one | {"id": uuid4()} for one in controls)
        for number, after in enumerate(line.rounds):
            if after.measures or after.ratings or number + 1 < len(line.rounds):
                self._add_round(
                    cause.setdefault("rounds", []), after, line, may_join=not is_new and not number
                )
        if line.by_measure:
            self._add_follow_up(cause, line)

    def _add_follow_up(self, cause: Data, line: Line) -> None:
        def warn(name: str, message: str) -> None:
            column = line.by_measure[name][0]
            self.warnings.append(self.table.grid.at_cell(line.row, column, message))

        measures = [one for after in cause.get("rounds", ()) for one in after["measures"]]
        cells = {name: text for name, (_column, text) in line.by_measure.items()}
        for measure, values in zip(
            measures, csv_follow_up(cells, len(measures), warn), strict=True
        ):
            measure |= values

    def _add_round(
        self, rounds: list[Data], after: Improvement, line: Line, *, may_join: bool
    ) -> None:
        """On a further line, a measure with no ratings of its own is one more in the same round."""
        goes_on = may_join and bool(rounds)
        own = {name for name in after.ratings if f"new_{name}" not in line.merged}
        if not goes_on or any(name in rounds[-1] for name in own):
            rounds.append({"id": uuid4(), "measures": []})
        rounds[-1] |= {name: rating or None for name, rating in after.ratings.items()}
        if goes_on and "measure" in line.merged and rounds[-1]["measures"]:
            return
        about = {name: line.ratings.get(name) or None for name in ("efficiency", "cost")}
        about_text = {"rationale": line.texts.get("rationale", "")} | line.details
        rounds[-1]["measures"] += [
            {"id": uuid4(), "text": text} | (about | about_text if after is line.rounds[0] else {})
            for cell in after.measures
            for text in split_measures(cell)
        ]

    def _check_rpn(
        self, row: int, cell: tuple[int, str] | None, ratings: Data, written: dict[str, int]
    ) -> None:
        if cell is None or is_void(cell[1]) or cell[1].startswith("="):
            return
        column, text = cell
        factors = [ratings.get(name) or 0 for name in RATINGS]
        if all(factors):
            if prod(factors) == number_in(_THOUSANDS.sub("", text)):
                return
            self.wrong_rpns += 1
            message = _("The file gives the RPN as %(given)s, but %(factors)s is %(product)d.")
            message %= {
                "given": excerpt(text),
                "factors": " · ".join(map(str, factors)),
                "product": prod(factors),
            }
        elif UNREADABLE in written.values() or not self.table.by_role.keys() >= set(RATINGS):
            return  # which has a warning already
        else:
            message = _("The file gives the RPN as %(given)s, but a rating is missing.")
            message %= {"given": excerpt(text)}
        self.warnings.append(self.table.grid.at_cell(row, column, message))
