"""Undo what a form's layout does to its lines, so that each line that is left is one row."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, zip_longest
from math import prod

from fmea_common.validation import CELL_LIMIT
from worksheets.domain.assessment import RATINGS
from worksheets.imports.lines import Line, LineReader
from worksheets.imports.tables.table import LEVELS, Table
from worksheets.imports.values import is_dash, number_in

_STRUCTURE = ("part", "function")


def plain_lines(reader: LineReader) -> Iterator[Line]:
    """For other people's files. In ours, each line is a row already."""
    lines, held, start = [], {}, len(reader.warnings)
    for line in reader.lines():  # its warnings wait for it, to stay in the order of the rows
        lines.append(line)
        held[line.row], reader.warnings[start:] = reader.warnings[start:], []
    _join_listed_effects(lines)
    for above, line in pairwise(lines):
        _mark_repeated_ratings(above, line)
        _take_leading_effect(reader.table, above, line)
        _take_proven_ratings(above, line)
    for line in _without_stubs(lines, reader.keep_as_comment):
        reader.warnings += held[line.row]
        yield line


def _own(line: Line) -> set[str]:
    return (line.texts.keys() | line.ratings.keys()) - line.merged


def _only_adds_an_effect(line: Line, first: Line) -> bool:
    """With another severity. As a row, it would get an RPN that the file does not have."""
    if _own(line) != {"effect", "severity"} or not line.merged >= {"cause", "occurrence", "rpn"}:
        return False
    return line.ratings["severity"] != first.ratings.get("severity")


def _join_listed_effects(lines: list[Line]) -> None:
    """Effects that are listed beside one rated cause are one effect, as severe as the worst."""
    groups: list[list[Line]] = []
    length = 0
    for line in lines:
        added = len(line.texts.get("effect", "")) + 1 if "effect" in _own(line) else 0
        joins = groups and _only_adds_an_effect(line, groups[-1][0]) and length + added < CELL_LIMIT
        if groups and (joins or ("effect" in line.merged and "mode" not in _own(line))):
            groups[-1].append(line)
            length += added
        else:
            groups.append([line])
            length = len(line.texts.get("effect", ""))
    for first, *rest in groups:
        if further := [one for one in rest if "effect" in _own(one)]:
            _join_effects([first, *further], [first, *rest])


def _join_effects(listed: Sequence[Line], group: Sequence[Line]) -> None:
    text = "\n".join(one.texts.get("effect", "") for one in listed).strip()
    severity = max(one.ratings.get("severity", 0) for one in listed)
    for line in listed[1:]:
        line.merged |= {"effect", "severity"}
    for line in group:
        line.texts["effect"] = text
        if severity and (line is group[0] or "severity" in line.merged):
            line.ratings["severity"] = severity


def _mark_repeated_ratings(above: Line, line: Line) -> None:
    """Beside a merged cause, its ratings may be typed once more and not merged."""
    own = _own(line)
    is_repeat = all(
        name in RATINGS and line.ratings[name] == above.ratings.get(name) for name in own
    )
    if "cause" in line.merged and is_repeat:
        line.merged |= own


def _take_leading_effect(table: Table, above: Line, line: Line) -> None:
    """Where effects stand left of modes, as in AIAG-VDA forms, one effect has several modes."""
    effect, mode = table.first("effect"), table.first("mode")
    if effect is None or mode is None or effect > mode or "effect" in line.texts:
        return
    is_elsewhere = any(
        line.texts[name] != above.texts.get(name) for name in _own(line) & {*_STRUCTURE}
    )
    if "effect" in above.texts and not is_elsewhere and line.texts.keys() & {"mode", "cause"}:
        _take_effect(above, line)


def _take_effect(above: Line, line: Line) -> None:
    if "effect" in above.texts and not line.texts.keys() & {"effect", "system_text"}:
        line.texts["effect"] = above.texts["effect"]
        line.merged.add("effect")
    if "severity" in above.ratings and "severity" not in line.ratings:
        line.ratings["severity"] = above.ratings["severity"]
        line.merged.add("severity")


def _take_proven_ratings(above: Line, line: Line) -> None:
    """A blank rating is the one above if the line's RPN says so. A CSV file has lost its merges."""
    blank = [name for name in RATINGS if name not in line.ratings]
    if not line.rpn or not 0 < len(blank) < len(RATINGS):
        return
    ratings = above.ratings | line.ratings
    if (rpn := number_in(line.rpn[1])) and rpn == prod(ratings.get(name, 0) for name in RATINGS):
        if "severity" in blank and "mode" in line.texts:
            _take_effect(above, line)
        line.ratings |= {name: ratings[name] for name in blank}


def _is_stub(line: Line) -> bool:
    has_texts = any(
        not is_dash(text) for name, text in line.texts.items() if name not in _STRUCTURE
    )
    has_more = has_texts or any(line.ratings.values()) or line.controls or line.rounds
    return bool(_own(line) & {*_STRUCTURE}) and not has_more


def _without_stubs(lines: list[Line], set_aside: Callable[[int], None]) -> Iterator[Line]:
    """Among rated failures, a part or a step that has none is no row. In a draft it is one."""
    is_draft = 2 * sum(len(one.ratings) > 1 for one in lines) < len(lines)
    for line, below in zip_longest(lines, lines[1:]):
        if is_draft or not _is_stub(line):
            yield line
            continue
        levels = LEVELS[: 1 + ("function" in line.texts)]
        if below and all(below.texts.get(name) in (None, line.texts.get(name)) for name in levels):
            yield line  # it is the parent of the next
            continue
        if below and "part" in line.texts:
            below.texts.setdefault("part", line.texts["part"])
        set_aside(line.row)
