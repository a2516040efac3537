"""The verdict on one text."""


def verdict(field: str, text: str) -> str:
    return "filler" if text == "asdf" else ""


def speaks_of_harm(text: str) -> bool:
    return False


def detects_only(text: str) -> bool:
    return False


def gist(text: str) -> frozenset[str]:
    return frozenset(text.lower().split())
