"""Causes that are none: blame on a person, or an outcome for people or the business."""

from collections.abc import Sequence

from worksheets.coach.wording.harm import speaks_of_harm
from worksheets.coach.wording.reading import Reading, Word, any_among, heart, others

_BLAMING = ("person", "failing", "lapse", "conduct", "vague", "generic")
_OUTCOME = ("outcome", "feeling", "asset", "loss", "expense", "injury")
_AROUND_OUTCOME = ("person", "rise", "business", "generic", "vague", "prospect", "body", "hurts")


def is_blame(reading: Reading) -> bool:
    if not (reading.has("failing") or (reading.has("person") and reading.has("lapse"))):
        return False
    rest = others(reading.words, *_BLAMING)
    if not rest:
        return True
    # One more word may name the job, as in "careless painter". More would tell how it happens.
    if len(rest) > 1 or reading.has("reason", "number", "code"):
        return False
    in_heart = others(heart(reading.words, "failing", "lapse"), *_BLAMING)
    return reading.has("failing") and (not in_heart or len(others(reading.words)) == 2)


def is_outcome(reading: Reading) -> bool:
    if not reading.has(*_OUTCOME, "hurts"):
        return False
    words = heart(reading.words, "outcome", "feeling", "asset", "expense", "injury")
    if others(words, *_OUTCOME, *_AROUND_OUTCOME):
        return False
    # A shock or a burn by itself may be what breaks the part.
    hurt = any_among(words, "injury", "person", "body") and speaks_of_harm(reading)
    return hurt or _is_business(words)


def _is_business(words: Sequence[Word]) -> bool:
    if any_among(words, "outcome"):
        return True
    if any_among(words, "feeling") and any_among(words, "person"):
        # "The user leaves it on" is a cause.
        return not any(word.text in ("it", "the machine") for word in words[1:])
    if any_among(words, "expense"):
        return any_among(words, "rise")
    # "The customer drops the product" is a cause, and "we lose customers" is not.
    kept = [word for word in words if not word.among("small")]
    acts = bool(kept) and kept[0].among("person") and any_among(kept, "generic")
    return any_among(words, "asset") and any_among(words, "loss") and not acts
