"""What a report is made of. A block is a heading, a paragraph or a table."""

from typing import Any

MOST_SPANNED = 256

Block = dict[str, Any]
# Its text, the columns that it covers, and whether it continues the cell above.
Cell = tuple[str, int, bool]


def span_of(value: str | None) -> int:
    return min(max(int(value), 1), MOST_SPANNED) if value and value.isdecimal() else 1
