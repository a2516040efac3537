"""The rules `vague` and `weak_measure`: texts in which no word is concrete."""

from worksheets.coach.wording.reading import Reading, any_among, clauses, heart, others

_EMPTY_TALK = (
    *("vague", "generic", "weak", "urges", "wishes", "person", "failing"),
    *("advises", "obliges", "how_often"),
)
_NO_EFFECT = ("no", "none", "nothing", "without", "nema", "bez", "nista")


def is_vague(field: str, reading: Reading) -> bool:
    if not reading.has("vague", "negation"):
        return False
    if others(reading.words, "vague", "generic"):
        return False
    if field in ("effect", "system_effect") and _says_no_effect(reading):
        return False
    if field == "function" and reading.has("generic") and not reading.has("vague"):
        return False
    return reading.has("vague") or not others(reading.words)


def _says_no_effect(reading: Reading) -> bool:
    """A failure may well have no effect: "None", "Nothing happens", "Bez posledica"."""
    return any(word.text in _NO_EFFECT for word in reading.words) and not any(
        word.text.startswith(("work", "rad", "idea", "good", "funk", "func"))
        for word in reading.words
    )


def is_weak_measure(reading: Reading) -> bool:
    if not reading.has("urges", "wishes", "weak", "vague", "negation"):
        return False
    if reading.has("number", "code"):
        return False
    words = reading.words
    if any(word.among("detects") and not word.among("weak") for word in words):
        return False
    concrete = others(words, *_EMPTY_TALK)
    if not concrete:
        return True
    rest = others(concrete, "topic")
    if not rest:
        return reading.has("urges", "wishes", "better")
    if any_among(rest, "command") or len(clauses(words)) > 1:
        return False
    if reading.has("urges") and not others(heart(words, "urges"), *_EMPTY_TALK, "topic"):
        return len(rest) <= 3
    return len(rest) == 1 and reading.has("urges", "wishes") and not _names_means(reading)


def _names_means(reading: Reading) -> bool:
    """As in "Prevent it with a guard", or "A guard prevents it"."""
    first = next(word for word in reading.words if not word.among("small", "weak", "person"))
    means = ("with", "by", "using", "via", "pomocu", "sa")
    return not first.among("urges", "wishes") or any(
        word.text in means or (reading.language == "sr" and word.text.endswith(("om", "em")))
        for word in others(reading.words, "vague") + [w for w in reading.words if w.among("link")]
    )
