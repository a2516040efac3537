"""Markdown's blocks. We split a table's rows ourselves, as Markdown drops cells past its header."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from markdown_it import MarkdownIt

from worksheets.imports.readers.blocks import Block, Cell
from worksheets.imports.readers.html_blocks import html_blocks

Lines = Sequence[tuple[int, str]]  # each with its number

_RULE = re.compile(r"[\s>]*\|?\s*:?-+:?\s*(?:\|\s*:?-*:?\s*)+$")
_FENCE = re.compile(r"\s*(`{3,}(?!.*`)|~{3,})")
_MARKUP = re.compile(r"[*_`\[<&\\~]")
_BAR = re.compile(r"(?<!\\)\|")
_BRACKETED = re.compile(r"`[^`]*`|\[\[[^][]*]]|\$[^$]*\$")
_WIKI_LINK = re.compile(r"\[\[(?:[^][|]*\|)?([^][|]*)]]")
# Footnote marks, and a rating that is struck out before the new one.
_DROPPED = re.compile(r"\[\^[^][\s]+]|^~~\d+~~\s*(?:→|->)?\s*(?=\**\d)|(?<=^\d)<sup>\w</sup>$")
_NO_TAG = re.compile(  # such as <timeout>
    r"<(?!/?(?:[abipsu]|[bh]r|em|strong|code|span|su[bp]|[ou]l|li|img|div|font|mark|small|big|center"
    r"|kbd|del|ins|tt|nobr|wbr|abbr|details|summary|pre)(?:\s|/?>)|!--|https?:)",
    re.IGNORECASE,
)
_BOLD = re.compile(r"\*\*[^*]+\*\*")
_BLANK = re.compile(r"NaN|nan|Unnamed: \d+")  # as pandas writes an empty cell
_MOST_WRAPPED = 20  # lines of one row


def markdown_blocks(text: str) -> list[Block]:
    """A table in a code fence is an example, unless there is no other."""
    text = re.sub("\r\n?", "\n", text).replace("\xa0", " ")
    lines, reader = list(_uncommented(text.split("\n"))), _Reader(text)
    blocks = list(reader.blocks(lines))
    if any("rows" in one for one in blocks) or not any(_FENCE.match(one) for _at, one in lines):
        return blocks
    return list(reader.blocks([(at, "" if _FENCE.match(one) else one) for at, one in lines]))


def _uncommented(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    last_end = max((at for at, line in enumerate(lines) if "-->" in line), default=-1)
    is_inside = False
    for at, line in enumerate(lines):
        if is_inside or (at <= last_end and line.lstrip().startswith("<!--")):
            _comment, end, rest = line.partition("-->")
            is_inside = not end
            if rest.strip():
                yield at, rest
        else:
            yield at, line


def _split(line: str, width: int = 0) -> list[str]:
    """A bar in code or in a link is no border, if the row would be too long with it."""
    inner = re.sub(r"^[\s>]*\||(?<!\\)\|$", "", line.strip())
    cells = _BAR.split(inner)
    if 0 < width < len(cells):
        fewer = _BAR.split(_BRACKETED.sub(lambda one: _BAR.sub(r"\\|", one[0]), inner))
        spaced = re.split(r"(?<=\s)\|(?=\s)", inner)  # which leaves |x| whole
        return next((one for one in (fewer, spaced) if len(one) == width), cells)
    return cells


def _has_border(line: str) -> bool:
    return line.lstrip(" \t>").startswith("|")


def _row_at(lines: Lines, at: int, width: int) -> tuple[list[str], int]:
    """Its cells, and the lines that it takes: a cell may have been typed over several."""
    text = lines[at][1]
    cells = _split(text, width)
    for more, (_number, line) in enumerate(lines[at + 1 : at + _MOST_WRAPPED], start=2):
        if len(cells) > width or text.rstrip().endswith("|") or not _has_border(text):
            break
        if _has_border(line) or not line.strip():
            break
        text += f"<br>{line}"
        if len(whole := _split(text, width)) == width and text.rstrip().endswith("|"):
            return whole, more
    return cells, 1


class _Reader:
    def __init__(self, text: str) -> None:
        self.markdown = MarkdownIt("commonmark").enable("strikethrough")
        self.markdown.validateLink = lambda url: True  # type: ignore[method-assign]  # only its text is kept
        self.links: dict[str, Any] = {}  # those that are defined apart from their text
        self.markdown.parse(
            "\n\n".join(re.findall(r"(?m)^\[[^^\n][^][\n]*]: .*", text)), self.links
        )

    def blocks(self, lines: Lines) -> Iterator[Block]:
        start, at, fence = 0, 0, ""
        while at < len(lines):
            if (found := _FENCE.match(lines[at][1])) and found[1].startswith(fence):
                fence = "" if fence else found[1]
            if fence or not (_is_header(lines, at) or lines[at][1].lstrip().startswith("|")):
                at += 1
                continue
            yield from self._prose(lines[start:at])
            rows, at = self._table(lines, at)
            yield {"rows": rows, "by_line": True}
            start = at
        yield from self._prose(lines[start:])

    def _prose(self, lines: Lines) -> list[Block]:
        # A line that starts with a bold label is meant as a line of its own.
        text = re.sub(r"(?<=\S)\n(?=\*\*)", "  \n", "\n".join(line for _number, line in lines))
        text = re.sub(r"(?m)^[ \t]++(?=</?t[rdhb])", "", text)  # or it would be code
        return html_blocks(self.markdown.render(text, self.links))

    def _table(self, lines: Lines, at: int) -> tuple[dict[int, list[Cell]], int]:
        """Its rows, and the line after them."""
        rows: dict[int, list[Cell]] = {}
        width, has_border = len(_split(lines[at][1])), _has_border(lines[at][1])
        while at < len(lines):
            number, line = lines[at]
            if not line.strip() and _goes_on(lines, at + 1, width):
                at += 1
                continue
            cells, taken = _row_at(lines, at, width)
            is_text = has_border and not _has_border(line) and len(cells) < width - 1
            if len(cells) != width and _is_header(lines, at) and rows:
                break
            if "|" not in line or (is_text and not _RULE.match(line)):
                break
            if not _RULE.match(line):
                rows[number] = self._cells(cells, width)
            at += taken
        return rows, at

    def _cells(self, sources: Sequence[str], width: int) -> list[Cell]:
        """Markdown cannot merge cells, so a section's title is a row with one bold text."""
        filled = [at for at, one in enumerate(sources) if one.strip()]
        if len(filled) == 1 and _BOLD.fullmatch(title := sources[filled[0]].strip()):
            before: list[Cell] = [("", 1, False)] * filled[0]
            return [*before, (self._text(title), max(width - filled[0], 1), False)]
        return [(self._text(one), 1, False) for one in sources]

    def _text(self, source: str) -> str:
        source = source.strip().replace("\\|", "|")
        if not _MARKUP.search(source):
            return "" if _BLANK.fullmatch(source) else source
        source = _WIKI_LINK.sub(r"\1", _DROPPED.sub("", source))
        source = re.sub(r"(?i)</\s*br\s*/?>", "<br>", source)
        pieces = re.split("(`[^`]+`)", source)  # code keeps its < by itself
        pieces[::2] = [_NO_TAG.sub("&lt;", one) for one in pieces[::2]]
        blocks = html_blocks(self.markdown.renderInline("".join(pieces), self.links))
        return "\n".join(one.get("text", "") for one in blocks)


def _is_header(lines: Lines, at: int) -> bool:
    return at + 1 < len(lines) and "|" in lines[at][1] and bool(_RULE.match(lines[at + 1][1]))


def _goes_on(lines: Lines, at: int, width: int) -> bool:
    """After a blank line, with as many cells and no header of its own."""
    if at >= len(lines) or not _has_border(lines[at][1]) or _is_header(lines, at):
        return False
    return len(_split(lines[at][1], width)) == width
