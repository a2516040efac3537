"""The block diagram, laid out as in a textbook: series side by side, parallel one above another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from fmea_common import svg
from fmea_common.svg import INK, shape, text
from fmea_common.validation import excerpt
from reliability.domain.notation import written
from reliability.domain.standby import switch_of
from reliability.domain.structure import Block, Group, Path
from reliability.domain.values import works
from reliability.drawing.captions import (
    ACCENT,
    FAILED,
    HIGHLIGHT,
    LETTER_WIDTH,
    LINE_HEIGHT,
    PAPER,
    Caption,
    path_text,
    wrapped,
    write_lines,
)
from scales.scale_set import tint

GAP, RAIL, VOTER, PAD, LEAD, BADGE = 22, 18, 46, 7, 22, 20
SWITCH = 66


class Size(NamedTuple):
    width: float
    above: float  # the wire that runs through it
    below: float


def group_name(group: Group) -> str:
    names = {"series": _("Series"), "parallel": _("Parallel"), "standby": _("Cold standby")}
    return names.get(group.kind) or _("%(k)d of %(n)d") % {"k": group.k, "n": len(group.members)}


@dataclass
class _Picture:
    captions: Mapping[str, Caption]
    highlighted: Path | None
    interactive: bool

    def __post_init__(self) -> None:
        self.sizes: dict[Path, Size] = {}

    def _lines(self, name: str) -> tuple[list[str], list[str], Caption]:
        caption = self.captions.get(name, Caption())
        return wrapped(name, 18, 2), wrapped(caption.label, 18), caption

    def measure(self, block: Block, path: Path = ()) -> Size:
        if isinstance(block, str):
            names, label, caption = self._lines(block)
            width = max(
                56,
                LETTER_WIDTH * max(map(len, [*names, *label, caption.value, caption.badge])) + 16,
            )
            half = (LINE_HEIGHT * (len(names) + len(label) + 1) + 12) / 2
            size = Size(width, half, half + (BADGE + 3 if caption.badge else 0))
        else:
            parts = [self.measure(one, (*path, index)) for index, one in enumerate(block.members)]
            if block.kind == "series":
                width = sum(one.width for one in parts) + GAP * (len(parts) - 1) + 2 * PAD
                size = Size(
                    width,
                    max(one.above for one in parts) + PAD,
                    max(one.below for one in parts) + PAD,
                )
            else:
                height = sum(one.above + one.below for one in parts) + 12 * (len(parts) - 1)
                middle = (parts[0].above + height - parts[-1].below) / 2
                width = (
                    max(one.width for one in parts)
                    + 2 * (RAIL + PAD)
                    + {"k_of_n": VOTER, "standby": SWITCH}.get(block.kind, 0)
                )
                size = Size(width, middle + PAD, height - middle + PAD)
        self.sizes[path] = size
        return size

    def _target(self, parent: Element, path: Path, label: str) -> Element:
        if not self.interactive:
            return shape(parent, "g")
        return shape(
            parent, "g", role="button", tabindex="-1", aria_label=label, data_path=path_text(path)
        )

    def draw(self, root: Element, block: Block, x: float, y: float, path: Path = ()) -> None:
        """From `x` on, with its wire at height `y`."""
        size, lit = self.sizes[path], path == self.highlighted
        if isinstance(block, str):
            self._component(root, block, x, y, path)
            return
        label = f"{group_name(block)}: {excerpt(written(block), 80)}" if self.interactive else ""
        paint = {"fill": HIGHLIGHT, "stroke": ACCENT} if lit else {"fill": "none"}
        frame = {
            "x": x,
            "y": y - size.above,
            "width": size.width,
            "height": size.above + size.below,
        }
        shape(
            self._target(root, path, label),
            "rect",
            "frame lit" if lit else "frame",
            rx=8,
            **frame,
            **paint,
        )
        (self._series if block.kind == "series" else self._parallel)(root, block, x, y, path)

    def _component(self, root: Element, name: str, x: float, y: float, path: Path) -> None:
        (names, label, caption), size = self._lines(name), self.sizes[path]
        lit, middle = path == self.highlighted, x + size.width / 2
        target = self._target(
            root, path, " ".join(filter(None, (name, caption.label, caption.value)))
        )
        target.set("data-name", name)
        box = {"x": x, "y": y - size.above, "width": size.width, "height": 2 * size.above}
        shape(
            target,
            "rect",
            "box lit" if lit else "box",
            rx=3,
            fill=HIGHLIGHT if lit else PAPER,
            stroke=INK,
            **box,
        )
        if caption.failed:
            shape(target, "rect", "failed", rx=3, fill="none", stroke=FAILED, stroke_width=3, **box)
        top = y - size.above + 6
        write_lines(target, middle, top, names, "name")
        write_lines(target, middle, top + LINE_HEIGHT * len(names), label)
        write_lines(target, middle, y + size.above - 6 - LINE_HEIGHT, [caption.value], "name plain")
        if caption.badge:
            link = svg.link(root, caption.badge_url, f"{name}: {caption.badge}")
            shape(
                link,
                "rect",
                x=x,
                y=y + size.above + 3,
                width=size.width,
                height=BADGE,
                rx=3,
                fill=tint(caption.badge_color),
            )
            text(link, middle, y + size.above + 17.5, caption.badge, kind="count")

    def _series(self, root: Element, group: Group, x: float, y: float, path: Path) -> None:
        wired, left = x, x + PAD
        for index, member in enumerate(group.members):
            _wire(root, f"M{wired:g} {y:g}H{left:g}")
            self.draw(root, member, left, y, (*path, index))
            wired = left + self.sizes[*path, index].width
            left = wired + GAP
        _wire(root, f"M{wired:g} {y:g}h{PAD}")

    def _parallel(self, root: Element, group: Group, x: float, y: float, path: Path) -> None:
        size, voting = self.sizes[path], group.kind == "k_of_n"
        waiting = group.kind == "standby"
        left = x + PAD + (SWITCH if waiting else 0)
        right = x + size.width - PAD - (VOTER if voting else 0)
        top = y - size.above + PAD
        wires: list[float] = []
        for index, member in enumerate(group.members):
            own = self.sizes[*path, index]
            wire, start = top + own.above, (left + right - own.width) / 2
            route = f"M{left:g} {wire:g}H{start:g}M{start + own.width:g} {wire:g}H{right:g}"
            _wire(root, route, dashed=waiting and index > 0)
            self.draw(root, member, start, wire, (*path, index))
            top, wires = wire + own.below + 12, [*wires[:1], wire]
        if waiting:
            _switch(root, group, x, y, left)
            for end, dashed in zip(wires, (False, True), strict=True):
                _wire(root, f"M{left:g} {y:g}V{end:g}M{right:g} {y:g}V{end:g}", dashed=dashed)
            _wire(root, f"M{right:g} {y:g}h{PAD}")
            return
        rails = "".join(f"M{rail:g} {wires[0]:g}V{wires[-1]:g}" for rail in (left, right))
        _wire(root, f"M{x:g} {y:g}H{left:g}{rails}M{right:g} {y:g}H{x + size.width:g}")
        if voting:
            shape(root, "circle", "box mark", cx=right + 27, cy=y, r=18, fill=PAPER, stroke=INK)
            text(root, right + 27, y + 4.5, f"{group.k}/{len(group.members)}", kind="name mark")


def _wire(root: Element, route: str, *, dashed: bool = False) -> None:
    wire = shape(root, "path", "wire", d=route, fill="none", stroke=INK, stroke_width=1.3)
    if dashed:
        wire.set("stroke-dasharray", "4 3")


def _switch(root: Element, group: Group, left: float, y: float, right: float) -> None:
    """A changeover switch on the wire, with its probability of working if that is below 1."""
    x = (left + right) / 2
    _wire(root, f"M{left:g} {y:g}H{right:g}")
    shape(root, "circle", "box mark", cx=x, cy=y, r=16, fill=PAPER, stroke=INK)
    _wire(root, f"M{x - 16:g} {y:g}h8l15 -7")
    for across, down in ((-8, 0), (7, -7), (7, 7)):
        shape(root, "circle", "name mark", cx=x + across, cy=y + down, r=2.2, fill=INK)
    if group.switch < 1:
        text(root, x, y + 32, f"p {works(switch_of(group))}", kind="name plain mark")


def block_diagram(
    structure: Block,
    captions: Mapping[str, Caption],
    *,
    highlighted: Path | None = None,
    interactive: bool = False,
) -> str:
    picture = _Picture(captions, highlighted, interactive)
    size = picture.measure(structure)
    root = svg.canvas(
        size.width + 2 * LEAD, size.above + size.below + 8, _("Reliability block diagram")
    )
    y = size.above + 4
    picture.draw(root, structure, LEAD, y)
    _wire(root, f"M4 {y:g}H{LEAD}m{size.width:g} 0h{LEAD - 4}")
    for x in (4, size.width + 2 * LEAD - 4):
        shape(root, "circle", "after", cx=x, cy=y, r=3.5, fill=INK)
    return svg.markup(root)
