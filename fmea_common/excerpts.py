"""Quote a user's value in a message."""

import re

# PostgreSQL refuses NUL, UTF-8 refuses half a surrogate pair, and XML refuses the rest.
UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def excerpt(value: object, length: int = 40) -> str:
    """The start of a value, on one line, for quoting in a message."""
    text = " ".join(UNPRINTABLE.sub("", str(value)[: length * 4]).split())
    return text if len(text) <= length else text[: length - 1] + "…"
