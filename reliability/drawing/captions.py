"""Component captions, shared by block diagrams and fault trees."""

import textwrap
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from fmea_common.svg import INK, text
from reliability.domain.structure import Path

PAPER, ACCENT, HIGHLIGHT = "#ffffff", "#1f5fbf", "#e7effb"
FAILED = "#b3261e"
LINE_HEIGHT = 15
LETTER_WIDTH = 7.6


@dataclass(frozen=True)
class Caption:
    value: str = ""
    label: str = ""
    badge: str = ""  # of a linked part's highest RPN
    badge_color: str = INK
    badge_url: str = ""
    failed: bool = False


def wrapped(words: str, width: int, most: int = 3) -> list[str]:
    lines = textwrap.wrap(words, width)
    return [*lines[: most - 1], lines[most - 1][: width - 1] + "…"] if len(lines) > most else lines


def write_lines(
    parent: Element, x: float, top: float, lines: list[str], kind: str = "muted"
) -> None:
    for index, line in enumerate(lines):
        text(parent, x, top + LINE_HEIGHT * (index + 0.8), line, kind=kind)


def path_text(path: Path) -> str:
    return "".join(f"/{index}" for index in path) or "/"


def read_path(text: str) -> Path:
    """Raises ValueError."""
    return tuple(int(step) for step in text.split("/") if step)
