"""Quote a user's value in a message."""


def excerpt(value: object, length: int = 40) -> str:
    """The start of a value, on one line, for quoting in a message."""
    text = " ".join(_UNPRINTABLE.sub("", str(value)[: length * 4]).split())
    return text if len(text) <= length else text[: length - 1] + "…"
