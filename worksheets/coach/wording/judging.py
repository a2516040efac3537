"""All that the wording rules make of one text in one column."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from worksheets.coach.wording.actions import detects_only, is_instruction
from worksheets.coach.wording.causes import is_blame, is_outcome
from worksheets.coach.wording.filler import is_filler
from worksheets.coach.wording.harm import speaks_of_harm
from worksheets.coach.wording.reading import Reading, is_foreign, readings_of, tokens_of
from worksheets.coach.wording.repetition import NO_GIST, Gist, gist_of
from worksheets.coach.wording.vagueness import is_vague, is_weak_measure

CHAIN = ("function", "mode", "effect", "cause")
_EFFECTS = ("effect", "system_effect")
_LONGEST_KEPT = 200  # characters; longer texts would make the cache large


class Judgement(NamedTuple):
    verdict: str = ""  # a rule's name; "outcome" and "instruction" are the kinds of `misplaced`
    gist: Gist = NO_GIST
    harm: bool = False
    detects_only: bool = False


def judge(field: str, text: str) -> Judgement:
    return _remembered(field, text) if len(text) <= _LONGEST_KEPT else _judge(field, text)


def forget() -> None:
    """For measuring a first reading."""
    _remembered.cache_clear()


def _judge(field: str, text: str) -> Judgement:
    tokens = tokens_of(text)
    if not text.strip() or is_foreign(tokens):
        return Judgement()
    readings = readings_of(tokens)
    if is_filler(field, text, tokens, readings):
        return Judgement("filler")
    verdict = _verdict(field, readings)
    return Judgement(
        verdict,
        gist_of(tokens) if field in CHAIN else NO_GIST,
        field in _EFFECTS and any(map(speaks_of_harm, readings)),
        field == "measure" and not verdict and any(map(detects_only, readings)),
    )


_remembered = lru_cache(maxsize=40_000)(_judge)


def _verdict(field: str, readings: Sequence[Reading]) -> str:
    for reading in readings:
        if field == "measure" and is_weak_measure(reading):
            return "weak_measure"
        if field not in CHAIN and field not in _EFFECTS:
            continue
        if field == "cause" and is_blame(reading):
            return "blame"
        if is_vague(field, reading):
            return "vague"
        if field != "function" and is_instruction(field, reading):
            return "instruction"
        if field == "cause" and is_outcome(reading):
            return "outcome"
    return ""
