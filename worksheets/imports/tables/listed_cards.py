"""Failures that are written as text: a heading, and under it lines such as “Cause: rust”."""

import re
from collections.abc import Iterator, Sequence

from worksheets.imports.grid import Grid
from worksheets.imports.readers.reports import Paragraph, Report
from worksheets.imports.tables.cards import upright

_FIELD = re.compile(r"([^:：]{1,40})[:：]\s*(.*)")


def with_listed_cards(report: Report) -> Report:
    """Each such section becomes a table."""
    blocks: list[Paragraph | Grid] = []
    for title, section in _sections(report.blocks):
        card = title and _card(title.text, section)
        blocks += [title] if title else []
        blocks += [card] if card else section
    return Report(blocks)


def _sections(
    blocks: Sequence[Paragraph | Grid],
) -> Iterator[tuple[Paragraph | None, list[Paragraph | Grid]]]:
    title, section = None, list[Paragraph | Grid]()
    for block in blocks:
        if isinstance(block, Paragraph) and block.is_heading:
            yield title, section
            title, section = block, []
        else:
            section.append(block)
    yield title, section


def _card(title: str, section: Sequence[Paragraph | Grid]) -> Grid | None:
    paragraphs = [one for one in section if isinstance(one, Paragraph)]
    if len(paragraphs) < len(section):
        return None
    fields: list[tuple[str, list[str]]] = [("Notes", [])]
    for line in (line for one in paragraphs for line in one.text.split("\n")):
        if field := _FIELD.fullmatch(line):
            fields.append((field[1].strip(), [field[2]]))
        else:
            fields[-1][1].append(line)
    lines = [
        ["", ""],
        *([label, "\n".join(texts).strip()] for label, texts in [*fields[1:], fields[0]]),
    ]
    card = Grid(title, dict(enumerate(lines)), kind="table", title=title)
    return None if upright(card) is card else card
