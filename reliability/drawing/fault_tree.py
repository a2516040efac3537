"""The fault tree, from the top event down, with the standard symbols for its gates."""

from collections import deque
from collections.abc import Mapping, Set
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from fmea_common import svg
from fmea_common.svg import INK, shape, text
from reliability.domain.structure import Block, Group, Path, block_at
from reliability.domain.values import fails
from reliability.drawing.captions import (
    LETTER_WIDTH,
    LINE_HEIGHT,
    PAPER,
    path_text,
    wrapped,
    write_lines,
)
from reliability.solver.fault_tree import Chance

BOX_WIDTH, BOX_HEIGHT, LEVEL, GAP, RADIUS = 104, 40, 124, 12, 20
_OR = "m-19 42q19-14 38 0c0-20-7-34-19-42c-12 8-19 22-19 42z"
_AND = "m-19 38h38v-19a19 19 0 0 0-38 0z"
_TRANSFER = "l19 34h-38z"


def unfolded_within(structure: Block, most_ends: int) -> set[Path]:
    """The gates to open, from the top down, so that no more than so many ends show."""
    opened: set[Path] = set()
    queue: deque[tuple[Path, Group]] = deque(
        [((), structure)] if isinstance(structure, Group) else []
    )
    ends = 1
    while queue:
        path, group = queue.popleft()
        if path and ends + len(group.members) - 1 > most_ends:
            continue
        opened.add(path)
        ends += len(group.members) - 1
        queue += [
            ((*path, n), one) for n, one in enumerate(group.members) if isinstance(one, Group)
        ]
    return opened


@dataclass
class TreePicture:
    structure: Block
    labels: Mapping[str, str]  # by component
    names: Mapping[Path, str]  # of the groups
    chances: Mapping[Path, Chance]
    opened: Set[Path]
    interactive: bool = False

    def __post_init__(self) -> None:
        self.widths: dict[Path, float] = {}
        self.height = 0.0

    def _words(self, name: str) -> list[str]:
        return [
            *(wrapped(name, 14, 2) if len(name) > 4 else ()),
            *wrapped(self.labels.get(name, ""), 14),
        ]

    def _measure(self, block: Block, path: Path, depth: int) -> float:
        width: float = BOX_WIDTH
        bottom = BOX_HEIGHT + 52
        if isinstance(block, str):
            lines = [*self._words(block), self._chance(path)]
            width = max(2 * RADIUS, LETTER_WIDTH * max(map(len, lines)))
            bottom = 2 * RADIUS + 8 + LINE_HEIGHT * len(lines)
        elif path in self.opened:
            inputs = [
                self._measure(one, (*path, n), depth + 1) for n, one in enumerate(block.members)
            ]
            width = max(width, sum(inputs) + GAP * (len(inputs) - 1))
        self.widths[path], self.height = width, max(self.height, depth * LEVEL + bottom)
        return width

    def _chance(self, path: Path) -> str:
        return fails(self.chances[path]) if path in self.chances else ""

    def _draw(self, root: Element, block: Block, path: Path, left: float, y: float) -> float:
        """Returns the x at which its wire leaves upwards."""
        x = left + self.widths[path] / 2
        if isinstance(block, str):
            shape(root, "circle", "box", cx=x, cy=y + RADIUS, r=RADIUS, fill=PAPER, stroke=INK)
            words = self._words(block)
            text(root, x, y + RADIUS + 4.5, block if len(block) <= 4 else "", kind="name")
            write_lines(root, x, y + 2 * RADIUS + 3, words)
            write_lines(
                root,
                x,
                y + 2 * RADIUS + 3 + LINE_HEIGHT * len(words),
                [self._chance(path)],
                "name plain",
            )
            return x
        route = f"M{x:g} {y + BOX_HEIGHT:g}v10"
        if path in self.opened:
            widths = [self.widths[*path, n] for n in range(len(block.members))]
            start, bus, ends = x - (sum(widths) + GAP * (len(widths) - 1)) / 2, y + LEVEL - 16, [x]
            for n, member in enumerate(block.members):
                ends.append(self._draw(root, member, (*path, n), start, y + LEVEL))
                start += widths[n] + GAP
            route += f"V{bus:g}M{min(ends):g} {bus:g}H{max(ends):g}" + "".join(
                f"M{end:g} {bus:g}v16" for end in ends[1:]
            )
        shape(root, "path", "wire", d=route, fill="none", stroke=INK, stroke_width=1.3)
        self._gate(root, block, path, x, y)
        return x

    def _gate(self, root: Element, group: Group, path: Path, x: float, y: float) -> None:
        name = (
            _("The system fails") if not path else _("%(name)s fails") % {"name": self.names[path]}
        )
        word = {"series": _("OR"), "parallel": _("AND")}.get(group.kind)
        word = word or f"{group.fatal}/{len(group.members)}"
        is_open, target = path in self.opened, shape(root, "g")
        if self.interactive:
            state = {
                "aria-expanded": str(is_open).lower(),
                "aria-label": f"{name}, {word}, {self._chance(path)}",
            }
            target.attrib |= {
                "role": "button",
                "tabindex": "0",
                "data-fold": path_text(path),
                **state,
            }
        width = BOX_WIDTH + (0 if path else 28)
        if self.interactive:  # so that a click beside the symbol counts too
            area = {"x": x - width / 2, "y": y, "width": width, "height": BOX_HEIGHT + 52}
            shape(target, "rect", fill="none", pointer_events="all", **area)
        shape(
            target,
            "rect",
            "box",
            x=x - width / 2,
            y=y,
            width=width,
            height=BOX_HEIGHT,
            fill=PAPER,
            stroke=INK,
        )
        write_lines(target, x, y + 5, wrapped(name, 18, 1), "name")
        write_lines(target, x, y + 5 + LINE_HEIGHT, [self._chance(path)], "name plain")
        outline = _TRANSFER if not is_open else _AND if group.kind == "parallel" else _OR
        shape(
            target,
            "path",
            "box",
            d=f"M{x:g} {y + BOX_HEIGHT + 10:g}{outline}",
            fill=PAPER,
            stroke=INK,
        )
        text(target, x, y + BOX_HEIGHT + 39, word if is_open else "+", kind="name gate").set(
            "font-size", "11"
        )

    def markup(self, top: Path = ()) -> str:
        self.height, block = 0, block_at(self.structure, top)
        width = self._measure(block, top, 0)
        root = svg.canvas(width + 32, self.height + 4, _("Fault tree"))
        self._draw(root, block, top, 16, 2)
        return svg.markup(root)
