"""Texts that say what to do: an instruction in the wrong column, or a measure that only looks."""

from collections.abc import Sequence

from worksheets.coach.wording.reading import Reading, Word, any_among, clauses, others

_VERBS = ("command", "maybe_command", "alters")


def is_instruction(field: str, reading: Reading) -> bool:
    if not reading.has(*_VERBS, "advises", "obliges"):
        return False
    is_effect = field in ("effect", "system_effect")
    words = [word for word in reading.words if not word.among("break", "number")]
    start = 0
    while start < len(words) - 1 and words[start].among("how_often"):
        start += 1
    if _starts_with_order(words[start:], is_effect, urged=start > 0):
        return True
    if [word.text for word in words[:2]] == ["do", "not"] or words[0].text in ("never", "ne"):
        rest = words[2:] if words[0].text == "do" else words[1:]
        return bool(rest) and rest[0].among("command", "maybe_command") and len(rest) > 1
    return _advises(words, is_effect)


def _starts_with_order(words: Sequence[Word], is_effect: bool, urged: bool) -> bool:
    if len(words) < 2:
        return bool(words) and words[0].among("command") and not is_effect
    verb, following = words[:2]
    if following.among("states"):
        return False
    if verb.among("command"):
        return True
    if not (verb.among("maybe_command") or (verb.among("alters") and not is_effect)):
        return False
    if following.among("determiner"):
        return not any_among(words[2:3], "states")
    if verb.text == "use":
        return not any_among(words, "states") and not following.among("link")
    timed = urged or any_among(words, "how_often")
    # "Filter clogs every week" states a fact, as its second verb shows.
    second_verb = any(word.text.endswith(("s", "ed")) for word in words[1:3])
    plainly_verb = verb.text in ("check", "change", "clean", "fit", "monitor", "train")
    return (
        timed and plainly_verb and not (any_among(words, "states") or (second_verb and not urged))
    )


def _advises(words: Sequence[Word], is_effect: bool) -> bool:
    """A fair effect is "the pump must be replaced", and a fair cause "the user must bend"."""
    for index, word in enumerate(words[:5]):
        if word.among("link", "negation") and not word.among("advises", "obliges"):
            return False
        if not word.among("advises", "obliges"):
            continue
        rest = words[index + 1 :]
        opens = all(one.among("adviser") for one in words[:index])
        if word.among("obliges") and is_effect:
            # A repair follows from a failure, and a change of design does not.
            return opens and any_among(rest[:3], "redesigns")
        if any(one.text in ("but", "ali", "a", "have") for one in (*rest[:1], *rest[3:])):
            return False
        if word.among("advises") and opens:
            return True
        verbs = [one for one in rest if not one.among("small", "how_often")][:1]
        passive = bool(rest) and rest[0].text == "be"
        if opens or passive or word.among("advises") or word.text == "treba":
            return any_among(verbs, *_VERBS, "acts", "detects", "urges")
    return False


def detects_only(reading: Reading) -> bool:
    if not reading.has("detects"):
        return False
    for index, word in enumerate(reading.words):
        changes = word.among("acts", "command") and not word.among("detects", "arranges")
        if changes and not (index and reading.words[index - 1].among("after")):
            return False
    first, *rest = clauses(reading.words) or [[]]
    return _looks(first) and all(_looks(one) or not _starts_with_verb(one) for one in rest)


def _starts_with_verb(clause: Sequence[Word]) -> bool:
    return any_among(others(clause, "how_often")[:1], *_VERBS, "arranges")


def _looks(clause: Sequence[Word]) -> bool:
    """The clause is about an inspection, and does not merely mention one."""
    unknown = 0
    for index, word in enumerate(clause):
        if word.among("detects"):
            # "Use tested bearings" buys better ones.
            return not (word.text.endswith("ed") and index and clause[index - 1].among("arranges"))
        if unknown and word.among("link"):
            return False
        ordered = index == 0 and word.among(*_VERBS) and not word.among("arranges")
        if ordered and not any_among(clause[1:3], "detects"):
            return False
        unknown += not word.among("small", "arranges", "how_often", "person", "number", "weak")
        if unknown > 3:
            return False
    return False
