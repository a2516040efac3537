"""Whether a text speaks of injury, death, fire, shock or explosion, and does not deny it."""

from collections.abc import Iterator, Sequence

from worksheets.coach.wording.reading import Reading, Word, clauses, others

_HARM = ("injury", "hazard", "hurts", "hurts_alone")
_BETWEEN = ("small", "prospect", "person", "body", "either", *_HARM)
_REACH = 8  # words; it also keeps the work linear in a long text


def speaks_of_harm(reading: Reading) -> bool:
    if not reading.has(*_HARM, "body"):
        return False
    denied = False
    for clause in clauses(reading.words):
        # A denial runs on through a list: "no injury, fire or shock".
        if denied and not others(clause, *_HARM) and len(clause) <= 3:
            continue
        denied = False
        for index in _mentions(clause):
            if not _is_denied(clause, index):
                return True
            denied = True
    return False


def _mentions(clause: Sequence[Word]) -> Iterator[int]:
    nothing_else = not others(clause, "prospect", *_HARM)
    for index, word in enumerate(clause):
        if word.among("injury", "hazard"):
            yield index
        elif word.among("hurts", "hurts_body"):
            victims = ("person", "body") if word.among("hurts") else ("body",)
            before, after = _before(clause, index), clause[index + 1 : index + _REACH]
            # "The user cuts the grass" has an object, and "the user is cut by it" has none.
            has_object = bool(after) and not after[0].among("link", "prospect", "person", "either")
            ends = not after and bool(before) and before[0].among("prospect")
            if (
                _next_is(after, victims)
                or (_next_is(before, victims) and not (has_object and others(after)))
                or (word.among("hurts_alone") and (nothing_else or ends))
            ):
                yield index


def _before(clause: Sequence[Word], index: int) -> Sequence[Word]:
    return clause[max(0, index - _REACH) : index][::-1]


def _next_is(words: Sequence[Word], kinds: Sequence[str]) -> bool:
    for word in words:
        if word.among(*kinds):
            return True
        if not word.among("small", "prospect", "negation"):
            return False
    return False


def _is_denied(clause: Sequence[Word], index: int) -> bool:
    for distance, word in enumerate(before := _before(clause, index)):
        if word.among("negation", "denies"):
            return True
        # One unknown adjective may stand between: "no lasting injury".
        adjective = distance == 0 and len(before) > 1 and before[1].text in ("no", "without", "bez")
        if not (adjective or word.among(*_BETWEEN)):
            break
    # "Injury is not likely" denies it, and "the fire cannot be stopped" does not.
    after = clause[index + 1 : index + _REACH]
    denial = any(word.among("negation", "denies") for word in after)
    return denial and not others(after, "denies", *_BETWEEN)
